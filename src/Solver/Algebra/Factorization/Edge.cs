using System.Runtime.CompilerServices;

namespace Coppice.Factorization;

/// <summary>
/// A constant entry of the quasi-definite system: a kept column's coefficient in a row, or minus an entry of Q
/// between two kept columns. It belongs to the part that owns its lower node. A loop holds half of its entry, as it
/// counts from both ends.
/// </summary>
internal readonly record struct Edge(int Lower, int Upper, double Value)
{
    /// <summary>product += E·vector, for the symmetric matrix E of the edges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplyAdd(ReadOnlySpan<Edge> edges, double[] vector, Span<double> product)
    {
        foreach (var (lower, upper, value) in edges)
        {
            product[lower] += value * vector[upper];
            product[upper] += value * vector[lower];
        }
    }

    /// <summary>uᵀ·E·v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Form(ReadOnlySpan<Edge> edges, double[] u, double[] v)
    {
        double sum = 0;
        foreach (var (lower, upper, value) in edges)
            sum += value * (u[lower] * v[upper] + u[upper] * v[lower]);
        return sum;
    }
}
