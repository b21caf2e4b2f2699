using Coppice.Barriers;
using Coppice.Modeling;

namespace Coppice.Factorization;

/// <summary>
/// Where every number goes when a part's fronts are assembled, worked out once. A column's rows form a clique, so its
/// whole share of A·H⁻¹·Aᵀ lands in the front of its lowest row.
/// </summary>
/// <remarks>
/// In a tiny front, nested loops cost more in mispredicted branches than in arithmetic. So short columns are spelled
/// out as terms, and the children of a small front get a map with one place per entry: one flat loop for each.
/// </remarks>
internal sealed class AssemblyMap
{
    /// <summary>The largest front whose children are mapped entry by entry.</summary>
    public const int MappedOrder = 40;

    private const int LongestSpelledColumn = 5;

    private readonly FrontPlan _plan;
    private readonly SetBatch[] _batches;
    private readonly int[] _place;
    private readonly CapacityLink[] _links;
    private readonly Buckets _linksByFront;

    public AssemblyMap(FrontPlan plan, SparseMatrix matrix, Edge[] edges, SetBatch[] batches, CapacityLink[] links)
    {
        (_plan, _batches) = (plan, batches);
        _place = new int[plan.Nodes + plan.Boundary];
        int[] frontOf = new int[plan.Nodes];
        for (int front = 0; front < plan.Fronts; front++)
            frontOf.AsSpan(plan.FirstPivot[front], plan.PivotsOf(front)).Fill(front);

        int[] columnFront = new int[batches.Length > 0 ? batches[0].First : matrix.Columns];
        long terms = edges.Length;
        bool anyLong = false;
        for (int column = 0; column < columnFront.Length; column++)
        {
            var rows = matrix.RowsOf(column);
            columnFront[column] = rows.IsEmpty || rows[0] >= plan.Nodes ? -1 : frontOf[rows[0]];
            anyLong |= rows.Length > LongestSpelledColumn;
            terms += rows.Length > LongestSpelledColumn ? 0 : Packed.Length(rows.Length);
        }

        foreach (var (column, node) in links)
        {
            if (node < plan.Nodes && (uint)frontOf[node] < (uint)columnFront[column])
                columnFront[column] = frontOf[node];
            terms += matrix.RowsOf(column).Length + 1;
        }
        _links = links;
        _linksByFront = new Buckets(Array.ConvertAll(links, link => columnFront[link.Column]), plan.Fronts);

        Children = new Buckets(plan.Target, plan.Fronts + plan.Exports.Count);
        Imports = new Buckets(plan.ImportFront, plan.Fronts);
        Steps = new Step[plan.Fronts];
        Terms = GC.AllocateUninitializedArray<Term>(checked((int)terms));
        RowPlaces = new int[anyLong ? matrix.Count : 0];
        UpdatePlaces = new int[plan.Updates.Nodes.Length];
        ImportPlaces = new int[plan.Imports.Nodes.Length];
        Entries = GC.AllocateUninitializedArray<ushort>(checked((int)CountMappedEntries()));
        LongColumns = MapFronts(matrix, new Buckets(columnFront, plan.Fronts), edges,
            new Buckets(Array.ConvertAll(edges, edge => frontOf[edge.Lower]), plan.Fronts));

        for (int export = 0; export < plan.Exports.Count; export++)
        {
            Number(plan.Exports[export], 0);
            foreach (int root in Children[plan.Fronts + export])
                Locate(plan.Updates, root, UpdatePlaces);
        }
    }

    public Step[] Steps { get; }

    public Term[] Terms { get; }

    /// <summary>The columns that are too long for terms, by front.</summary>
    public int[] LongColumns { get; }

    /// <summary>The runs of a batch's blocks that go into one front, by front.</summary>
    public List<(SetBatch Batch, int First, int End)> Visits { get; } = [];

    /// <summary>For each entry of a long column, its row's place in the front.</summary>
    public int[] RowPlaces { get; }

    /// <summary>The fronts whose updates go into each front, and after those into each export.</summary>
    public Buckets Children { get; }

    /// <summary>For each node of each update, its place in the target.</summary>
    public int[] UpdatePlaces { get; }

    /// <summary>For each entry of the children of each small front, its place in the packed front.</summary>
    public ushort[] Entries { get; }

    public Buckets Imports { get; }

    public int[] ImportPlaces { get; }

    private long CountMappedEntries()
    {
        long entries = 0;
        for (int front = 0; front < _plan.Fronts; front++)
        {
            int parent = _plan.Target[front];
            if ((uint)parent < (uint)_plan.Fronts && _plan.OrderOf(parent) <= MappedOrder)
                entries += Packed.Length(_plan.Updates[front].Length);
        }
        return entries;
    }

