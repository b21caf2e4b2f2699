namespace Coppice.Presolve.Rules;

/// <summary>A singleton column without cost is a slack: its range widens the bounds of its row.</summary>
/// <remarks>Depends on costs. Adds no edge.</remarks>
internal static class SlackSingleton
{
    /// <summary>Returns the number of columns removed.</summary>
    public static int Apply(Workspace work)
    {
        int before = work.Removals;
        for (int column = 0; column < work.Columns.Length; column++)
        {
            ref ColumnState state = ref work.Columns[column];
            if (state.Count != 1 || state.Cost != 0 || !state.IsOpen)
                continue;
            Entry entry = Workspace.FirstOf(work.Column(column));
            if (!work.CanAfford(work.Rows[entry.Row].Count))
                continue;
            Record(work, entry);
            work.RemoveColumn(column);
            work.SetRowBounds(entry.Row, work.Rows[entry.Row].Bounds - entry.Value * state.Bounds);
        }
        return work.Removals - before;
    }

    /// <summary>Has postsolve move a column without cost just far enough to satisfy a row.</summary>
    public static void Record(Workspace work, Entry entry) => work.Journal.Add(new Step
    {
        Kind = StepKind.Slack,
        Row = entry.Row,
        Column = entry.Column,
        Pivot = entry.Value,
        ColumnBounds = work.Columns[entry.Column].Bounds,
        PartnerBounds = work.Rows[entry.Row].Bounds,
        RowTerms = work.Journal.SaveRow(work, entry.Row, except: entry.Column),
    });

    /// <summary>
    /// Any feasible value will do: what it adds to the row's share of the gap, it takes from its own.
    /// </summary>
    public static void Undo(in Step step, Postsolve point)
    {
        Interval room = point.Bounds(step.PartnerBounds) - Interval.Point(point.Dot(step.RowTerms, point.X));
        point.X[step.Column] = point.Bounds(step.ColumnBounds).Clamp((room / step.Pivot).Clamp(point.X[step.Column]));
        point.Z[step.Column] = -step.Pivot * point.Y[step.Row];
    }
}
