using System.ComponentModel;
using System.Runtime.InteropServices;
using Coppice.Modeling;

namespace Coppice;

/// <summary>A barrier that was generated from its formula.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IGeneratedBarrier : IBarrier
{
    /// <summary>The first and second derivatives along a direction.</summary>
    (double Slope, double Curvature) Along(ReadOnlySpan<double> x, ReadOnlySpan<double> direction);
}

/// <summary>What generated barriers call. It is public because they are compiled into users' projects.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class BarrierSupport
{
    /// <summary>
    /// Writes a G with G·Gᵀ = (Σ weight·row·rowᵀ + rest)⁻¹, without forming that sum. It overwrites the rows and the
    /// rest.
    /// </summary>
    public static void InverseFactor(
        int dimension, ReadOnlySpan<double> weights, Span<double> rows, Span<double> rest, Span<double> factor) =>
        new SplitCholesky(dimension, rows, rest, stackalloc double[dimension]).Invert(weights, factor);

    /// <summary><see cref="IBarrier.StepToBoundary"/>, from the barrier's derivatives along the line.</summary>
    public static double StepToBoundary<TBarrier>(
        TBarrier barrier, ReadOnlySpan<double> x, ReadOnlySpan<double> direction, double limit)
        where TBarrier : struct, IGeneratedBarrier =>
        new DikinWalk<TBarrier>(barrier, x, direction, stackalloc double[barrier.Dimension]).StepToBoundary(limit);

    /// <summary>The doubles that a barrier consists of.</summary>
    public static double[] ParametersOf<TBarrier>(TBarrier barrier)
        where TBarrier : unmanaged => MemoryMarshal.Cast<TBarrier, double>(new Span<TBarrier>(ref barrier)).ToArray();

    /// <summary>A copy of a barrier that consists of these doubles.</summary>
    public static TBarrier WithParameters<TBarrier>(TBarrier barrier, ReadOnlySpan<double> parameters)
        where TBarrier : unmanaged
    {
        var state = MemoryMarshal.Cast<TBarrier, double>(new Span<TBarrier>(ref barrier));
        ArgumentOutOfRangeException.ThrowIfNotEqual(parameters.Length, state.Length);
        parameters.CopyTo(state);
        return barrier;
    }
}
