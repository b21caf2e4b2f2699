namespace Coppice.Kernels;

/// <summary>
/// Rows of a block of the factor, as the tiles read them: in groups of one vector of rows, each group holding one
/// vector for every pivot of the block.
/// </summary>
internal readonly unsafe struct PackedRows(double* left, double* right, nint stride)
{
    /// <summary>The entries of L·D.</summary>
    public readonly double* Left = left;

    /// <summary>The entries of L.</summary>
    public readonly double* Right = right;

    /// <summary>The distance from one group to the next.</summary>
    public readonly nint Stride = stride;
}
