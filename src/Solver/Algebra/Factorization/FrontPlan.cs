using System.Runtime.CompilerServices;

namespace Coppice.Factorization;

/// <summary>Lists of nodes, one after the other: list k is <c>Nodes[Start[k]..Start[k + 1]]</c>.</summary>
internal sealed record NodeLists(int[] Start, int[] Nodes)
{
    public int Count => Start.Length - 1;

    public ReadOnlySpan<int> this[int list]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Nodes, Start[list], Start[list + 1] - Start[list]);
    }

    public static NodeLists Of(IReadOnlyList<int[]> lists)
    {
        int[] start = new int[lists.Count + 1];
        for (int k = 0; k < lists.Count; k++)
            start[k + 1] = start[k] + lists[k].Length;
        return new NodeLists(start, [.. lists.SelectMany(list => list)]);
    }
}

/// <summary>
/// The fronts of one part of the tree, in postorder and in the part's numbering: its own nodes, then its boundary.
/// </summary>
/// <remarks>
/// A subtree sums the update matrices of all its roots that share a parent into one export, which the trunk imports
/// into that parent. So what crosses does not grow with the number of roots.
/// </remarks>
/// <param name="FirstPivot">
/// Front f eliminates the nodes from <c>FirstPivot[f]</c> up to <c>FirstPivot[f + 1]</c>.
/// </param>
/// <param name="Updates">The nodes of each front's update matrix, ascending.</param>
/// <param name="Target">Where each update goes: a front, or the number of fronts plus an export, or −1.</param>
/// <param name="Exports">The nodes of each export, ascending.</param>
/// <param name="Imports">The nodes of every subtree's exports, in order. Only the trunk has any.</param>
/// <param name="ImportFront">The front that takes each import.</param>
/// <param name="Boundary">The number of nodes on the boundary.</param>
internal sealed record FrontPlan(
    int[] FirstPivot, NodeLists Updates, int[] Target, NodeLists Exports, NodeLists Imports, int[] ImportFront,
    int Boundary)
{
    public int Fronts => Target.Length;

    /// <summary>The number of the part's own nodes.</summary>
    public int Nodes => FirstPivot[^1];

    public int PivotsOf(int front) => FirstPivot[front + 1] - FirstPivot[front];

    public int OrderOf(int front) => PivotsOf(front) + Updates[front].Length;
}
