using Coppice.Ordering;

namespace Coppice.Explaining;

/// <summary>Finds the vertices that join parts of a graph which are otherwise far apart.</summary>
/// <remarks>
/// In a strip or a tree of some width, short paths lead around every vertex. None leads around the places where a
/// shortcut is attached. So a shortcut is a vertex whose neighbours are mostly such cuts, however few they are.
/// </remarks>
/// <param name="graph">The graph.</param>
/// <param name="rows">How many of its first vertices are rows.</param>
/// <param name="isDense">The dense vertices. Each is a shortcut if it is a cut itself.</param>
internal sealed class Shortcuts(Graph graph, int rows, bool[] isDense)
{
    private readonly HashSet<int> _cuts = [];

    /// <returns>The shortcuts; or none if there are more cuts than that, since they are then the rule.</returns>
    public List<int> Find(int mostCuts, CancellationToken cancellation)
    {
        var local = new LocalCuts(graph, isDense);
        for (int vertex = 0; vertex < graph.Vertices; vertex++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (local.IsCut(vertex) && _cuts.Add(vertex) && _cuts.Count > mostCuts)
                return [];
        }

        List<int> found = [.. _cuts.Where(vertex => isDense[vertex])];
        _cuts.ExceptWith(found);
        HashSet<int> suspects = [.. _cuts.Where(IsAmidCuts)], left = [.. _cuts];
        foreach (int first in suspects.Order().Where(left.Contains))
            found.AddRange(Blame(TakeConnected(first, left).FindAll(suspects.Contains)));
        return found;
    }

    private bool IsAmidCuts(int vertex) =>
        Ways(vertex) is var ways && ways.Count(_cuts.Contains) is >= 2 and int cuts && 2 * cuts > ways.Length;

    /// <summary>The neighbours that lead on.</summary>
    private int[] Ways(int vertex) =>
        Array.FindAll(graph.Neighbours(vertex).ToArray(), next => !isDense[next] && graph.Degree(next) > 1);

    private List<int> TakeConnected(int first, HashSet<int> left)
    {
        List<int> taken = [first];
        left.Remove(first);
        for (int k = 0; k < taken.Count; k++)
            taken.AddRange(Ways(taken[k]).Where(left.Remove));
        return taken;
    }

    /// <summary>
    /// A link's path may lead through ordinary vertices, such as a slack and its row. The link is where paths branch.
    /// If they do not, any stop would cut them, and the likeliest is a row that has nothing else to do.
    /// </summary>
    private List<int> Blame(List<int> suspects)
    {
        if (suspects.FindAll(vertex => Ways(vertex).Length > 2) is { Count: > 0 } branches)
            return branches.FindAll(vertex => vertex < rows || !Ways(vertex).Any(branches.Contains));
        return [.. suspects.GroupBy(vertex => (vertex >= rows, graph.Degree(vertex))).MinBy(alike => alike.Key)!];
    }
}
