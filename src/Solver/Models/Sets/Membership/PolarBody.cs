using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Coppice.Modeling;

/// <summary>The first two derivatives of the log volume of a polar body, along three orthonormal axes.</summary>
/// <param name="Volume">The volume, times the factorial of the dimension.</param>
/// <param name="Gradient">The gradient.</param>
/// <param name="Hessian">The rows of the Hessian.</param>
internal readonly record struct PolarMoments(double Volume, Offset Gradient, Frame Hessian);

/// <summary>Three vectors: the rows of a matrix, or axes.</summary>
internal readonly record struct Frame(Offset X, Offset Y, Offset Z)
{
    public static Frame Identity => new(Offset.Axis(0), Offset.Axis(1), Offset.Axis(2));
}

/// <summary>The polar bodies of the polytope aᵢ·z ≤ 1, about any point z in it. It never changes.</summary>
/// <remarks>
/// The polar about z has the vertices yᵢ = aᵢ/sᵢ, with the slacks sᵢ = 1 − aᵢ·z, so a cell's volume is its weight over
/// the product of its slacks. Let g be the sum of a cell's vertices, and E the mean over cells by volume. Then the log
/// volume has the gradient E[g] and the Hessian E[Σ yᵢyᵢᵀ + ggᵀ] − E[g]·E[g]ᵀ: the polar's centroid and covariance.
/// </remarks>
/// <param name="normals">The aᵢ.</param>
/// <param name="cells">The cells of the polar.</param>
internal sealed class PolarBody(Offset[] normals, PolarCell[] cells)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Contains(Offset z)
    {
        foreach (Offset normal in normals)
        {
            if (!(normal.Dot(z) < 1))
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double StepToBoundary(Offset z, Offset direction, double limit)
    {
        foreach (Offset normal in normals)
        {
            double slack = 1 - normal.Dot(z), speed = normal.Dot(direction);
            if (speed * limit > slack && speed > 0)
                limit = slack / speed;
        }
        return limit;
    }

    /// <summary>
    /// Axes along which the polar is longest, next longest and thinnest. Near the boundary its lengths differ by many
    /// orders of magnitude, and only along such axes does rounding keep the small ones apart from the large.
    /// </summary>
    public Frame PrincipalAxes(Offset z, int dimension)
    {
        if (dimension == 1)
            return Frame.Identity;
        Offset first = Unit(Longest(z, across: default));
        if (dimension == 2)
            return new Frame(first, Offset.Axis(2).Cross(first), Offset.Axis(2));
        Offset third = Unit(first.Cross(Longest(z, across: first)));
        return new Frame(first, third.Cross(first), third);

        static Offset Unit(Offset vector) => 1 / vector.Length * vector;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PolarMoments Moments(Offset z, Frame axes)
    {
        // Each vertex has 1/sᵢ as its fourth lane. Its mass is the volume of the cells that it belongs to.
        Vector256<double>[] vertices = ArrayPool<Vector256<double>>.Shared.Rent(normals.Length + 1);
        double[] mass = ArrayPool<double>.Shared.Rent(normals.Length + 1);
        mass.AsSpan(0, normals.Length + 1).Clear();
        for (int i = 0; i < normals.Length; i++)
        {
            Offset a = normals[i];
            vertices[i] = 1 / (1 - a.Dot(z)) * Vector256.Create(a.Dot(axes.X), a.Dot(axes.Y), a.Dot(axes.Z), 1);
        }
        vertices[normals.Length] = Vector256.Create(0.0, 0, 0, 1);

        double volume = 0;
        Vector256<double> sum = default, rowX = default, rowY = default, rowZ = default;
        foreach (ref readonly PolarCell cell in cells.AsSpan())
        {
            ref Vector256<double> a = ref vertices[cell.First], b = ref vertices[cell.Second];
            ref Vector256<double> c = ref vertices[cell.Third];
            double size = cell.Weight * a[3] * b[3] * c[3];
            mass[cell.First] += size;
            mass[cell.Second] += size;
            mass[cell.Third] += size;
            volume += size;
            Vector256<double> g = a + b + c, weighted = size * g;
            (rowX, rowY, rowZ) = (rowX + g[0] * weighted, rowY + g[1] * weighted, rowZ + g[2] * weighted);
        }
        for (int i = 0; i < normals.Length; i++)
        {
            Vector256<double> y = vertices[i], weighted = mass[i] * y;
            sum += weighted;
            (rowX, rowY, rowZ) = (rowX + y[0] * weighted, rowY + y[1] * weighted, rowZ + y[2] * weighted);
        }
        ArrayPool<Vector256<double>>.Shared.Return(vertices);
        ArrayPool<double>.Shared.Return(mass);

        Offset mean = Lanes(sum / volume);
        return new PolarMoments(volume, mean, new Frame(Lanes(rowX / volume) - mean.X * mean,
            Lanes(rowY / volume) - mean.Y * mean, Lanes(rowZ / volume) - mean.Z * mean));
    }

    private static Offset Lanes(Vector256<double> vector) => new(vector[0], vector[1], vector[2]);

    /// <summary>The direction of the polar's vertex that is farthest from a unit vector's line, or from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Offset Longest(Offset z, Offset across)
    {
        (Offset longest, double mostSquared) = (default, 0);
        foreach (Offset normal in normals)
        {
            Offset rest = normal - normal.Dot(across) * across;
            double slack = 1 - normal.Dot(z), squared = rest.Dot(rest);
            if (squared > mostSquared * slack * slack)
                (longest, mostSquared) = (rest, squared / (slack * slack));
        }
        return longest;
    }
}
