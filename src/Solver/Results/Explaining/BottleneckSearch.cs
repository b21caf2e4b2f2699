using Coppice.Modeling;
using Coppice.Ordering;
using Coppice.Presolve;
using Coppice.Standard;

namespace Coppice.Explaining;

/// <summary>
/// Finds the rows and columns that make a problem wide. They are numbered as in <see cref="Incidence"/>.
/// </summary>
/// <remarks>
/// The widest separator alone would not tell: it mixes the culprits with ordinary rows, and may hold a culprit's
/// neighbour in its place. So suspects are found in the graph, and the ordering only confirms them.
/// </remarks>
/// <param name="model">The model, for its names.</param>
/// <param name="presolved">The way back to its numbers.</param>
/// <param name="shaped">The problem that was ordered.</param>
/// <param name="tree">Its tree.</param>
/// <param name="order">Orders another problem of the same size in the same way.</param>
internal sealed class BottleneckSearch(Model model, Presolved presolved, VariableBounds shaped, SeparatorTree tree,
    Func<Problem, CancellationToken, SeparatorTree> order)
{
    /// <summary>A dense vertex has this multiple of the mean degree of its kind, and this degree, at least.</summary>
    private const int DenseRatio = 4, LeastDense = 12;

    /// <summary>Suspects are few: one vertex in so many, at most.</summary>
    private const int Rarity = 20;

    /// <summary>Limits on the work: a group of suspects may cost two orderings.</summary>
    private const int MostDenseGroups = 5, MostCuts = 5000;

    /// <summary>Orderings are heuristic, so density alone is blamed only if the width falls to this share.</summary>
    private const double ClearFall = 0.8;

    private readonly Problem _problem = shaped.Whole;

    public Bottleneck Run(CancellationToken cancellation)
    {
        Graph graph = Incidence.Of(_problem);
        HashSet<int> widest = Widest();
        List<int[]> dense = DenseGroups(graph);
        int[] links = [];
        int? width = tree.Width;
        foreach (int[] group in dense)
            Examine(group, ClearFall);
        Examine([.. FindShortcuts(graph, dense, cancellation).Except(links)], 1);
        return new Bottleneck
        {
            Links = [.. Describe(links).OrderByDescending(link => link.Nonzeros)],
            WidthWithoutLinks = width ?? WidthWithout(links),
            Separator = [.. Describe(widest)],
        };

        // Suspects are links if most of them are in the widest front, or if the width falls to a share without them.
        void Examine(int[] suspects, double share)
        {
            int[] named = Array.FindAll(suspects, vertex => Original(vertex) >= 0), more = [.. links, .. named];
            if (named.Length == 0)
                return;
            if (2 * named.Count(widest.Contains) >= named.Length)
                (links, width) = (more, null);
            else if (WidthWithout(more) is int without && without < share * (width ??= WidthWithout(links)))
                (links, width) = (more, without);
        }

        // The first order serves too, should the heuristics do worse on less.
        int WidthWithout(int[] vertices) =>
            Math.Min(tree.Width, order(Incidence.Without(_problem, vertices), cancellation).Width);

        IEnumerable<RowOrColumn> Describe(IEnumerable<int> vertices) =>
            from vertex in vertices.Order()
            let index = Original(vertex)
            where index >= 0
            let isRow = vertex < _problem.Rows
            select new RowOrColumn(
                isRow, index, (isRow ? model.RowNames : model.ColumnNames)[index], graph.Degree(vertex));
    }

    /// <summary>A vertex's number among the model's rows or columns, or −1 if it has no name there.</summary>
    private int Original(int vertex)
    {
        var (originals, place, named) = vertex < _problem.Rows
            ? (presolved.OriginalRows, vertex, model.RowCount)
            : (presolved.OriginalColumns, vertex - _problem.Rows, model.ColumnCount);
        return place < originals.Length && originals[place] < named ? originals[place] : -1;
    }

    /// <summary>The vertices of the widest front, without the early pivots that merging has padded it with.</summary>
    private HashSet<int> Widest()
    {
        if (tree.Width == 0)
            return [];
        int front = Enumerable.Range(0, tree.Fronts).MaxBy(each =>
            (Math.Min(tree.Width + 1, tree.PivotsOf(each) + tree.UpdateOf(each).Length), tree.UpdateOf(each).Length));
        int[] all = [.. Enumerable.Range(tree.FirstPivot[front], tree.PivotsOf(front)), .. tree.UpdateOf(front)];
        HashSet<int> nodes = [.. all.TakeLast(tree.Width + 1)];
        return
        [
            .. Members(tree.NodeOfRow).Select(row => shaped.Rows.Length > 0 ? shaped.RestRows[row] : row),
            .. Members(tree.NodeOfBlock).Select(column => _problem.Rows + column),
        ];

        IEnumerable<int> Members(int[] nodeOf) =>
            Enumerable.Range(0, nodeOf.Length).Where(k => nodes.Contains(nodeOf[k]));
    }

    /// <summary>The dense vertices from the densest down, split wherever the degrees fall by half.</summary>
    private List<int[]> DenseGroups(Graph graph)
    {
        List<int[]> groups = [.. Groups(0, _problem.Rows), .. Groups(_problem.Rows, _problem.Columns)];
        return [.. groups.OrderByDescending(group => graph.Degree(group[0]))];

        IEnumerable<int[]> Groups(int first, int count)
        {
            int[] sorted = [.. Enumerable.Range(first, count).OrderByDescending(graph.Degree)];
            double arcs = graph.Start[first + count] - graph.Start[first];
            for (int begin = 0, end = 1, found = 0; end <= count / Rarity && found < MostDenseGroups; end++)
            {
                int degree = graph.Degree(sorted[end - 1]);
                arcs -= degree;
                if (degree >= Math.Max(LeastDense, DenseRatio * arcs / (count - end))
                    && degree >= 2 * graph.Degree(sorted[end]))
                {
                    yield return sorted[begin..end];
                    (begin, found) = (end, found + 1);
                }
            }
        }
    }

    private List<int> FindShortcuts(Graph graph, List<int[]> dense, CancellationToken cancellation)
    {
        bool[] isDense = new bool[graph.Vertices];
        foreach (int vertex in dense.SelectMany(group => group))
            isDense[vertex] = true;
        List<int> found = new Shortcuts(graph, _problem.Rows, isDense)
            .Find(Math.Min(MostCuts, graph.Vertices / Rarity), cancellation);

        // Shortcuts that outnumber the width by far are the model's fabric.
        return found.Count <= 2 * tree.Width ? found : [];
    }
}
