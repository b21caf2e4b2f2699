using Coppice.Presolve.Rules;

namespace Coppice.Presolve;

/// <summary>
/// Applies the rules to a workspace. Those about one row or column run from work lists, so a chain of reductions costs
/// only its length. Those that look at the whole matrix run in a few rounds between them.
/// </summary>
internal sealed class Reducer(Workspace work)
{
    public const int MaxRounds = 12;

    /// <summary>Another round is made only if the last one removed one in this many of the rows and columns.</summary>
    private const int WorthwhileShare = 100;

    private const PresolveRules ColumnMerges = PresolveRules.ParallelColumns | PresolveRules.SplitFreeColumns;

    private readonly Substitution _substitution = new(work);
    private int _visits, _slacks;

    /// <summary>The removals so far, but for slacks, which the barrier method would put back.</summary>
    public int Gain => work.Removals - _slacks;

    /// <summary>The rules that sweep the whole matrix and have found nothing so far.</summary>
    public PresolveRules IdleSweeps { get; private set; } =
        PresolveRules.DualBounds | ColumnMerges | PresolveRules.DuplicateRows | PresolveRules.Sparsify;

    public void Reduce(int rounds)
    {
        // Fixed columns go first, since they hide the true length of their rows from every other rule.
        for (int column = 0; column < work.Columns.Length; column++)
        {
            if (work.Columns[column].IsOpen)
                FixedColumn.Try(work, column);
        }
        for (int row = 0; row < work.Rows.Length; row++)
            VisitRow(row);
        Settle();

        for (int round = 0; round < rounds; round++)
        {
            int before = Gain;
            for (int column = 0; column < work.Columns.Length; column++)
            {
                work.PrefetchRowsAfter(column);
                VisitColumn(column);
                Settle();
            }
            Sweep(PresolveRules.DualBounds, DualBounds.Apply);
            Sweep(ColumnMerges, ParallelColumns.Apply);
            if (work.Allows(PresolveRules.SlackSingletons) && !work.Decided)
                _slacks += SlackSingleton.Apply(work);
            Settle();
            Sweep(PresolveRules.Sparsify, Sparsify.Apply);
            Sweep(PresolveRules.DuplicateRows, DuplicateRows.Apply);

            int left = work.Rows.Length + work.Columns.Length - work.Removals;
            if (work.Decided || Gain - before <= left / WorthwhileShare)
                return;
        }
    }

    private void Sweep(PresolveRules rules, Action<Workspace> apply)
    {
        work.Workers.Cancellation.ThrowIfCancellationRequested();
        if (!work.Allows(rules) || work.Decided)
            return;
        int before = work.Removals;
        apply(work);
        Settle();
        if (work.Removals > before)
            IdleSweeps &= ~rules;
    }

    /// <summary>
    /// Empties the work lists. A long column changes too often for that, and waits for the next round.
    /// </summary>
    private void Settle()
    {
        while (!work.Decided)
        {
            if (work.ChangedRows.TryTake(out int row))
                VisitRow(row);
            else if (!work.ChangedColumns.TryTake(out int column))
                return;
            else if (work.Columns[column].Count <= Workspace.Short || work.Columns[column].Bounds.IsPoint)
                VisitColumn(column);
        }
    }

    private void VisitRow(int row)
    {
        if (work.Rows[row].Removed || !Proceed())
            return;
        _ = EmptyRow.Try(work, row) || SingletonRow.Try(work, row) || ForcingRow.Try(work, row)
            || RedundantRow.Try(work, row) || DoubletonEquation.Try(work, _substitution, row);
    }

    private void VisitColumn(int column)
    {
        if (!work.Columns[column].IsOpen || !Proceed())
            return;
        _ = EmptyColumn.Try(work, column) || FixedColumn.Try(work, column) || DominatedColumn.Try(work, column)
            || FreeSingleton.Try(work, _substitution, column) || FreeColumn.Try(work, _substitution, column)
            || TightRow.Try(work, _substitution, column);
    }

    private bool Proceed()
    {
        if ((++_visits & 1023) == 0)
            work.Workers.Cancellation.ThrowIfCancellationRequested();
        return !work.Decided;
    }
}
