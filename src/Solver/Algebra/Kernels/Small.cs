using System.Runtime.CompilerServices;

namespace Coppice.Kernels;

/// <summary>Algebra on the few numbers of one block. Matrices are square and by rows.</summary>
internal static class Small
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>result = a·x + b·y. The result may be one of the two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Combine(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> result)
    {
        for (int i = 0; i < result.Length; i++)
            result[i] = a * x[i] + b * y[i];
    }

    /// <summary>result = M·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int i = 0; i < x.Length; i++)
            result[i] = Dot(x, matrix[(i * x.Length)..]);
    }

    /// <summary>result = Mᵀ·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void MultiplyTransposed(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int j = 0; j < x.Length; j++)
        {
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
                sum += matrix[i * x.Length + j] * x[i];
            result[j] = sum;
        }
    }
}
