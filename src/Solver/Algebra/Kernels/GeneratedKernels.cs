namespace Coppice.Kernels;

// Blocks stop at 8, and a wider front takes several strips. A block unrolled beyond that no longer fits in registers:
// it runs no faster than two strips, and takes much longer to compile at start-up.
[GenerateKernels(VectorPath.Portable, largestBlock: 8, tileRows: 6, tileColumns: 4)]
internal static partial class PortableKernels;

[GenerateKernels(VectorPath.Avx2, largestBlock: 8, tileRows: 12, tileColumns: 4)]
internal static partial class Avx2Kernels;

[GenerateKernels(VectorPath.Avx512, largestBlock: 8, tileRows: 24, tileColumns: 8)]
internal static partial class Avx512Kernels;
