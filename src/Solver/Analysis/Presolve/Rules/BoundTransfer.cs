namespace Coppice.Presolve.Rules;

/// <summary>
/// Gives a column the bounds that a departing row implies. If the column's reduced cost later presses on such a bound,
/// it was the row that held it, and the row takes the dual: y += z / a.
/// </summary>
internal static class BoundTransfer
{
    public static void Apply(Workspace work, Entry entry, Interval implied)
    {
        Interval old = work.Columns[entry.Column].Bounds, bounds = old.Within(implied);
        if (bounds == old)
            return;
        Step step = StepOf(entry.Row, entry.Column, entry.Value, bounds.TighterThan(old) & implied.FiniteSides);
        work.Journal.Add(step with { RowTerms = work.Journal.SaveRow(work, entry.Row, except: entry.Column) });
        work.SetColumnBounds(entry.Column, bounds);
    }

    /// <summary>The step for a row with no other entry, which has supplied the given sides of the bounds.</summary>
    public static Step StepOf(int row, int column, double value, Sides sides) =>
        new() { Kind = StepKind.BoundTransfer, Row = row, Column = column, Pivot = value, Sides = sides };

    public static void Undo(in Step step, Postsolve point)
    {
        double reducedCost = point.Z[step.Column];
        if (!Postsolve.Presses(reducedCost, step.Sides))
            return;
        point.MoveDual(step.Row, step.RowTerms, reducedCost / step.Pivot);
        point.Z[step.Column] = 0;
    }
}
