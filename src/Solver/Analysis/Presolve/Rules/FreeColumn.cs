namespace Coppice.Presolve.Rules;

/// <summary>
/// Solves a short equation for a short column whose bounds can never bind, and substitutes it in its other rows. That
/// saves a row, and spares the barrier method a column that has no barrier.
/// </summary>
/// <remarks>
/// Depends on bounds and right-hand sides. Adds edges, within the limits of <see cref="Substitution"/>.
/// </remarks>
internal static class FreeColumn
{
    /// <summary>Longer columns and rows would hardly ever keep within the limits on fill.</summary>
    public const int LongestColumn = 8, LongestEquation = 16;

    /// <summary>The smallest pivot, relative to its row.</summary>
    private const double PivotThreshold = 0.01;

    /// <summary>
    /// By how many entries the matrix may grow to be rid of a column without bounds. For one whose bounds are only
    /// implied it may not: that leaves fewer rows, but a fuller factor.
    /// </summary>
    private const int GrowthForFree = 8;

    public static bool Try(Workspace work, Substitution substitution, int column)
    {
        ref ColumnState state = ref work.Columns[column];
        if (state.Count is < 2 or > LongestColumn || !work.Allows(PresolveRules.FreeColumns))
            return false;

        Sides needed = state.Bounds.FiniteSides, nominated = Sides.None;
        Entry pivot = default;
        int shortest = LongestEquation + 1;
        foreach (ref Entry entry in work.Column(column))
        {
            ref RowState row = ref work.Rows[entry.Row];
            if (!IsStable(entry, row))
                continue;
            if (nominated != needed)
                nominated |= ImpliedBounds.Nominate(work, entry, row.Bounds);
            if (row.Count < shortest && row.Bounds.IsPoint)
                (pivot, shortest) = (entry, row.Count);
        }
        if (nominated != needed || shortest > LongestEquation || !IsImpliedFree(work, column)
            || !substitution.Plan(pivot, growth: needed == Sides.None ? GrowthForFree : 0))
        {
            return false;
        }
        substitution.Apply(work.Rows[pivot.Row].Bounds.Lower);
        return true;
    }

    /// <summary>A small coefficient magnifies its row's residual, whether it defines the column or bounds it.</summary>
    public static bool IsStable(in Entry entry, in RowState row) =>
        Math.Abs(entry.Value) >= PivotThreshold * row.Largest;

    /// <summary>Whether the column's rows enforce all of its bounds anyway.</summary>
    public static bool IsImpliedFree(Workspace work, int column)
    {
        Sides open = work.Columns[column].Bounds.FiniteSides;
        EntryWalk walk = work.Column(column);
        while (open != Sides.None && walk.MoveNext())
        {
            ref RowState row = ref work.Rows[walk.Current.Row];
            if (IsStable(walk.Current, row) && (ImpliedBounds.Nominate(work, walk.Current, row.Bounds) & open) != 0)
                open &= ~ImpliedBounds.Confirm(work, walk.Current, row.Bounds);
        }
        return open == Sides.None;
    }
}
