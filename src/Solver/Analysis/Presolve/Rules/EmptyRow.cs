namespace Coppice.Presolve.Rules;

/// <summary>A row without entries holds always or never.</summary>
/// <remarks>Depends on the matrix alone. Adds no edge.</remarks>
internal static class EmptyRow
{
    public static bool Try(Workspace work, int row)
    {
        if (work.Rows[row].Count != 0 || !work.Allows(PresolveRules.EmptyRows))
            return false;
        if (!MeasuredActivity.Of(work, row).Refutes(work, row))
            work.RemoveRow(row);
        return true;
    }
}
