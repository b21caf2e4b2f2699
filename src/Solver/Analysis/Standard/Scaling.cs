using Coppice.Modeling;

namespace Coppice.Standard;

/// <summary>
/// Factors for rows and columns that bring a matrix's entries near one. They are powers of two, so scaling rounds
/// nothing.
/// </summary>
internal static class Scaling
{
    private const int MaxPasses = 6;

    /// <summary>
    /// The passes end when no row's entries differ by more than the first, or a pass leaves the second share.
    /// </summary>
    private const double FineSpread = 16, Progress = 0.7;

    /// <summary>
    /// An entry this small beside the largest of its row and of its column says nothing about their units.
    /// </summary>
    private const double Negligible = 1e-5;

    /// <summary>The quantile of the entries that a column with a usual cost is taken to have one of.</summary>
    private const double UsualEntry = 0.75;

    /// <summary>How far the root of a scaled diagonal entry of Q may be above their median.</summary>
    private const double CurvatureSpread = 32;

    /// <summary>
    /// Alternates geometric means of the extreme entries, then makes each column's largest entry about one.
    /// </summary>
    public static (double[] Rows, double[] Columns) Of(Problem problem, CancellationToken cancellation)
    {
        var matrix = Significant(problem);
        double[] rows = new double[matrix.Rows], columns = new double[matrix.Columns];
        var extremes = new (double Least, double Most)[matrix.Rows];
        Array.Fill(rows, 1);
        Array.Fill(columns, 1);
        double spread = double.PositiveInfinity;
        for (int pass = 0; pass < MaxPasses; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            double before = spread;
            spread = ScaleRows(matrix, columns, rows, extremes);
            bool last = spread <= FineSpread || spread > Progress * before || pass == MaxPasses - 1;
            ScaleColumns(matrix, rows, columns, last);
            Unify(problem.Blocks, columns);
            if (last)
                break;
        }
        if (problem.Quadratic is { } q)
            LimitCurvature(q, columns);
        return (rows, columns);
    }

    /// <summary>The power of two nearest to a positive number, within a range that cannot overflow.</summary>
    public static double PowerOfTwo(double value)
    {
        const long Exponent = 0x7FF0_0000_0000_0000;
        double clamped = double.MinNative(double.MaxNative(value, 1e-100), 1e100);
        return BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(clamped * Math.Sqrt(2)) & Exponent);
    }

    /// <summary>
    /// The matrix with zeros in place of the entries that are negligible both in their row and in their column, where
    /// the cost counts as one more entry. Scaling those up would distort all the others.
    /// </summary>
    private static SparseMatrix Significant(Problem problem)
    {
        var (rows, start, index, value) = problem.Matrix;
        double[] rowLargest = new double[rows];
        Magnitudes entries = new(), costs = new();
        for (int k = 0; k < start[^1]; k++)
        {
            rowLargest[index[k]] = double.MaxNative(rowLargest[index[k]], Math.Abs(value[k]));
            entries.Add(value[k]);
        }
        foreach (double cost in problem.Cost)
            costs.Add(cost);
        double usualEntry = entries.Quantile(UsualEntry), usualCost = costs.Quantile(0.5);

        double[]? kept = null;
        for (int j = 0; j < problem.Columns; j++)
        {
            double largest = problem.Cost[j] == 0 ? 0 : usualEntry * Math.Min(1, Math.Abs(problem.Cost[j]) / usualCost);
            for (int k = start[j]; k < start[j + 1]; k++)
                largest = double.MaxNative(largest, Math.Abs(value[k]));
            for (int k = start[j]; k < start[j + 1]; k++)
            {
                if (Math.Abs(value[k]) < Negligible * double.MinNative(largest, rowLargest[index[k]]))
                    (kept ??= [.. value])[k] = 0;
            }
        }
        return problem.Matrix with { Value = kept ?? value };
    }

    /// <returns>The largest ratio of two entries in a row.</returns>
    private static double ScaleRows(
        SparseMatrix matrix, double[] columns, double[] rows, (double Least, double Most)[] extremes)
    {
        var (_, start, index, value) = matrix;
        Array.Fill(extremes, (double.PositiveInfinity, 0));
        for (int column = 0; column < columns.Length; column++)
        {
            for (int k = start[column]; k < start[column + 1]; k++)
            {
                double size = Math.Abs(value[k]) * columns[column];
                ref var row = ref extremes[index[k]];
                if (size > 0)
                    row = (double.MinNative(row.Least, size), double.MaxNative(row.Most, size));
            }
        }

        double spread = 1;
        for (int row = 0; row < rows.Length; row++)
        {
            var (least, most) = extremes[row];
            if (most > 0)
                (rows[row], spread) = (PowerOfTwo(1 / Middle(least, most)), double.MaxNative(spread, most / least));
        }
        return spread;
    }

    private static void ScaleColumns(SparseMatrix matrix, double[] rows, double[] columns, bool byLargest)
    {
        var (_, start, index, value) = matrix;
        for (int column = 0; column < columns.Length; column++)
        {
            double least = double.PositiveInfinity, most = 0;
            for (int k = start[column]; k < start[column + 1]; k++)
            {
                double size = Math.Abs(value[k]) * rows[index[k]];
                if (size > 0)
                    (least, most) = (double.MinNative(least, size), double.MaxNative(most, size));
            }
            if (most > 0)
                columns[column] = PowerOfTwo(1 / (byLargest ? most : Middle(least, most)));
        }
    }

    /// <summary>A column with tiny entries must not grow until its square dwarfs the rest of the objective.</summary>
    private static void LimitCurvature(SparseMatrix q, double[] columns)
    {
        var curved = new List<(int Column, double Root)>();
        for (int j = 0; j < q.Columns; j++)
        {
            if (q.RowsOf(j).IndexOf(j) is >= 0 and int place)
                curved.Add((j, Math.Sqrt(q.ValuesOf(j)[place]) * columns[j]));
        }
        double limit =
            CurvatureSpread * curved.Select(entry => entry.Root).Order().ElementAtOrDefault(curved.Count / 2);
        foreach (var (column, root) in curved)
            columns[column] *= root > limit ? PowerOfTwo(limit / root) : 1;
    }

    /// <summary>
    /// A cone keeps its shape only if all its columns are scaled alike, and other sets only if none is.
    /// </summary>
    private static void Unify(BlockList blocks, double[] columns)
    {
        for (int b = 0; b < blocks.Count; b++)
        {
            double least = double.PositiveInfinity, most = 0;
            foreach (int column in blocks[b])
                (least, most) = (double.MinNative(least, columns[column]), double.MaxNative(most, columns[column]));
            double common = blocks.Sets[b].Kind == SetKind.Custom ? 1 : PowerOfTwo(Math.Sqrt(least * most));
            foreach (int column in blocks[b])
                columns[column] = common;
        }
    }

    /// <summary>The geometric mean, except that a negligible entry does not drag the others up.</summary>
    private static double Middle(double least, double most) => Math.Sqrt(double.MaxNative(least, 1e-8 * most) * most);
}
