namespace Coppice.Kernels;

/// <summary>The generated kernels of one vector path.</summary>
internal sealed unsafe class KernelSet
{
    /// <summary>Doubles in a vector.</summary>
    public required int Lanes { get; init; }

    public required int TileRows { get; init; }

    public required int TileColumns { get; init; }

    /// <summary>The kernels for strips of 1, 2, … pivots. Every strip of a front but its last is the widest.</summary>
    public required StripKernels[] Strips { get; init; }

    /// <summary>
    /// (source, target, step, left, right, stride, depth): target = source − left·rightᵀ on one tile of a packed
    /// triangle. Step is the distance from a row's entry in the tile's first column to that in its second. The operands
    /// are laid out as in <see cref="PackedRows"/>.
    /// </summary>
    public required delegate*<double*, double*, nint, double*, double*, nint, nint, void> Tile { get; init; }

    /// <summary>
    /// (…, diagonal, rows, columns): as <see cref="Tile"/>, for one vector of rows. In each column j &lt; columns it
    /// writes only the lanes from diagonal + j to rows − 1.
    /// </summary>
    public required delegate*<double*, double*, nint, double*, double*, nint, nint, nint, nint, nint, void> Edge
    { get; init; }

    /// <summary>(panel, rows, pivots): the widest forward solve, with the other entries after the pivots.</summary>
    public required delegate*<double*, nint, double*, void> ForwardDense { get; init; }

    /// <summary>(panel, rows, pivots): the widest backward solve, with the other entries after the pivots.</summary>
    public required delegate*<double*, nint, double*, void> BackwardDense { get; init; }
}
