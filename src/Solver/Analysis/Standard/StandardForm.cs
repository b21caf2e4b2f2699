using Coppice.Modeling;

namespace Coppice.Standard;

/// <summary>The domain of a column of the standard form, in the order in which a part stores them.</summary>
internal enum ColumnKind : byte
{
    Boxed,
    Nonnegative,
    Free,

    /// <summary>It lies in a convex set, with the other columns of its block.</summary>
    Block,

    /// <summary>Its value is known; no part holds it.</summary>
    Fixed,
}

/// <summary>One column of the standard form, whose value x stands for <c>Shift + Scale·x</c> in the problem.</summary>
internal record struct StandardColumn(double Shift, double Scale, double Cost, double Upper, ColumnKind Kind);

/// <summary>
/// A problem as the methods see it: min c·x + ½xᵀQx with A·x = b, each column free, nonnegative, in [0, u] or in a
/// block, and all of it scaled. An inequality gets a slack column, after the problem's own.
/// </summary>
/// <remarks>The scaled matrix is not stored: each part scales its columns as it copies them.</remarks>
internal sealed class StandardForm
{
    public StandardForm(Problem problem, CancellationToken cancellation)
    {
        Problem = problem;
        (RowScale, double[] columnScale) = Scaling.Of(problem, cancellation);
        var slackRows = new List<int>();
        for (int row = 0; row < problem.Rows; row++)
        {
            if (problem.RowLower[row] != problem.RowUpper[row])
                slackRows.Add(row);
        }
        SlackRows = [.. slackRows];

        Columns = GC.AllocateUninitializedArray<StandardColumn>(problem.Columns + SlackRows.Length);
        Rhs = [.. problem.RowLower];
        Offset = problem.Offset;
        for (int k = 0; k < SlackRows.Length; k++)
        {
            int row = SlackRows[k];
            var slack = Anchor(problem.RowLower[row], problem.RowUpper[row], 1 / RowScale[row], 0);
            (Columns[problem.Columns + k], Rhs[row]) = (slack, slack.Shift);
        }
        for (int j = 0; j < problem.Columns; j++)
        {
            Columns[j] = Anchor(problem.ColumnLower[j], problem.ColumnUpper[j], columnScale[j], problem.Cost[j]);
            if (Columns[j].Shift is not 0 and double shift)
            {
                Offset += problem.Cost[j] * shift;
                for (int k = problem.Matrix.Start[j]; k < problem.Matrix.Start[j + 1]; k++)
                    Rhs[problem.Matrix.Index[k]] -= problem.Matrix.Value[k] * shift;
            }
        }
        foreach (int column in problem.Blocks.Columns)
            Columns[column].Kind = ColumnKind.Block;
        Offset += ShiftQuadratic();
        ObjectiveScale = Normalise();
    }

    public Problem Problem { get; }

    public StandardColumn[] Columns { get; }

    /// <summary>The row of each slack column, in which its unscaled coefficient is −1.</summary>
    public int[] SlackRows { get; }

    /// <summary>An entry of the scaled matrix is <c>RowScale[i]·a·Columns[j].Scale</c>.</summary>
    public double[] RowScale { get; }

    public double[] Rhs { get; }

    /// <summary>The problem's objective is <c>Offset + ObjectiveScale·c·x</c>.</summary>
    public double ObjectiveScale { get; }

    public double Offset { get; }

    /// <summary>The problem's columns, for a point or, without the shifts, for a ray.</summary>
    public double[] Primal(double[] x, bool ray)
    {
        double[] values = new double[Problem.Columns];
        for (int j = 0; j < values.Length; j++)
            values[j] = Columns[j].Scale * x[j] + (ray ? 0 : Columns[j].Shift);
        return values;
    }

    public double[] Dual(double[] y)
    {
        double[] duals = new double[Problem.Rows];
        for (int row = 0; row < duals.Length; row++)
            duals[row] = y[row] * RowScale[row] * ObjectiveScale;
        return duals;
    }

