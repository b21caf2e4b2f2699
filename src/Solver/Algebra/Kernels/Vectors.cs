using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Coppice.Kernels;

/// <summary>Passes over dense vectors. The first argument gives the length.</summary>
internal static class Vectors
{
    /// <summary>y += scale·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> y, double scale, ReadOnlySpan<double> x)
    {
        var ys = MemoryMarshal.Cast<double, Vector<double>>(y);
        var xs = MemoryMarshal.Cast<double, Vector<double>>(x)[..ys.Length];
        for (int i = 0; i < ys.Length; i++)
            ys[i] += xs[i] * scale;
        for (int i = ys.Length * Vector<double>.Count; i < y.Length; i++)
            y[i] += x[i] * scale;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var xs = MemoryMarshal.Cast<double, Vector<double>>(x);
        var ys = MemoryMarshal.Cast<double, Vector<double>>(y)[..xs.Length];
        var sums = Vector<double>.Zero;
        for (int i = 0; i < xs.Length; i++)
            sums += xs[i] * ys[i];
        double sum = Vector.Sum(sums);
        for (int i = xs.Length * Vector<double>.Count; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>
    /// Sets result = share·wanted − reached. Raises <paramref name="norm"/> to its largest magnitude, and
    /// <paramref name="drift"/> to its largest distance from <paramref name="decay"/> times what it held before.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Shortfall(Span<double> result, double share, ReadOnlySpan<double> wanted,
        ReadOnlySpan<double> reached, double decay, ref double norm, ref double drift)
    {
        var results = MemoryMarshal.Cast<double, Vector<double>>(result);
        var wanteds = MemoryMarshal.Cast<double, Vector<double>>(wanted)[..results.Length];
        var reacheds = MemoryMarshal.Cast<double, Vector<double>>(reached)[..results.Length];
        Vector<double> norms = default, drifts = default;
        for (int i = 0; i < results.Length; i++)
        {
            var value = wanteds[i] * share - reacheds[i];
            norms = Vector.MaxNative(norms, Vector.Abs(value));
            drifts = Vector.MaxNative(drifts, Vector.Abs(value - results[i] * decay));
            results[i] = value;
        }
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            (norm, drift) = (Math.Max(norm, norms[lane]), Math.Max(drift, drifts[lane]));
        for (int i = results.Length * Vector<double>.Count; i < result.Length; i++)
        {
            double value = wanted[i] * share - reached[i];
            (norm, drift) = (Math.Max(norm, Math.Abs(value)), Math.Max(drift, Math.Abs(value - result[i] * decay)));
            result[i] = value;
        }
    }
}
