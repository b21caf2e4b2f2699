namespace Coppice.Kernels;

/// <summary>The instruction sets that kernels are generated for. Results may differ between them in rounding.</summary>
internal enum VectorPath
{
    /// <summary>128-bit vectors, on any machine.</summary>
    Portable = 0,

    /// <summary>256-bit vectors with fused multiply-add.</summary>
    Avx2 = 1,

    /// <summary>512-bit vectors.</summary>
    Avx512 = 2,
}
