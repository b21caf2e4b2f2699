using Coppice.Modeling;

namespace Coppice.Presolve;

/// <summary>The rows and columns that presolve left, as a problem of their own, with their original numbers.</summary>
internal readonly record struct Remainder(Problem Problem, int[] Rows, int[] Columns)
{
    public static Remainder Whole(Problem original) =>
        new(original, Enumerable.Range(0, original.Rows).ToArray(), Enumerable.Range(0, original.Columns).ToArray());

    public static Remainder Of(Problem original, Workspace work)
    {
        if (!work.Changed)
            return Whole(original);

        int[] newRow = Fresh<int>(original.Rows);
        int rowCount = 0, columnCount = 0, entryCount = 0;
        for (int row = 0; row < newRow.Length; row++)
            newRow[row] = work.Rows[row].Removed ? -1 : rowCount++;
        foreach (ref ColumnState column in work.Columns.AsSpan())
        {
            columnCount += column.Removed ? 0 : 1;
            entryCount += column.Count;
        }

        var problem = new Problem
        {
            Matrix = new SparseMatrix(rowCount, Fresh<int>(columnCount + 1), Fresh<int>(entryCount),
                Fresh<double>(entryCount)),
            Cost = Fresh<double>(columnCount),
            Offset = work.Offset,
            ColumnLower = Fresh<double>(columnCount),
            ColumnUpper = Fresh<double>(columnCount),
            RowLower = Fresh<double>(rowCount),
            RowUpper = Fresh<double>(rowCount),
        };
        var remainder = new Remainder(problem, Fresh<int>(rowCount), Fresh<int>(columnCount));
        remainder.CopyRows(work, newRow);
        remainder.CopyColumns(work, newRow);
        return remainder with { Problem = remainder.WithNonlinearParts(original) };
    }

    /// <summary>The columns of blocks and of Q are pinned, so they only need their new numbers.</summary>
    private Problem WithNonlinearParts(Problem original)
    {
        if (original.IsLinear)
            return Problem;
        int[] newColumn = new int[original.Columns];
        for (int place = 0; place < Columns.Length; place++)
            newColumn[Columns[place]] = place;
        int[] Renumber(int[] columns) => Array.ConvertAll(columns, column => newColumn[column]);
        return Problem with
        {
            Blocks = original.Blocks with { Columns = Renumber(original.Blocks.Columns) },
            Quadratic = original.Quadratic is not { } q ? null
                : new SparseMatrix(
                    Columns.Length, [.. Columns.Select(j => q.Start[j]), q.Count], Renumber(q.Index), q.Value),
        };
    }

    private static T[] Fresh<T>(int length) => GC.AllocateUninitializedArray<T>(length);

    private void CopyRows(Workspace work, int[] newRow)
    {
        for (int row = 0; row < newRow.Length; row++)
        {
            int place = newRow[row];
            if (place < 0)
                continue;
            Rows[place] = row;
            (Problem.RowLower[place], Problem.RowUpper[place]) = work.Rows[row].Bounds;
        }
    }

    private void CopyColumns(Workspace work, int[] newRow)
    {
        (_, int[] start, int[] index, double[] value) = Problem.Matrix;
        int place = 0, used = start[0] = 0;
        for (int column = 0; column < work.Columns.Length; column++)
        {
            ref ColumnState state = ref work.Columns[column];
            if (state.Removed)
                continue;
            Columns[place] = column;
            Problem.Cost[place] = state.Cost;
            (Problem.ColumnLower[place], Problem.ColumnUpper[place]) = state.Bounds;
            foreach (ref Entry entry in work.Column(column))
            {
                index[used] = newRow[entry.Row];
                value[used++] = entry.Value;
            }
            start[++place] = used;
        }
    }
}