    private int[] MapFronts(SparseMatrix matrix, Buckets columns, Edge[] edges, Buckets edgesByFront)
    {
        var longColumns = new List<int>();
        int[] nextBlocks = new int[_batches.Length];
        int terms = 0, entries = 0;
        for (int front = 0; front < _plan.Fronts; front++)
        {
            int pivots = _plan.PivotsOf(front), order = _plan.OrderOf(front);
            for (int k = 0; k < pivots; k++)
                _place[_plan.FirstPivot[front] + k] = k;
            Number(_plan.Updates[front], pivots);

            foreach (int column in columns[front])
            {
                int first = matrix.Start[column], end = matrix.Start[column + 1];
                if (end - first > LongestSpelledColumn)
                {
                    longColumns.Add(column);
                    for (int k = first; k < end; k++)
                        RowPlaces[k] = _place[matrix.Index[k]];
                    continue;
                }
                for (int j = first; j < end; j++)
                {
                    int start = Packed.ColumnBase(order, _place[matrix.Index[j]]);
                    for (int i = j; i < end; i++)
                        Terms[terms++] =
                            new(start + _place[matrix.Index[i]], column, matrix.Value[i] * matrix.Value[j]);
                }
            }
            foreach (int edge in edgesByFront[front])
            {
                var (lower, upper, value) = edges[edge];
                value *= lower == upper ? 2 : 1;
                Terms[terms++] = new(Packed.ColumnBase(order, _place[lower]) + _place[upper], matrix.Columns, value);
            }
            foreach (int link in _linksByFront[front])
                MapLink(matrix, link, order, ref terms);
            foreach (int import in Imports[front])
                Locate(_plan.Imports, import, ImportPlaces);
            for (int batch = 0; batch < _batches.Length; batch++)
                MapBlocks(_batches[batch], _plan.FirstPivot[front + 1], ref nextBlocks[batch]);
            Steps[front] = new Step(MapChildren(front, order, ref entries), terms, longColumns.Count, Visits.Count);
        }
        return [.. longColumns];
    }

    private void MapLink(SparseMatrix matrix, int link, int order, ref int terms)
    {
        var (column, node) = _links[link];
        int capacity = _place[node], weight = CapacityLink.FirstWeight(matrix.Columns, link);
        for (int k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
        {
            int row = _place[matrix.Index[k]];
            int place = Packed.ColumnBase(order, Math.Min(row, capacity)) + Math.Max(row, capacity);
            Terms[terms++] = new(place, weight, -matrix.Value[k]);
        }
        Terms[terms++] = new(Packed.ColumnBase(order, capacity) + capacity, weight + 1, -1);
    }

    /// <summary>A batch's blocks are in the order of their lowest rows, and those without rows come first.</summary>
    private void MapBlocks(SetBatch batch, int endPivot, ref int next)
    {
        int first = next;
        for (; next < batch.Blocks
            && (batch.Rows.PlacesOf(next) is [] || batch.Rows.PlacesOf(next)[0] < endPivot); next++)
        {
            foreach (ref int row in batch.Rows.PlacesOf(next))
                row = _place[row];
        }
        if (next > first)
            Visits.Add((batch, first, next));
    }

    private long MapChildren(int front, int order, ref int entries)
    {
        long stacked = 0;
        foreach (int child in Children[front])
        {
            var places = Locate(_plan.Updates, child, UpdatePlaces);
            stacked += Packed.Length(places.Length);
            for (int j = 0; j < places.Length && order <= MappedOrder; j++)
            {
                int start = Packed.ColumnBase(order, places[j]);
                var mapped = Entries.AsSpan(entries, places.Length - j);
                for (int i = 0; i < mapped.Length; i++)
                    mapped[i] = (ushort)(start + places[i + j]);
                entries += mapped.Length;
            }
        }
        return stacked;
    }

    private void Number(ReadOnlySpan<int> nodes, int first)
    {
        for (int k = 0; k < nodes.Length; k++)
            _place[nodes[k]] = first + k;
    }

    private ReadOnlySpan<int> Locate(NodeLists lists, int list, int[] places)
    {
        for (int k = lists.Start[list]; k < lists.Start[list + 1]; k++)
            places[k] = _place[lists.Nodes[k]];
        return places.AsSpan(lists.Start[list]..lists.Start[list + 1]);
    }

    /// <summary>front[Place] += Product·weights[Weight]. The weight after the last column's is always one.</summary>
    public readonly record struct Term(int Place, int Weight, double Product);

    /// <summary>
    /// The length of a front's children on the stack, and where its terms, long columns and visits end.
    /// </summary>
    public readonly record struct Step(long Stacked, int TermEnd, int LongColumnEnd, int VisitEnd);
}
