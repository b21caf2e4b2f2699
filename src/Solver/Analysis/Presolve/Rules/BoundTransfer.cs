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
        work.Journal.Add(new Step
        {
            Kind = StepKind.BoundTransfer,
            Row = entry.Row,
            Column = entry.Column,
            Pivot = entry.Value,
            Sides = bounds.TighterThan(old) & implied.FiniteSides,
            RowTerms = work.Journal.SaveRow(work, entry.Row, except: entry.Column),
        });
        work.SetColumnBounds(entry.Column, bounds);
    }

    public static void Undo(in Step step, Postsolve point)
    {
        double reducedCost = point.Z[step.Column];
        if (!Postsolve.Presses(reducedCost, step.Sides))
            return;
        point.MoveDual(step.Row, step.RowTerms, reducedCost / step.Pivot);
        point.Z[step.Column] = 0;
    }
}
