using Coppice.Modeling;

namespace Coppice.Tests.Solving;

/// <summary>
/// Lists the optimality conditions that a point misses at the default tolerance, with no code of the solver's check.
/// Each row, bound and multiplier is measured against its own size, so a large objective or neighbour excuses nothing.
/// </summary>
internal static class Violations
{
    private const double Tolerance = 1e-8;

    /// <summary>The rows and bounds that do not hold.</summary>
    public static IEnumerable<string> Primal(Problem problem, double[] x) =>
        from item in Items(problem, x, new double[problem.Rows])
        let nearest = Math.Clamp(item.Value, item.Lower, item.Upper)
        where !(Math.Abs(item.Value - nearest) <= Room(Math.Max(Math.Abs(nearest), item.LargestTerm)))
        select $"{item.Name} is {item.Value}, outside [{item.Lower}, {item.Upper}]";

    /// <summary>The multipliers of a minimised problem that press on no limit, or on one that is not reached.</summary>
    public static IEnumerable<string> Dual(Problem problem, double[] x, double[] y)
    {
        // A multiplier times its distance is a share of the gap, and so has the objective's size.
        double mostGap = 10 * Tolerance * Math.Max(1, Math.Abs(Objective(problem, x))), gap = 0;
        foreach (Item item in Items(problem, x, y).Where(item => !(Math.Abs(item.Dual) <= Room(item.DualSize))))
        {
            double limit = item.Dual > 0 ? item.Lower : item.Upper;
            if (double.IsInfinity(limit))
                yield return $"{item.Name} has the multiplier {item.Dual}, but no limit on that side";
            else
                gap += Math.Abs(item.Dual * (item.Value - limit));
        }
        if (!(gap <= mostGap))
            yield return $"the multipliers times their distances add up to {gap}";
    }

    public static double Objective(Problem problem, double[] x) => problem.Offset + Enumerable.Range(0, x.Length)
        .Sum(j => x[j] * (problem.Cost[j] + 0.5 * Terms(problem.Quadratic, j, x).Sum()));

    /// <summary>What docs/accuracy.md allows a quantity of that size.</summary>
    private static double Room(double size) => Tolerance * (1 + Math.Min(size, 100) + size / 100_000);

    private static IEnumerable<Item> Items(Problem problem, double[] x, double[] y)
    {
        double[] activities = new double[problem.Rows], largest = new double[problem.Rows];
        for (int j = 0; j < problem.Columns; j++)
        {
            for (int k = problem.Matrix.Start[j]; k < problem.Matrix.Start[j + 1]; k++)
            {
                var (i, term) = (problem.Matrix.Index[k], problem.Matrix.Value[k] * x[j]);
                (activities[i], largest[i]) = (activities[i] + term, Math.Max(largest[i], Math.Abs(term)));
            }
            double[] terms =
                [problem.Cost[j], .. Terms(problem.Quadratic, j, x), .. Terms(problem.Matrix, j, y).Select(t => -t)];
            yield return new Item($"column {j}", problem.ColumnLower[j], x[j], problem.ColumnUpper[j], 0,
                terms.Sum(), terms.Max(Math.Abs));
        }
        for (int i = 0; i < problem.Rows; i++)
            yield return new($"row {i}", problem.RowLower[i], activities[i], problem.RowUpper[i], largest[i], y[i], 0);
    }

    private static IEnumerable<double> Terms(SparseMatrix? matrix, int column, double[] vector) => matrix is null ? []
        : matrix.RowsOf(column).ToArray().Zip(matrix.ValuesOf(column).ToArray(), (i, entry) => entry * vector[i]);

    /// <summary>A column or a row, with its reduced cost or dual, and the largest term in each of the two.</summary>
    private sealed record Item(
        string Name, double Lower, double Value, double Upper, double LargestTerm, double Dual, double DualSize);
}
