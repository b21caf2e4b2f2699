using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>Finds a model's separator tree from its pattern alone. The result never depends on the threads.</summary>
internal static class Analysis
{
    /// <summary>
    /// Kept nodes cost stability, so a plan with fewer of them wins even at this multiple of the work.
    /// </summary>
    private const double PriceOfKeeping = 1.5;

    /// <summary>
    /// Each such plan takes an ordering of its own. That is spent on models up to this many rows, and where the kept
    /// columns are over this share of the rows. Elsewhere it could save far less than it costs.
    /// </summary>
    private const double SmallModel = 10_000, ManyKept = 0.1;

    /// <summary>A joint order needs more iterative refinement, so it must predict this many times less work.</summary>
    private const double PriceOfJoining = 1.2;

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
        OrderSearch best = Search(plans[0]);
        OrderSearch? joint = null;
        workers.Invoke(best.Start, () => joint = best.MayGainFromJointOrder(pattern) ? SearchJointly() : null);

        double limit = PriceOfKeeping * Math.Min(best.Cycles, joint?.Cycles ?? double.PositiveInfinity);
        bool compare = pattern.Rows <= SmallModel || best.System.KeptBlocks.Length > pattern.Rows * ManyKept;
        foreach (ColumnPlan plan in compare ? plans.AsSpan(1) : [])
        {
            if (plan.LeastCycles > limit || DenseColumns.LeastFactorCycles(pattern, plan) > limit
                || joint?.Cycles * PriceOfKeeping < best.Cycles)
            {
                continue;
            }
            OrderSearch candidate = Search(plan);
            candidate.Start();
            if (candidate.Cycles <= limit)
                (best, limit) = (candidate, Math.Min(limit, PriceOfKeeping * candidate.Cycles));
        }
        if (joint is not null && joint.Cycles * PriceOfJoining < best.Cycles)
            best = joint;
        return (best.System, best.Finish());

        OrderSearch Search(ColumnPlan plan) =>
            new(ConstraintGraph.Build(pattern, plan, workers.Cancellation), settings, workers);

        OrderSearch SearchJointly()
        {
            var (system, order) = JointOrdering.Find(pattern, workers.Cancellation);
            return new OrderSearch(system, order, settings, workers);
        }
    }
}
