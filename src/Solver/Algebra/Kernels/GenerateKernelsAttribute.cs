namespace Coppice.Kernels;

/// <summary>
/// Asks the generator to fill a partial type with dense kernels, and with a static <see cref="KernelSet"/> named
/// <c>Set</c> that points to them. Each size must be a multiple of the path's lanes.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, Inherited = false)]
internal sealed class GenerateKernelsAttribute(VectorPath path, int largestBlock, int tileRows, int tileColumns)
    : Attribute
{
    public VectorPath Path => path;

    /// <summary>Kernels are unrolled for every number of pivots from 1 to this, which is at most 16.</summary>
    public int LargestBlock => largestBlock;

    /// <summary>The rows of the tile that large updates hold in registers.</summary>
    public int TileRows => tileRows;

    /// <summary>The columns of that tile.</summary>
    public int TileColumns => tileColumns;
}
