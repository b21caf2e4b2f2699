using System.Runtime.CompilerServices;

namespace Coppice.Presolve;

/// <summary>
/// The range of a row over the bounds of its columns, kept up to date term by term. It drifts by rounding, so it only
/// nominates rows in constant time; <see cref="MeasuredActivity"/> decides.
/// </summary>
internal struct RunningActivity
{
    private double _min, _max;
    private int _infiniteBelow, _infiniteAbove;

    public readonly double Min => _infiniteBelow == 0 ? _min : double.NegativeInfinity;

    public readonly double Max => _infiniteAbove == 0 ? _max : double.PositiveInfinity;

    /// <summary>Adds the range of one term, or with <paramref name="times"/> = −1 takes it away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Interval term, int times)
    {
        _min += times * OrZero(term.Lower, term.HasLower);
        _max += times * OrZero(term.Upper, term.HasUpper);
        _infiniteBelow += times * (term.HasLower ? 0 : 1);
        _infiniteAbove += times * (term.HasUpper ? 0 : 1);
    }

    /// <summary>The range of the other terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Interval Without(Interval term)
    {
        RunningActivity rest = this;
        rest.Add(term, -1);
        return new Interval(rest.Min, rest.Max);
    }

    /// <summary>Masks rather than branches: which bounds are infinite is as good as random.</summary>
    private static double OrZero(double value, bool keep) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & -(keep ? 1 : 0));
}

/// <summary>
/// The range of a row, summed afresh, with the rounding error that each end may carry against its bounds.
/// </summary>
internal readonly record struct MeasuredActivity(double Min, double Max, double MinError, double MaxError)
{
    /// <summary>Measures a row, leaving out the column <paramref name="except"/>.</summary>
    public static MeasuredActivity Of(Workspace work, int row, int except = -1)
    {
        double min = 0, max = 0, minSize = work.Rows[row].Shifted, maxSize = minSize;
        foreach (ref Entry entry in work.Row(row))
        {
            if (entry.Column == except)
                continue;
            Interval term = entry.Value * work.Columns[entry.Column].Bounds;
            min += term.Lower;
            max += term.Upper;
            minSize += Math.Abs(term.Lower);
            maxSize += Math.Abs(term.Upper);
        }
        return new MeasuredActivity(min, max, ErrorOf(minSize), ErrorOf(maxSize));
    }

    /// <summary>Ends presolve as infeasible if the row cannot reach its bounds.</summary>
    public bool Refutes(Workspace work, int row)
    {
        Interval bounds = work.Rows[row].Bounds;
        if (Min - bounds.Upper > work.Accepted(bounds.Upper) + MinError)
            work.ProveInfeasible(new Term(row, -1));
        else if (bounds.Lower - Max > work.Accepted(bounds.Lower) + MaxError)
            work.ProveInfeasible(new Term(row, 1));
        return work.Decided;
    }

    private static double ErrorOf(double size) => double.IsFinite(size) ? Tolerances.Rounding * size : 0;
}
