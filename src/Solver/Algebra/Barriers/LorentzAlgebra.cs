using System.Runtime.CompilerServices;
using Coppice.Kernels;

namespace Coppice.Barriers;

/// <summary>
/// The algebra of second-order cones, in terms of the identity e and the reflection J = 2·e·eᵀ − I, for which
/// det x = xᵀJx. The rotated cone has e = (1, 1, 0…)/√2; turning it into the other would lose the digits of the smaller
/// of its first two entries.
/// </summary>
internal readonly struct LorentzAlgebra(bool rotated) : IJordanAlgebra
{
    private const double RootHalf = Modeling.SmallMatrix.RootHalf;

    /// <summary>A determinant below this share of its terms has no digit left.</summary>
    private const double Margin = 2e-15;

    public double Unit => 2;

    private int Head => rotated ? 2 : 1;

    /// <summary>G = η·(2·v·vᵀ − J), where v is the square root of the scaling point, and G⁻¹ = J·G·J/η².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(
        ReadOnlySpan<double> x, ReadOnlySpan<double> z, Span<double> factor, Span<double> inverse, Span<double> lambda)
    {
        int n = x.Length;
        Span<double> v = stackalloc double[n], reflected = stackalloc double[n];
        double xNorm = Math.Sqrt(Determinant(x)), zNorm = Math.Sqrt(Determinant(z));
        double gamma = Math.Sqrt(0.5 + 0.5 * Math.Max(1, Small.Dot(x, z) / (xNorm * zNorm)));
        Reflect(z, reflected);
        Small.Combine(0.5 / (gamma * xNorm), x, 0.5 / (gamma * zNorm), reflected, v);
        AddIdentity(v, 1);
        Small.Combine(1 / Math.Sqrt(2 * Along(v)), v, 0, v, v);
        Reflect(v, reflected);

        double eta = Math.Sqrt(xNorm / zNorm);
        Fill(factor, v, eta);
        Fill(inverse, reflected, 1 / eta);

        // This form of G·z has no cancellation along e.
        double xAlong = Along(x) / xNorm, zAlong = Along(z) / zNorm, size = Math.Sqrt(xNorm * zNorm);
        double share = size / (xAlong + zAlong + 2 * gamma);
        Small.Combine(share * (gamma + zAlong) / xNorm, x, share * (gamma + xAlong) / zNorm, z, lambda);
        AddIdentity(lambda, size * gamma - Along(lambda));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(ReadOnlySpan<double> u, ReadOnlySpan<double> v, Span<double> result)
    {
        Small.Combine(Along(u), v, Along(v), u, result);
        AddIdentity(result, Small.Dot(u, v) - Along(result));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Divide(ReadOnlySpan<double> lambda, ReadOnlySpan<double> v, Span<double> result)
    {
        double head = Along(lambda);
        double along = (2 * head * Along(v) - Small.Dot(lambda, v)) / Determinant(lambda);
        Small.Combine(1 / head, v, -along / head, lambda, result);
        AddIdentity(result, along - Along(result));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddIdentity(Span<double> v, double multiple)
    {
        if (rotated)
            (v[0], v[1]) = (v[0] + RootHalf * multiple, v[1] + RootHalf * multiple);
        else
            v[0] += multiple;
    }

    public void Push(Span<double> v, in Aim aim)
    {
        double middle = Along(v);
        AddIdentity(v, -middle);
        double radius = Math.Sqrt(Small.Dot(v, v));
        double upper = aim.Push((middle + radius) / Unit), lower = aim.Push((middle - radius) / Unit);
        Small.Combine(radius > 0 ? (upper - lower) / radius : 0, v, 0, v, v);
        AddIdentity(v, upper + lower);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Retreat(Span<double> v)
    {
        Span<double> tail = v[Head..];
        double room = (1 - Margin) * (rotated ? 2 * v[0] * v[1] : v[0] * v[0]), used = Small.Dot(tail, tail);
        if (used > room && room > 0)
            Small.Combine(Math.Sqrt(room / used), tail, 0, tail, tail);
    }

    /// <summary>e·v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Along(ReadOnlySpan<double> v) => rotated ? RootHalf * (v[0] + v[1]) : v[0];

    /// <summary>Within rounding of the boundary, it is taken to be of the size of that rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Determinant(ReadOnlySpan<double> v)
    {
        double head = rotated ? 2 * v[0] * v[1] : v[0] * v[0];
        return double.MaxNative(head - Small.Dot(v[Head..], v[Head..]), 1e-16 * head);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reflect(ReadOnlySpan<double> v, Span<double> result)
    {
        for (int i = 0; i < v.Length; i++)
            result[i] = i < Head ? v[Head - 1 - i] : -v[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fill(Span<double> matrix, ReadOnlySpan<double> v, double scale)
    {
        for (int i = 0, n = v.Length; i < n; i++)
        {
            Small.Combine(2 * scale * v[i], v, 0, v, matrix.Slice(i * n, n));
            if (i < Head)
                matrix[i * n + Head - 1 - i] -= scale;
            else
                matrix[i * n + i] += scale;
        }
    }
}
