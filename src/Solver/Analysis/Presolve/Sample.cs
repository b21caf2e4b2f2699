using Coppice.Modeling;

namespace Coppice.Presolve;

/// <summary>
/// A small part of a large problem, on which the rules can be tried: some evenly spread rows, the short columns in
/// them, and all rows of those columns. Rows are whole, and parallel rows and columns come along together, so each rule
/// fires here about as often as it would anywhere.
/// </summary>
internal static class Sample
{
    private const int RowsPerSeed = 500, FewestSeeds = 64, MostSeeds = 512;

    /// <summary>A sample with more than one in this many of the entries would save too little.</summary>
    private const int LargestShare = 4;

    /// <summary>
    /// The fractional parts of its multiples spread evenly, and fall in step with no period of a model.
    /// </summary>
    private const double GoldenRatio = 0.6180339887498949;

    /// <summary>The sample, or null if the problem is too small or too dense to have a small one.</summary>
    public static Workspace? Take(Problem problem, PresolveSettings settings, Workers workers)
    {
        int seeds = Math.Clamp(problem.Rows / RowsPerSeed, FewestSeeds, MostSeeds);
        if (problem.Rows < seeds * LargestShare * LargestShare)
            return null;
        bool[] seeded = new bool[problem.Rows];
        for (int seed = 0; seed < seeds; seed++)
            seeded[(int)(seed * GoldenRatio % 1 * problem.Rows)] = true;

        SparseMatrix matrix = problem.Matrix;
        bool[] chosen = [.. seeded];
        foreach (int column in ColumnsIn(matrix, seeded))
        {
            ReadOnlySpan<int> rows = matrix.RowsOf(column);
            foreach (int row in rows.Length <= Workspace.Short ? rows : [])
                chosen[row] = true;
        }

        int[] columns = ColumnsIn(matrix, chosen);
        if (columns.Length > problem.Columns / LargestShare || Restrict(problem, chosen, columns) is not { } part)
            return null;
        bool[]? pinned = settings.PinnedColumns is { } all ? Pick(all, columns) : null;
        var work = new Workspace(part, settings with { PinnedColumns = pinned }, workers);
        for (int column = 0; column < columns.Length; column++)
            work.Columns[column].Partial = work.Columns[column].Count < matrix.RowsOf(columns[column]).Length;
        return work;
    }

    /// <summary>The columns that touch a marked row. One flat loop keeps the branches predictable.</summary>
    private static int[] ColumnsIn(SparseMatrix matrix, bool[] marked)
    {
        var columns = new List<int>();
        (_, int[] start, int[] index, _) = matrix;
        for (int k = 0, column = 0, count = matrix.Count; k < count; k++)
        {
            if (!marked[index[k]])
                continue;
            while (start[column + 1] <= k)
                column++;
            columns.Add(column);
            k = start[column + 1] - 1;
        }
        return [.. columns];
    }

    private static Problem? Restrict(Problem problem, bool[] chosen, int[] columns)
    {
        SparseMatrix matrix = problem.Matrix;
        int[] newRow = GC.AllocateUninitializedArray<int>(problem.Rows), start = new int[columns.Length + 1];
        List<int> oldRows = [], index = [];
        List<double> value = [];
        for (int row = 0; row < chosen.Length; row++)
        {
            newRow[row] = oldRows.Count;
            if (chosen[row])
                oldRows.Add(row);
        }
        for (int place = 0; place < columns.Length; place++)
        {
            for (int k = matrix.Start[columns[place]]; k < matrix.Start[columns[place] + 1]; k++)
            {
                if (!chosen[matrix.Index[k]])
                    continue;
                index.Add(newRow[matrix.Index[k]]);
                value.Add(matrix.Value[k]);
            }
            start[place + 1] = index.Count;
            if (index.Count > matrix.Count / LargestShare)
                return null;
        }

        int[] rows = [.. oldRows];
        return new Problem
        {
            Matrix = new SparseMatrix(rows.Length, start, [.. index], [.. value]),
            Cost = Pick(problem.Cost, columns),
            ColumnLower = Pick(problem.ColumnLower, columns),
            ColumnUpper = Pick(problem.ColumnUpper, columns),
            RowLower = Pick(problem.RowLower, rows),
            RowUpper = Pick(problem.RowUpper, rows),
        };
    }

    private static T[] Pick<T>(T[] values, int[] places) => Array.ConvertAll(places, place => values[place]);
}
