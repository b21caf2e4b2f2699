namespace Coppice.Presolve.Rules;

/// <summary>
/// A column whose bounds can never bind, and which only one inequality stops from moving the way that its cost likes,
/// moves until that row is tight. The row then defines the column, which is substituted. Accounting models are full of
/// these: a total that is at least the sum of its parts, and that nothing wants larger.
/// </summary>
/// <remarks>
/// Depends on costs, bounds and right-hand sides. Adds edges, within the limits of <see cref="Substitution"/>. The
/// other rows' duals all push the column the same way as its cost, so z = 0 gives the row a dual of the right sign.
/// </remarks>
internal static class TightRow
{
    public static bool Try(Workspace work, Substitution substitution, int column)
    {
        ref ColumnState state = ref work.Columns[column];
        if (state.Count is < 2 or > FreeColumn.LongestColumn || !work.Allows(PresolveRules.TightRows))
            return false;

        int stopsBelow = state.Cost >= 0 ? 0 : 2, stopsAbove = state.Cost <= 0 ? 0 : 2;
        Entry below = default, above = default;
        foreach (ref Entry entry in work.Column(column))
        {
            Interval stops = entry.Value * work.Rows[entry.Row].Bounds;
            if (stops.HasLower)
                (below, stopsBelow) = (entry, stopsBelow + 1);
            if (stops.HasUpper)
                (above, stopsAbove) = (entry, stopsAbove + 1);
            if (stopsBelow > 1 && stopsAbove > 1)
                return false;
        }
        return (stopsBelow == 1 && TrySubstitute(work, substitution, below, atLower: below.Value > 0))
            || (stopsAbove == 1 && TrySubstitute(work, substitution, above, atLower: above.Value < 0));
    }

    private static bool TrySubstitute(Workspace work, Substitution substitution, Entry pivot, bool atLower)
    {
        ref RowState row = ref work.Rows[pivot.Row];
        if (row.Count > FreeColumn.LongestEquation || !FreeColumn.IsStable(pivot, row)
            || !FreeColumn.IsImpliedFree(work, pivot.Column) || !substitution.Plan(pivot, growth: 0))
        {
            return false;
        }
        substitution.Apply(atLower ? row.Bounds.Lower : row.Bounds.Upper);
        return true;
    }
}
