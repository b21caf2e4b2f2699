namespace Coppice.Presolve.Rules;

/// <summary>
/// Adds a multiple of a short equation to a row that has all of its columns, so that at least one entry cancels. What
/// is left is often redundant, or a plain bound: output below a limit, say, once it is known as a sum of segments.
/// </summary>
/// <remarks>Depends on right-hand sides. Changes entries, so what it leaves is no submatrix.</remarks>
internal static class Sparsify
{
    private const int LongestEquation = 12;

    /// <summary>A larger multiple would magnify the equation's residual in the row.</summary>
    private const double LargestMultiple = 1e3;

    public static void Apply(Workspace work)
    {
        Span<Entry> equation = stackalloc Entry[LongestEquation];
        List<int> candidates = [];
        for (int row = 0; row < work.Rows.Length; row++)
        {
            ref RowState state = ref work.Rows[row];
            if (state.Removed || state.Count is < 2 or > LongestEquation || !state.Bounds.IsPoint)
                continue;
            int length = 0, rarest = Workspace.FirstOf(work.Row(row)).Column;
            foreach (ref Entry entry in work.Row(row))
            {
                equation[length++] = entry;
                rarest = work.Columns[entry.Column].Count < work.Columns[rarest].Count ? entry.Column : rarest;
            }
            if (work.Columns[rarest].Count > Workspace.Short)
                continue;

            candidates.Clear();
            foreach (ref Entry entry in work.Column(rarest))
            {
                if (entry.Row != row && work.Rows[entry.Row].Count >= length
                    && work.Rows[entry.Row].Count <= Workspace.Short)
                    candidates.Add(entry.Row);
            }
            foreach (int other in candidates)
                TryCancel(work, equation[..length], other);
        }
    }

    /// <summary>The row's dual was also that of the multiple of the equation. No reduced cost changes.</summary>
    public static void Undo(in Step step, Postsolve point) => point.Y[step.Kept] += step.Pivot * point.Y[step.Row];

    private static void TryCancel(Workspace work, ReadOnlySpan<Entry> equation, int row)
    {
        Span<int> places = stackalloc int[LongestEquation];
        for (int k = 0; k < equation.Length; k++)
        {
            if ((places[k] = work.Find(row, equation[k].Column)) == Entry.None)
                return;
        }
        if (BestMultiple(work, equation, places) is not { } multiple)
            return;

        int source = equation[0].Row;
        work.Journal.Add(new Step { Kind = StepKind.Sparsify, Row = row, Kept = source, Pivot = multiple });
        work.Rows[row].Shift(-multiple * work.Rows[source].Bounds.Lower);
        work.Rows[row].Shifted += Math.Abs(multiple) * work.Rows[source].Shifted;
        for (int k = 0; k < equation.Length; k++)
        {
            double value = Tolerances.Sum(work.EntryAt(places[k]).Value, multiple * equation[k].Value);
            work.Delete(ref work.EntryAt(places[k]));
            if (value != 0)
                work.Insert(row, equation[k].Column, value);
        }
        work.SetRowBounds(row, work.Rows[row].Bounds);
    }

    /// <summary>The multiple that cancels the entries of the longest columns, and spoils no other's digits.</summary>
    private static double? BestMultiple(Workspace work, ReadOnlySpan<Entry> equation, ReadOnlySpan<int> places)
    {
        (double? best, long bestGain) = (null, 0);
        for (int pivot = 0; pivot < equation.Length; pivot++)
        {
            double multiple = -work.EntryAt(places[pivot]).Value / equation[pivot].Value;
            bool sound = Math.Abs(multiple) * work.Rows[equation[0].Row].Largest
                <= LargestMultiple * work.Rows[work.EntryAt(places[0]).Row].Largest
                    && Math.Abs(multiple) <= LargestMultiple;
            long gain = 0;
            for (int k = 0; k < equation.Length && sound; k++)
            {
                double old = work.EntryAt(places[k]).Value, value = Tolerances.Sum(old, multiple * equation[k].Value);
                sound = value == 0 || Math.Abs(value) >= Tolerances.Cancellation * Math.Abs(old);
                gain += value == 0 ? work.Columns[equation[k].Column].Count : 0;
            }
            if (sound && gain > bestGain)
                (best, bestGain) = (multiple, gain);
        }
        return best;
    }
}
