using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Coppice.Kernels;

/// <summary>
/// The operations that generated kernels need beyond those of the vector types. Each fixes its order and rounding, so
/// that results depend on the machine's instruction set alone, never on the compiler.
/// </summary>
internal static unsafe class Simd
{
    /// <summary>c − a·b. Fused only where the machine can, since emulating that is many times slower.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double MultiplyAddNegated(double a, double b, double c) =>
        Fma.IsSupported || AdvSimd.Arm64.IsSupported ? Math.FusedMultiplyAdd(-a, b, c) : c - a * b;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> MultiplyAddNegated(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Fma.IsSupported ? Fma.MultiplyAddNegated(a, b, c)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplySubtract(c, a, b)
        : c - a * b;

    [MethodImpl(AggressiveInlining)]
    public static void Prefetch(double* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Vector128<double> value) => value.ToScalar() + value.GetElement(1);

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Vector256<double> value) => Sum(value.GetLower() + value.GetUpper());

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Vector512<double> value) => Sum(value.GetLower() + value.GetUpper());

    /// <summary>Moves each lane down by <paramref name="count"/>. The lanes left at the top are unspecified.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> ShiftDown(Vector128<double> value, nint count) =>
        count == 0 ? value : Vector128.Create(value.GetElement(1));

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> ShiftDown(Vector256<double> value, nint count) =>
        Avx2.PermuteVar8x32(value.AsSingle(), Vector256<int>.Indices + Vector256.Create(2 * (int)count)).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> ShiftDown(Vector512<double> value, nint count) =>
        Avx512F.PermuteVar8x64(value, Vector512<long>.Indices + Vector512.Create((long)count));

    /// <summary>Stores the lanes of the mask, and does not touch the memory of the others.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void StoreWhere(Vector128<double> mask, Vector128<double> value, double* target)
    {
        if (mask.AsInt64().ToScalar() != 0)
            target[0] = value.ToScalar();
        if (mask.AsInt64().GetElement(1) != 0)
            target[1] = value.GetElement(1);
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreWhere(Vector256<double> mask, Vector256<double> value, double* target) =>
        Avx.MaskStore(target, mask, value);

    [MethodImpl(AggressiveInlining)]
    public static void StoreWhere(Vector512<double> mask, Vector512<double> value, double* target) =>
        Avx512F.MaskStore(target, mask, value);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> Gather2(double* x, int* nodes) => Vector128.Create(x[nodes[0]], x[nodes[1]]);

    /// <summary>By separate loads: on many processors the gather instruction is slower.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Gather4(double* x, int* nodes) => Vector256.Create(
        Sse2.LoadHigh(Sse2.LoadScalarVector128(x + nodes[0]), x + nodes[1]),
        Sse2.LoadHigh(Sse2.LoadScalarVector128(x + nodes[2]), x + nodes[3]));

    [MethodImpl(AggressiveInlining)]
    public static void Scatter(Vector128<double> value, double* x, int* nodes)
    {
        x[nodes[0]] = value.ToScalar();
        x[nodes[1]] = value.GetElement(1);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Scatter(Vector256<double> value, double* x, int* nodes)
    {
        var upper = value.GetUpper();
        x[nodes[0]] = value.ToScalar();
        Sse2.StoreHigh(x + nodes[1], value.GetLower());
        x[nodes[2]] = upper.ToScalar();
        Sse2.StoreHigh(x + nodes[3], upper);
    }
}
