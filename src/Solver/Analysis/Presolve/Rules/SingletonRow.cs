namespace Coppice.Presolve.Rules;

/// <summary>A row with one entry is a pair of bounds on its column.</summary>
/// <remarks>Depends on the matrix alone. Adds no edge.</remarks>
internal static class SingletonRow
{
    public static bool Try(Workspace work, int row)
    {
        if (work.Rows[row].Count != 1 || !work.Allows(PresolveRules.SingletonRows))
            return false;
        Entry entry = Workspace.FirstOf(work.Row(row));
        Interval implied = work.Rows[row].Bounds / entry.Value;
        bool overflows = implied.Lower == double.PositiveInfinity || implied.Upper == double.NegativeInfinity;
        if (work.Columns[entry.Column].Pinned || overflows)
            return false;
        if (MeasuredActivity.Of(work, row).Refutes(work, row))
            return true;

        BoundTransfer.Apply(work, entry, implied);
        work.RemoveRow(row);
        return true;
    }
}
