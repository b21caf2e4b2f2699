namespace Coppice.Ordering;

/// <summary>One way to treat the blocks whose role is open: those longer than the limit stay as nodes.</summary>
/// <param name="LongestEliminated">The limit.</param>
/// <param name="LeastCycles">A lower bound on the whole cost, from the blocks and their largest clique.</param>
internal readonly record struct ColumnPlan(int LongestEliminated, double LeastCycles)
{
    public bool Keeps(ColumnRole role, int length) =>
        role == ColumnRole.Kept || (role <= ColumnRole.Free && length > LongestEliminated);
}

/// <summary>Nominates, from lengths alone, the sets of columns that may be cheaper as nodes than as cliques.</summary>
internal static class DenseColumns
{
    /// <summary>A clique no larger than this is never worth the stability that a kept node costs.</summary>
    private const int NeverDense = 32;

    /// <summary>A column is an outlier at this multiple of the mean length.</summary>
    private const int OutlierRatio = 10;

    /// <summary>The plans to compare, from the one that keeps most to the one that keeps only what it must.</summary>
    public static ColumnPlan[] Plans(ColumnPattern pattern)
    {
        int[] open = new int[NeverDense + 1];
        double fixedCycles = 0;
        int largestFixed = 0;
        for (int block = 0; block < pattern.Blocks; block++)
        {
            int length = pattern.Start[block + 1] - pattern.Start[block];
            ColumnRole role = pattern.Roles[block];
            if (role <= ColumnRole.Free)
            {
                if (length >= open.Length)
                    Array.Resize(ref open, Math.Max(length + 1, Math.Min(2 * open.Length, pattern.Rows + 1)));
                open[length]++;
                continue;
            }
            fixedCycles += CostModel.Block(length, role == ColumnRole.Kept);
            if (role == ColumnRole.Eliminated)
                largestFixed = Math.Max(largestFixed, length);
        }

        int longest = Longest(open, open.Length - 1);
        SortedSet<int> limits = [longest, Longest(open, NarrowestLimit(open)), Longest(open, OutlierLimit(open))];
        return [.. limits.Select(limit => Price(open, limit, fixedCycles, largestFixed))];
    }

    /// <summary>
    /// A lower bound on the cost of the factor under a plan. Each long column is a clique of the rows that no
    /// earlier one has.
    /// </summary>
    public static double LeastFactorCycles(ColumnPattern pattern, ColumnPlan plan)
    {
        bool[] taken = new bool[pattern.Rows];
        double cycles = 0;
        for (int block = 0; block < pattern.Blocks; block++)
        {
            ReadOnlySpan<int> rows = pattern.RowsOf(block);
            if (rows.Length <= NeverDense || plan.Keeps(pattern.Roles[block], rows.Length))
                continue;
            int fresh = 0;
            foreach (int row in rows)
                (fresh, taken[row]) = (fresh + (taken[row] ? 0 : 1), true);
            cycles += CostModel.Arithmetic(fresh, 0);
        }
        return cycles;
    }

    /// <summary>The greatest length that occurs and is within the limit.</summary>
    private static int Longest(int[] countOfLength, int limit) =>
        Math.Max(0, countOfLength.AsSpan(0, Math.Min(limit + 1, countOfLength.Length)).LastIndexOfAnyExcept(0));

    /// <summary>
    /// Minimises kept columns + longest clique, which is the width when the long columns all overlap.
    /// </summary>
    private static int NarrowestLimit(int[] countOfLength)
    {
        int longest = Longest(countOfLength, countOfLength.Length - 1);
        int best = longest;
        long bestWidth = longest * 3L / 4, kept = 0;
        for (int limit = longest - 1; limit >= NeverDense; limit--)
        {
            kept += countOfLength[limit + 1];
            if (kept + limit < bestWidth)
                (best, bestWidth) = (limit, kept + limit);
        }
        return best;
    }

    /// <summary>Finds long columns that are too many to overlap: one for each day of an hourly model, say.</summary>
    private static int OutlierLimit(int[] countOfLength)
    {
        double blocks = 0, entries = 0;
        for (int length = 1; length < countOfLength.Length; length++)
        {
            blocks += countOfLength[length];
            entries += (double)length * countOfLength[length];
        }
        return (int)Math.Clamp(OutlierRatio * entries / Math.Max(1, blocks), NeverDense, countOfLength.Length);
    }

    private static ColumnPlan Price(int[] countOfLength, int limit, double fixedCycles, int largestFixed)
    {
        double cycles = fixedCycles;
        for (int length = 0; length < countOfLength.Length; length++)
            cycles += (double)countOfLength[length] * CostModel.Block(length, length > limit);
        return new ColumnPlan(limit, cycles + CostModel.Arithmetic(Math.Max(limit, largestFixed), 0));
    }
}