    /// <summary>
    /// A gap over the objective, also in the scaled model, so that a tiny objective does not pass at once.
    /// </summary>
    public double RelativeGap(double gap, double objective) => gap / Math.Min(
        Math.Max(1, Math.Abs(Offset + ObjectiveScale * objective)) / ObjectiveScale,
            100 * Math.Max(1, Math.Abs(objective)));

    /// <summary>Measures a column from the bound that is nearer to zero.</summary>
    private static StandardColumn Anchor(double lower, double upper, double scale, double cost)
    {
        if (lower == upper)
            return new(lower, scale, 0, 0, ColumnKind.Fixed);
        double sign = Math.Abs(upper) < Math.Abs(lower) ? -1 : 1;
        double near = sign > 0 ? lower : upper, length = upper - lower;
        if (double.IsInfinity(near))
            return new(0, scale, cost * scale, 0, ColumnKind.Free);
        return double.IsInfinity(length)
            ? new(near, sign * scale, sign * scale * cost, 0, ColumnKind.Nonnegative)
            : new(near, sign * scale, sign * scale * cost, length / scale, ColumnKind.Boxed);
    }

    /// <summary>Adds Q·shift to the costs, and returns ½·shiftᵀ·Q·shift.</summary>
    private double ShiftQuadratic()
    {
        if (Problem.Quadratic is not { } q)
            return 0;
        double[] slope = q.Multiply(Array.ConvertAll(Columns, column => column.Shift));
        double offset = 0;
        for (int j = 0; j < slope.Length; j++)
        {
            offset += 0.5 * slope[j] * Columns[j].Shift;
            Columns[j].Cost += Columns[j].Kind == ColumnKind.Fixed ? 0 : slope[j] * Columns[j].Scale;
        }
        return offset;
    }

    /// <summary>
    /// Makes typical values of x and c about one, so that constants of the methods mean the same everywhere.
    /// </summary>
    private double Normalise()
    {
        Typical primal = default, dual = default;
        for (int row = 0; row < Rhs.Length; row++)
            primal.Add(Rhs[row] *= RowScale[row]);
        foreach (ref readonly var column in Columns.AsSpan())
        {
            primal.Add(column.Upper);
            dual.Add(column.Cost);
        }

        // A user's set has units of its own.
        double size = Problem.Blocks.Has(SetKind.Custom) ? 1 : primal.Size;
        for (int j = 0; j < Problem.Quadratic?.Columns; j++)
        {
            if (Problem.Quadratic.RowsOf(j).IndexOf(j) is >= 0 and int place)
                dual.Add(Problem.Quadratic.ValuesOf(j)[place] * Columns[j].Scale * Columns[j].Scale * size);
        }

        double inverse = 1 / size, costInverse = 1 / dual.Size;
        for (int row = 0; row < Rhs.Length; row++)
            (Rhs[row], RowScale[row]) = (Rhs[row] * inverse, RowScale[row] * inverse);
        foreach (ref var column in Columns.AsSpan())
        {
            column.Scale *= size;
            column.Upper *= inverse;
            column.Cost *= costInverse;
        }
        return size * dual.Size;
    }

    /// <summary>
    /// The geometric mean of the nonzero magnitudes, as a power of two not too far below the largest.
    /// </summary>
    private struct Typical
    {
        private long _exponents, _count;
        private double _largest;

        public readonly double Size => _count == 0 ? 1
            : Scaling.PowerOfTwo(Math.Max(Math.ScaleB(1, (int)(_exponents / _count) - 1023), 1e-6 * _largest));

        public void Add(double value)
        {
            long exponent = (BitConverter.DoubleToInt64Bits(value) >> 52) & 0x7FF;
            _exponents += exponent;
            _count += exponent != 0 ? 1 : 0;
            _largest = double.MaxNative(_largest, Math.Abs(value));
        }
    }
}
