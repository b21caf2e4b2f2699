using Coppice.Building;

namespace Coppice;

/// <summary>
/// Goes between symmetric matrices and the vectors of a semidefinite block: the lower triangle by columns, with √2
/// times each entry off the diagonal, so that the dot product of two vectors is the trace of their matrices' product.
/// </summary>
public static class SymmetricMatrix
{
    private static readonly double Root2 = Math.Sqrt(2);

    /// <summary>
    /// Packs the matrix whose entry in row i and column j is <c>entry(i, j)</c>. It asks only for i ≥ j.
    /// </summary>
    public static Expression[] Pack(int order, Func<int, int, Expression> entry)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentNullException.ThrowIfNull(entry);
        List<Expression> packed = [];
        for (int column = 0; column < order; column++)
        {
            packed.Add(entry(column, column));
            for (int row = column + 1; row < order; row++)
                packed.Add(Root2 * entry(row, column));
        }
        return [.. packed];
    }

    /// <summary>Packs a matrix of affine expressions.</summary>
    /// <exception cref="ArgumentException">It is not square or not symmetric.</exception>
    public static Expression[] Pack(Expression[,] matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Require.Length(matrix.GetLength(1), matrix.GetLength(0), "each row of a square matrix");
        return Pack(matrix.GetLength(0), (row, column) => Agree(matrix[row, column], matrix[column, row])
            ? matrix[row, column]
            : throw new ArgumentException(
                $"The matrix must be symmetric, but ({row}, {column}) differs from ({column}, {row})."));
    }

    /// <summary>The matrix of a packed vector, such as a semidefinite block's duals.</summary>
    /// <exception cref="ArgumentException">The vector's length is not that of a triangle.</exception>
    public static double[,] Unpack(ReadOnlySpan<double> packed)
    {
        int order = (int)Math.Sqrt(2.0 * packed.Length), next = 0;
        Require.Length(packed.Length, order * (order + 1) / 2, $"a triangle of order {order}");
        double[,] matrix = new double[order, order];
        for (int column = 0; column < order; column++)
        {
            for (int row = column; row < order; row++)
                matrix[row, column] = matrix[column, row] = packed[next++] / (row == column ? 1 : Root2);
        }
        return matrix;
    }

    /// <summary>Whether two entries have the same coefficients, up to rounding.</summary>
    private static bool Agree(Expression first, Expression second)
    {
        const int ConstantKey = -1;
        const string What = "An entry of a matrix";
        Require.SameOwner(Require.Affine(first, What).Owner, Require.Affine(second, What).Owner);
        if (ReferenceEquals(first, second))
            return true;

        var flattener = new Flattener();
        Dictionary<int, (double Difference, double Size)> totals = [];
        foreach (Expression side in (Expression[])[first, -second])
        {
            Count(ConstantKey, flattener.Flatten(side));
            foreach ((Expression leaf, double weight) in flattener.Leaves)
                Count(((Variable)leaf).Index, weight);
        }
        return totals.Values.All(total => Math.Abs(total.Difference) <= 1e-12 * total.Size);

        void Count(int key, double value)
        {
            (double difference, double size) = totals.GetValueOrDefault(key);
            totals[key] = (difference + value, size + Math.Abs(value));
        }
    }
}
