namespace Coppice.Kernels;

/// <summary>
/// The kernels unrolled for one number of pivots. A strip's panel is its packed unit triangle, with the inverse pivots
/// on the diagonal, and then the rectangle of the rows below, by columns.
/// </summary>
internal readonly unsafe struct StripKernels(
    delegate*<double*, nint, double*, double*, double, void> cholesky,
    delegate*<double*, nint, double*, double*, double*, double, void> eliminate,
    delegate*<double*, nint, nint, double*, double*, nint, PackedRows, void> pack,
    delegate*<double*, nint, double*, int*, double*, void> forward,
    delegate*<double*, nint, double*, int*, double*, void> backward)
{
    /// <summary>(front, order, panel, floors, boost): writes the triangle.</summary>
    public readonly delegate*<double*, nint, double*, double*, double, void> Cholesky = cholesky;

    /// <summary>(front, order, panel, update, floors, boost): writes the panel and the Schur complement.</summary>
    public readonly delegate*<double*, nint, double*, double*, double*, double, void> Eliminate = eliminate;

    /// <summary>
    /// (first, step, count, panel, target, rows, packed): solves count rows of the front against the triangle. They
    /// start at first, and one step later in the second column. The result goes to packed, and to target in the
    /// rectangle, whose height is rows.
    /// </summary>
    public readonly delegate*<double*, nint, nint, double*, double*, nint, PackedRows, void> Pack = pack;

    /// <summary>(panel, rows, pivots, nodes, x): solves with L and D, and subtracts from x[nodes].</summary>
    public readonly delegate*<double*, nint, double*, int*, double*, void> Forward = forward;

    /// <summary>(panel, rows, pivots, nodes, x): solves with Lᵀ, given x[nodes].</summary>
    public readonly delegate*<double*, nint, double*, int*, double*, void> Backward = backward;
}
