namespace Coppice.Tests.Solving.Awkward;

/// <summary>
/// Holds a solver's claim against exact arithmetic. A claim is wrong only if no change of the data by the
/// tolerance explains it, so a model on the border between two statuses may get either.
/// </summary>
internal static class Judge
{
    public const double Tolerance = 1e-8;

    /// <summary>Sums of doubles are trusted to this share of their terms.</summary>
    private const double Rounding = 1e-15;

    public static bool IsClaim(SolveStatus status) =>
        status is SolveStatus.Optimal or SolveStatus.Infeasible or SolveStatus.Unbounded;

    /// <summary>Whether some point misses each row by at most a tenth of what a solve must let pass.</summary>
    public static bool IsNearlyFeasible(DenseLp lp) => ExactSimplex.Solve(
        lp.Widened((_, side) => 0.1 * Tolerance * (1 + Math.Min(Math.Abs(side), 100))) with
        {
            Cost = new double[lp.Columns],
        }).Status == SolveStatus.Optimal;

    /// <summary>Why an answer is wrong; or null if it is right, or claims nothing.</summary>
    /// <param name="lp">The model.</param>
    /// <param name="exact">The answer of <see cref="ExactSimplex"/>.</param>
    /// <param name="status">The solver's status.</param>
    /// <param name="objective">Its objective, if it claims an optimum.</param>
    /// <param name="x">Its point if it says optimal, and its ray if it says unbounded.</param>
    public static string? Fault(DenseLp lp, ExactAnswer exact, SolveStatus status, double objective, double[] x) =>
        status switch
        {
            SolveStatus.Optimal => PointFault(lp, objective, x) ?? OptimumFault(lp, exact, objective, x),
            SolveStatus.Infeasible when IsNearlyFeasible(lp) => "infeasible, but a point is within the tolerance",
            SolveStatus.Unbounded when !IsRay(lp, x) => $"unbounded, but not along its ray; it is {exact.Status}",
            SolveStatus.Unbounded when Loosest(lp, exact).Status == SolveStatus.Infeasible =>
                "unbounded, but no point is within the tolerance",
            _ => null,
        };

    /// <summary>Whether the cost falls along a direction that no limit stops, up to each row's own terms.</summary>
    private static bool IsRay(DenseLp lp, double[] ray)
    {
        return OrdinaryLp.Dot(lp.Cost, ray) < 0
            && lp.Bounds.Zip(ray, (bounds, rate) => Allows(bounds, rate, 0)).All(free => free)
            && lp.Sides.Zip(lp.Matrix, (sides, row) => Allows(sides, OrdinaryLp.Dot(row, ray), LargestTerm(row, ray)))
                .All(free => free);

        static bool Allows(Limits limits, double rate, double term) =>
            Math.Abs(rate) <= Tolerance * term || double.IsInfinity(rate > 0 ? limits.Upper : limits.Lower);
    }

    private static string? PointFault(DenseLp lp, double objective, double[] x)
    {
        for (int j = 0; j < lp.Columns; j++)
        {
            if (!Holds(lp.Bounds[j], x[j], 0))
                return $"optimal, but x{j} = {x[j]} is outside its bounds";
        }
        for (int i = 0; i < lp.Rows; i++)
        {
            if (!Holds(lp.Sides[i], OrdinaryLp.Dot(lp.Matrix[i], x), LargestTerm(lp.Matrix[i], x)))
                return $"optimal, but r{i} = {OrdinaryLp.Dot(lp.Matrix[i], x)} is outside its sides";
        }
        return Holds(new Limits(objective, objective), OrdinaryLp.Dot(lp.Cost, x), LargestTerm(lp.Cost, x))
            ? null
            : $"optimal at {objective}, but its point costs {OrdinaryLp.Dot(lp.Cost, x)}";

        static bool Holds(Limits limits, double value, double term) =>
            value >= limits.Lower - Room(limits.Lower, term) && value <= limits.Upper + Room(limits.Upper, term);
    }

    private static string? OptimumFault(DenseLp lp, ExactAnswer exact, double objective, double[] x)
    {
        double gap = Room(objective, 0);
        if (Math.Abs(objective - exact.Objective) <= gap)
            return null;
        double least = Loosest(lp, exact).Objective;
        double most = Dearest(exact.Status == SolveStatus.Infeasible ? Admitting(lp, x) : lp).Objective;
        return objective >= least - gap && objective <= most + gap ? null
            : $"optimal at {objective}, but the model is {exact.Status} at {exact.Objective}, "
                + $"and the tolerance explains only {least} to {most}";
    }

    /// <summary>
    /// The optimum with every row widened by the tolerance. Terms are those of the exact method's point, so that a
    /// solver gains no room by going far out.
    /// </summary>
    private static ExactAnswer Loosest(DenseLp lp, ExactAnswer exact) =>
        ExactSimplex.Solve(lp.Widened((i, side) => Room(side, LargestTerm(lp.Matrix[i], exact.X))));

    /// <summary>
    /// The least of c·x + τ‖x‖₁, which no optimum exceeds whose costs are within τ of c. Each column is split into its
    /// positive and negative parts.
    /// </summary>
    private static ExactAnswer Dearest(DenseLp lp)
    {
        double tau = Room(lp.Cost.Max(Math.Abs), 0);
        return ExactSimplex.Solve(new DenseLp(
            [.. lp.Cost.Select(cost => tau + cost), .. lp.Cost.Select(cost => tau - cost)],
            [
                .. lp.Bounds.Select(bounds => new Limits(Math.Max(bounds.Lower, 0), Math.Max(bounds.Upper, 0))),
                .. lp.Bounds.Select(bounds => new Limits(Math.Max(-bounds.Upper, 0), Math.Max(-bounds.Lower, 0))),
            ],
            [.. lp.Matrix.Select(row => row.Concat(row.Select(entry => -entry)).ToArray())], lp.Sides));
    }

    /// <summary>The model with its limits moved just far enough to make a point feasible.</summary>
    private static DenseLp Admitting(DenseLp lp, double[] x)
    {
        return lp with
        {
            Bounds = [.. lp.Bounds.Zip(x, (bounds, value) => Including(bounds, value, 0))],
            Sides = [.. lp.Sides.Zip(lp.Matrix, (sides, row) =>
                Including(sides, OrdinaryLp.Dot(row, x), Rounding * lp.Columns * LargestTerm(row, x)))],
        };

        static Limits Including(Limits limits, double value, double doubt) =>
            new(Math.Min(limits.Lower, value - doubt), Math.Max(limits.Upper, value + doubt));
    }

    private static double Room(double limit, double term) => Tolerance * (1 + Math.Max(Math.Abs(limit), term));

    private static double LargestTerm(double[] row, double[] x) => row.Zip(x, (a, value) => Math.Abs(a * value)).Max();
}
