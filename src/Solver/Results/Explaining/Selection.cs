using Coppice.Modeling;

namespace Coppice.Explaining;

internal enum SideKind
{
    Row,
    Column,
    Block,
}

/// <summary>One side of a row, one bound of a column, or a block's lying in its set.</summary>
internal readonly record struct Side(SideKind Kind, int Index, bool IsUpper = false)
{
    /// <summary>The limit of a row or a column.</summary>
    public double ValueIn(Problem problem) => Kind == SideKind.Row
        ? (IsUpper ? problem.RowUpper : problem.RowLower)[Index]
        : (IsUpper ? problem.ColumnUpper : problem.ColumnLower)[Index];
}

/// <summary>Some sides of a problem as a problem of their own, over the columns that they touch.</summary>
internal sealed class Selection
{
    /// <param name="whole">The problem.</param>
    /// <param name="byRows">Its matrix, transposed.</param>
    /// <param name="sides">The sides that hold. Their order does not matter.</param>
    public Selection(Problem whole, SparseMatrix byRows, IEnumerable<Side> sides)
    {
        ILookup<SideKind, Side> byKind = sides.OrderBy(side => side.Index).ToLookup(side => side.Kind);
        Rows = [.. byKind[SideKind.Row]];
        Side[] bounds = [.. byKind[SideKind.Column]];
        int[] blocks = [.. byKind[SideKind.Block].Select(side => side.Index)];
        int[] members = [.. blocks.SelectMany(block => whole.Blocks[block].ToArray())];
        var rows = new Submatrix(byRows, Array.ConvertAll(Rows, side => side.Index),
            [.. members, .. bounds.Select(side => side.Index)]);
        Columns = rows.Touched;

        var (rowLower, rowUpper) = Limits(Rows.Length, Rows.Index());
        var (columnLower, columnUpper) =
            Limits(Columns.Length, bounds.Select(side => (rows.PlaceOf(side.Index), side)));
        Problem = new Problem
        {
            Matrix = rows.Matrix.Transpose(),
            Cost = new double[Columns.Length],
            RowLower = rowLower,
            RowUpper = rowUpper,
            ColumnLower = columnLower,
            ColumnUpper = columnUpper,
            Blocks = whole.Blocks.Take(blocks, rows.PlaceOf),
        };

        (double[] Lower, double[] Upper) Limits(int count, IEnumerable<(int Place, Side Side)> held)
        {
            double[] lower = [.. Enumerable.Repeat(double.NegativeInfinity, count)];
            double[] upper = [.. Enumerable.Repeat(double.PositiveInfinity, count)];
            foreach (var (place, side) in held)
                (side.IsUpper ? upper : lower)[place] = side.ValueIn(whole);
            return (lower, upper);
        }
    }

    /// <summary>The one side that each row has, in the whole problem's order.</summary>
    public Side[] Rows { get; }

    /// <summary>The whole problem's number of each column, ascending.</summary>
    public int[] Columns { get; }

    public Problem Problem { get; }
}
