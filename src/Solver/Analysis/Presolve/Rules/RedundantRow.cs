namespace Coppice.Presolve.Rules;

/// <summary>Drops a row's bound if the bounds of its columns imply it, and the row once it has no bound left.</summary>
/// <remarks>Depends on bounds and right-hand sides. Adds no edge.</remarks>
internal static class RedundantRow
{
    public static bool Try(Workspace work, int row)
    {
        if (!work.Allows(PresolveRules.RedundantRows))
            return false;
        ref RowState state = ref work.Rows[row];
        (double lower, double upper) = state.Bounds;
        bool nominated = (state.Bounds.HasLower && state.Activity.Min > lower - Tolerances.Margin(lower))
            || (state.Bounds.HasUpper && state.Activity.Max < upper + Tolerances.Margin(upper));
        if (nominated && work.CanAfford(state.Count))
        {
            var activity = MeasuredActivity.Of(work, row);
            if (activity.Min + Math.Min(activity.MinError, Tolerances.Margin(lower)) >= lower)
                lower = double.NegativeInfinity;
            if (activity.Max - Math.Min(activity.MaxError, Tolerances.Margin(upper)) <= upper)
                upper = double.PositiveInfinity;
        }

        // An equation that lost one side would gain a slack with no room to move.
        var bounds = new Interval(lower, upper);
        if (bounds.IsFree)
            work.RemoveRow(row);
        else if (bounds != state.Bounds && !state.Bounds.IsPoint)
            work.SetRowBounds(row, bounds);
        return state.Removed;
    }
}
