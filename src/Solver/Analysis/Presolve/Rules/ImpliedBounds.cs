namespace Coppice.Presolve.Rules;

/// <summary>Finds the bounds of a column that one of its rows enforces anyway.</summary>
internal static class ImpliedBounds
{
    /// <summary>The sides that the running activity suggests, in constant time.</summary>
    public static Sides Nominate(Workspace work, in Entry entry, Interval rowBounds)
    {
        Interval bounds = work.Columns[entry.Column].Bounds, term = entry.Value * bounds;
        Interval rest = work.Rows[entry.Row].Activity.Without(term);
        return OfColumn(entry.Value, rowBounds.Lower - rest.Upper > term.Lower - Tolerances.Margin(term.Lower),
            rowBounds.Upper - rest.Lower < term.Upper + Tolerances.Margin(term.Upper)) & bounds.FiniteSides;
    }

    /// <summary>The sides that a fresh sum of the row proves.</summary>
    public static Sides Confirm(Workspace work, in Entry entry, Interval rowBounds)
    {
        if (!work.CanAfford(work.Rows[entry.Row].Count))
            return Sides.None;
        Interval bounds = work.Columns[entry.Column].Bounds, term = entry.Value * bounds;
        var rest = MeasuredActivity.Of(work, entry.Row, except: entry.Column);
        double limit = Tolerances.Feasibility * Math.Abs(entry.Value);
        return OfColumn(entry.Value, rowBounds.Lower - rest.Max >= term.Lower - Math.Min(rest.MaxError, limit),
            rowBounds.Upper - rest.Min <= term.Upper + Math.Min(rest.MinError, limit)) & bounds.FiniteSides;
    }

    private static Sides OfColumn(double coefficient, bool termLower, bool termUpper)
    {
        bool swapped = (coefficient < 0) & (termLower ^ termUpper);
        return Interval.SidesOf(termLower ^ swapped, termUpper ^ swapped);
    }
}
