namespace Coppice.Presolve.Rules;

/// <summary>A column without entries goes to the bound that its cost prefers.</summary>
/// <remarks>Depends on the matrix alone. Adds no edge.</remarks>
internal static class EmptyColumn
{
    public static bool Try(Workspace work, int column)
    {
        ref ColumnState state = ref work.Columns[column];
        if (state.Count != 0 || !work.Allows(PresolveRules.EmptyColumns))
            return false;
        double best = state.Cost > 0 ? state.Bounds.Lower : state.Cost < 0 ? state.Bounds.Upper : state.Bounds.Clamp(0);
        if (double.IsFinite(best))
            FixedColumn.Fix(work, column, best);
        else
            work.ProveUnbounded(new Term(column, Math.Sign(best)));
        return true;
    }
}
