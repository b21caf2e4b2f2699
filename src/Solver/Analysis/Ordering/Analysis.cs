using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>Finds a model's separator tree from its pattern alone. The result never depends on the threads.</summary>
internal static class Analysis
{
    /// <summary>
    /// Kept nodes cost stability, so a plan with fewer of them wins even at this multiple of the work.
    /// </summary>
    private const double PriceOfKeeping = 1.5;

    /// <exception cref="InsufficientMemoryException">The factor's indices do not fit in an array.</exception>
    public static SeparatorTree Run(ColumnPattern pattern, AnalysisSettings settings, Workers workers)
    {
        var (system, order) = Choose(pattern, settings, workers);
        return FrontLayout.Build(pattern, system, order, workers);
    }

    /// <summary>The tree from a shelf, if there is one, and otherwise a new one.</summary>
    public static (SeparatorTree Tree, bool Reused) Analyse(
        this TreeShelf? shelf, ColumnPattern pattern, AnalysisSettings settings, Workers workers) =>
        shelf?.Cache.Find(shelf.Owner, pattern, settings, workers) ?? (Run(pattern, settings, workers), false);

    /// <summary>The ordering, without the symbolic analysis that follows it.</summary>
    public static (ConstraintGraph System, CutTree Order) Choose(
        ColumnPattern pattern, AnalysisSettings settings, Workers workers)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.Subtrees ?? 1, 1, nameof(settings));
        workers.Cancellation.ThrowIfCancellationRequested();
        ColumnPlan[] plans = DenseColumns.Plans(pattern);
        Candidate best = Order(pattern, plans[0], double.PositiveInfinity, settings, workers);
        double limit = PriceOfKeeping * best.Cycles;
        foreach (ColumnPlan plan in plans.AsSpan(1))
        {
            if (plan.LeastCycles > limit)
                continue;
            Candidate candidate = Order(pattern, plan, limit, settings, workers);
            if (candidate.Cycles <= limit)
                (best, limit) = (candidate, Math.Min(limit, PriceOfKeeping * candidate.Cycles));
        }
        return (best.System, best.Order);
    }

    private static Candidate Order(
        ColumnPattern pattern, ColumnPlan plan, double limit, AnalysisSettings settings, Workers workers)
    {
        var system = ConstraintGraph.Build(pattern, plan, workers.Cancellation);
        return new Candidate(system, new OrderSearch(system, limit, settings, workers).Run());
    }

    private sealed record Candidate(ConstraintGraph System, CutTree Order)
    {
        public double Cycles => Order.Cut.TotalCycles;
    }
}
