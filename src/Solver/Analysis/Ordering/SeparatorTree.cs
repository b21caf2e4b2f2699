namespace Coppice.Ordering;

/// <summary>
/// The outcome of the analysis: an elimination order, its fronts, and their cut into subtrees and a trunk.
/// </summary>
/// <remarks>
/// A node is a row or a kept column, numbered by its place in the elimination order. Fronts are numbered part by
/// part: subtree 0, subtree 1 and so on, and the trunk last. Each part is a forest in postorder, so a front's
/// descendants within its part stand directly before it. The parent of a subtree's root is in the trunk, or absent.
/// </remarks>
internal sealed class SeparatorTree
{
    public required int[] NodeOfRow { get; init; }

    /// <summary>The node of each kept column block, or −1 where the block is eliminated.</summary>
    public required int[] NodeOfBlock { get; init; }

    /// <summary>Front f eliminates the nodes from <c>FirstPivot[f]</c> up to <c>FirstPivot[f + 1]</c>.</summary>
    public required int[] FirstPivot { get; init; }

    /// <summary>The front that takes each front's update matrix, or −1 for a root, which has none.</summary>
    public required int[] Parent { get; init; }

    /// <summary>Where each front's nodes start in <see cref="UpdateNodes"/>, with the end as last entry.</summary>
    public required int[] UpdateStart { get; init; }

    /// <summary>The nodes of each front's update matrix, ascending. All of them are in the parent's front.</summary>
    public required int[] UpdateNodes { get; init; }

    /// <summary>
    /// Part p holds the fronts from <c>FirstFront[p]</c> up to <c>FirstFront[p + 1]</c>. The last part is the trunk.
    /// There is always a subtree; the trunk is empty when there is only one.
    /// </summary>
    public required int[] FirstFront { get; init; }

    /// <summary>The most entries below the diagonal in a column of the factor, before any padding of fronts.</summary>
    public required int Width { get; init; }

    /// <summary>The most nodes on a path of the elimination tree.</summary>
    public required int Height { get; init; }

    /// <summary>The entries of the factor, diagonal included, before any padding.</summary>
    public required long FactorEntries { get; init; }

    /// <summary>The multiply-adds of one factorisation, padding included.</summary>
    public required double FactorWork { get; init; }

    public int Nodes => FirstPivot[^1];

    public int Fronts => Parent.Length;

    public int Subtrees => FirstFront.Length - 2;

    public int PivotsOf(int front) => FirstPivot[front + 1] - FirstPivot[front];

    public ReadOnlySpan<int> UpdateOf(int front) => UpdateNodes.AsSpan(UpdateStart[front]..UpdateStart[front + 1]);
}
