namespace Coppice.Modeling;

/// <summary>Symmetric matrices of a few rows, stored whole and by rows. Nothing here allocates.</summary>
internal static class SmallMatrix
{
    public const double Root2 = 1.4142135623730951;
    public const double RootHalf = 0.7071067811865476;

    /// <summary>Convergence is quadratic, so only a matrix with a NaN gets this far.</summary>
    private const int SweepLimit = 30;

    /// <summary>The order of the matrix whose triangle has this many entries, rounded down.</summary>
    public static int OrderOf(int dimension) => (int)((Math.Sqrt(8.0 * dimension + 1) - 1) / 2);

    /// <summary>svec: the lower triangle by columns, with √2 times each off-diagonal entry.</summary>
    public static void Pack(ReadOnlySpan<double> matrix, int order, Span<double> packed)
    {
        for (int j = 0, k = 0; j < order; j++)
        {
            packed[k++] = matrix[j * order + j];
            for (int i = j + 1; i < order; i++)
                packed[k++] = Root2 * matrix[i * order + j];
        }
    }

    /// <summary>The inverse of <see cref="Pack"/>. It writes both triangles.</summary>
    public static void Unpack(ReadOnlySpan<double> packed, int order, Span<double> matrix)
    {
        for (int j = 0, k = 0; j < order; j++)
        {
            matrix[j * order + j] = packed[k++];
            for (int i = j + 1; i < order; i++)
                matrix[i * order + j] = matrix[j * order + i] = RootHalf * packed[k++];
        }
    }

    /// <summary>
    /// Jacobi's method for A = V·diag(values)·Vᵀ. An entry is neglected only beside its own two diagonal entries, so
    /// the small eigenvalues of a graded matrix keep their relative accuracy.
    /// </summary>
    /// <param name="matrix">A, which is overwritten.</param>
    /// <param name="order">Its order.</param>
    /// <param name="values">The eigenvalues, in no particular order.</param>
    /// <param name="vectors">V, with an eigenvector in each column; or empty, if they are not wanted.</param>
    public static void Eigen(Span<double> matrix, int order, Span<double> values, Span<double> vectors)
    {
        if (!vectors.IsEmpty)
        {
            vectors[..(order * order)].Clear();
            for (int i = 0; i < order; i++)
                vectors[i * order + i] = 1;
        }
        bool rotated = true;
        for (int sweep = 0; rotated && sweep < SweepLimit; sweep++)
        {
            rotated = false;
            for (int p = 0; p < order; p++)
            {
                for (int q = p + 1; q < order; q++)
                    rotated |= Annihilate(matrix, order, p, q, vectors);
            }
        }
        for (int i = 0; i < order; i++)
            values[i] = matrix[i * order + i];
    }

    /// <summary>The largest t up to the limit for which I + t·A is semidefinite. It overwrites A.</summary>
    public static double StepFromIdentity(Span<double> matrix, int order, double limit)
    {
        // Gershgorin's discs settle most blocks, since few of them limit the step.
        double least = 0;
        for (int i = 0; i < order; i++)
        {
            double edge = matrix[i * order + i];
            for (int j = 0; j < order; j++)
                edge -= i == j ? 0 : Math.Abs(matrix[i * order + j]);
            least = Math.Min(least, edge);
        }
        if (-least <= 1 / limit)
            return limit;

        Span<double> values = stackalloc double[order];
        Eigen(matrix, order, values, []);
        least = 0;
        foreach (double value in values)
            least = Math.Min(least, value);
        return least >= 0 ? limit : Math.Min(limit, -1 / least);
    }

    private static bool Annihilate(Span<double> a, int order, int p, int q, Span<double> vectors)
    {
        double off = a[p * order + q], first = a[p * order + p], second = a[q * order + q];
        if (Math.Abs(off) <= 1e-16 * Math.Sqrt(Math.Abs(first)) * Math.Sqrt(Math.Abs(second)))
            return false;

        double cotangent = (second - first) / (2 * off);
        double tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + cotangent * cotangent));
        double cos = 1 / Math.Sqrt(1 + tangent * tangent), sin = tangent * cos;
        for (int k = 0; k < order; k++)
        {
            double u = a[k * order + p], v = a[k * order + q];
            a[k * order + p] = cos * u - sin * v;
            a[k * order + q] = sin * u + cos * v;
        }
        for (int k = 0; k < order; k++)
            (a[p * order + k], a[q * order + k]) = (a[k * order + p], a[k * order + q]);
        a[p * order + p] = first - tangent * off;
        a[q * order + q] = second + tangent * off;
        a[p * order + q] = a[q * order + p] = 0;
        for (int k = 0; k < order && !vectors.IsEmpty; k++)
        {
            double u = vectors[k * order + p], v = vectors[k * order + q];
            vectors[k * order + p] = cos * u - sin * v;
            vectors[k * order + q] = sin * u + cos * v;
        }
        return true;
    }
}
