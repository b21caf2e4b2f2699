namespace Coppice.Ordering;

/// <summary>How a column block enters the linear system.</summary>
internal enum ColumnRole : byte
{
    /// <summary>Eliminated, unless it is so dense that a node is cheaper than its clique.</summary>
    Either,

    /// <summary>Like <see cref="Either"/>, but with no Hessian of its own, and so a poor first pivot.</summary>
    Free,

    /// <summary>Eliminated into A·H⁻¹·Aᵀ, where its rows form a clique.</summary>
    Eliminated,

    /// <summary>Kept as a node of the quasi-definite system, joined to each of its rows.</summary>
    Kept,
}

/// <summary>
/// What the analysis knows of a model: block b touches the rows <c>Index[Start[b]..Start[b + 1]]</c>, which are
/// distinct and in any order.
/// </summary>
internal sealed record ColumnPattern(int Rows, int[] Start, int[] Index, ColumnRole[] Roles)
{
    public int Blocks => Roles.Length;

    /// <summary>
    /// Further edges, each between two different <see cref="ColumnRole.Kept"/> blocks, each listed once.
    /// </summary>
    public (int First, int Second)[] Couplings { get; init; } = [];

    /// <summary>
    /// Whether each row is an equation, and so has no slack to give it a pivot; or nothing if unknown.
    /// </summary>
    public bool[] Equations { get; init; } = [];

    public ReadOnlySpan<int> RowsOf(int block) => Index.AsSpan(Start[block]..Start[block + 1]);

    public bool HasEntriesOf(ColumnPattern other) => Rows == other.Rows && Start.SequenceEqual(other.Start)
        && Index.AsSpan(0, Start[^1]).SequenceEqual(other.Index.AsSpan(0, Start[^1]))
        && Roles.SequenceEqual(other.Roles) && Couplings.SequenceEqual(other.Couplings)
        && Equations.SequenceEqual(other.Equations);
}
