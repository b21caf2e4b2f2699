using Coppice.Kernels;

namespace Coppice.Barriers;

/// <summary>
/// Sets that are known by their barrier alone. With no dual cone to stay in, a block has a level μ of its own in
/// place of a product, is scaled by μ·∇²φ, and must stay close to z = −μ·∇φ(x). Then z·x is within about ν·μ of its
/// least value over the set, which is the block's share of the gap.
/// </summary>
internal sealed class PrimalBatch<TBarrier>(SetRange range) : BarrierBatch<TBarrier>(range)
    where TBarrier : struct, IBarrier
{
    /// <summary>The largest ‖z/μ + ∇φ‖ in the local norm. The bound on the gap needs less than one.</summary>
    private const double Neighbourhood = 0.8;

    private readonly int _firstLevel = range.FirstLevel;

    /// <summary>
    /// These sets are no cones, so this goes to the barrier's interior point, at the level primal·dual.
    /// </summary>
    public override void Shift(Point point, double primal, double dual)
    {
        LevelsOf(point).Fill(primal * dual);
        for (int b = 0; b < Blocks; b++)
        {
            Span<double> x = Of(point.X, b), z = Of(point.Z, b);
            Barriers[b].InteriorPoint(x);
            Barriers[b].Gradient(x, z);
            Small.Combine(-primal * dual, z, 0, z, z);
        }
    }

    public override void Evaluate(Point point, ref Tally tally)
    {
        double gap = Weighted(LevelsOf(point));
        tally.Products += gap;
        tally.Bound += Vectors.Dot(All(point.X), All(point.Z)) - gap;
    }

    public override void Scale(Point point, in Regularisation regularisation, double[] weights)
    {
        for (int b = 0; b < Blocks; b++)
        {
            Barriers[b].InverseFactor(Of(point.X, b), FactorOf(b));
            Small.Combine(1 / Math.Sqrt(LevelsOf(point)[b]), FactorOf(b), 0, FactorOf(b), FactorOf(b));
        }
    }

    public override void Measure(Point point, Point direction, ref Tally tally)
    {
        for (int b = 0; b < Blocks; b++)
        {
            double step =
                Barriers[b].StepToBoundary(Of(point.X, b), Of(direction.X, b), Math.Min(2, Limit(tally.PrimalRate)));
            Note(ref tally.PrimalRate, step);
            tally.DualRate = Math.Max(tally.DualRate, -LevelsOf(direction)[b] / LevelsOf(point)[b]);
        }
        double change = Weighted(LevelsOf(direction));
        tally.DualChange += change;
        tally.Bound += Vectors.Dot(All(point.X), All(direction.Z)) + Vectors.Dot(All(point.Z), All(direction.X))
            - change;
    }

    public override double Proximity(Point point, Point direction, double step, double mu)
    {
        Span<double> x = stackalloc double[Size], z = stackalloc double[Size];
        double worst = 0;
        for (int b = 0; b < Blocks; b++)
        {
            Small.Combine(1, Of(point.X, b), step, Of(direction.X, b), x);
            Small.Combine(1, Of(point.Z, b), step, Of(direction.Z, b), z);
            if (!Barriers[b].Contains(x))
                return double.PositiveInfinity;
            var (level, distance) = Fit(b, x, z, LevelsOf(point)[b] + step * LevelsOf(direction)[b]);
            worst = Math.Max(worst, Math.Max(distance / Neighbourhood, mu / (100 * level)));
        }
        return worst;
    }

    public override void Settle(Point point)
    {
        for (int b = 0; b < Blocks; b++)
            LevelsOf(point)[b] = Fit(b, Of(point.X, b), Of(point.Z, b), LevelsOf(point)[b]).Level;
    }

    /// <summary>
    /// The level moves like a product of the embedding's pair. With it, z + μ·∇φ = 0 linearises to
    /// t = −(z + μ·∇φ) − dμ·∇φ.
    /// </summary>
    protected override void SetTargets(in Aim aim, Point point, Point last, Point next)
    {
        All(next.X).Clear();
        LevelsOf(next).Clear();
        Span<double> gradient = stackalloc double[Size];
        for (int b = 0; b < Blocks && aim.Products != 0; b++)
        {
            double level = LevelsOf(point)[b], change = aim.Products * level + aim.Level;
            Span<double> x = Of(point.X, b), target = Of(next.X, b);
            Barriers[b].Gradient(x, gradient);
            if (aim.Kind == AimKind.Corrector)
            {
                change -= aim.Growth * (LevelsOf(last)[b] + aim.Growth * level);
                Bend(b, x, gradient, Of(last.X, b), (level, LevelsOf(last)[b]), target);
            }
            LevelsOf(next)[b] = change;
            for (int i = 0; i < Size; i++)
                target[i] -= Of(point.Z, b)[i] + (level + change) * gradient[i];
        }
    }

    /// <summary>
    /// The corrector's term −½·μ·φ‴[dx, dx] − dμ·∇²φ·dx, from differences of the gradient. Self-concordance says how
    /// long they may be: a small part of one in the local norm.
    /// </summary>
    private void Bend(int block, ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, ReadOnlySpan<double> dx,
        (double Value, double Change) level, Span<double> result)
    {
        Span<double> ahead = stackalloc double[Size], behind = stackalloc double[Size];
        Span<double> probe = stackalloc double[Size], hessian = stackalloc double[Size * Size];
        Barriers[block].Hessian(x, hessian);
        Small.Multiply(hessian, dx, probe);
        double length = Math.Sqrt(Math.Max(Small.Dot(probe, dx), 1e-6)), h = 0.05 / length;
        Small.Combine(1, x, h, dx, probe);
        Barriers[block].Gradient(probe, ahead);
        Small.Combine(1, x, -h, dx, probe);
        Barriers[block].Gradient(probe, behind);

        // A predictor that leaves the set by far says little about the path.
        double trust = Math.Min(1, 2 * Barriers[block].Nu / (length * length));
        for (int i = 0; i < Size; i++)
        {
            double term = level.Value * (ahead[i] - 2 * gradient[i] + behind[i]) / (2 * h * h)
                + level.Change * (ahead[i] - behind[i]) / (2 * h);
            result[i] = double.IsFinite(term) ? -trust * term : 0;
        }
    }

    /// <summary>The level near a given one at which a block is closest to its path, and the distance there.</summary>
    private (double Level, double Distance) Fit(int block, ReadOnlySpan<double> x, ReadOnlySpan<double> z, double level)
    {
        const double Inertia = 0.01;
        Span<double> factor = stackalloc double[Size * Size], gradient = stackalloc double[Size];
        Span<double> g = stackalloc double[Size], s = stackalloc double[Size];
        Barriers[block].InverseFactor(x, factor);
        Barriers[block].Gradient(x, gradient);
        Small.MultiplyTransposed(factor, gradient, g);
        Small.MultiplyTransposed(factor, z, s);
        double ratio = (Inertia - Small.Dot(s, g) / level) / (Inertia + Small.Dot(s, s) / (level * level));
        level /= Math.Clamp(ratio, 0.1, 10);
        Small.Combine(1 / level, s, 1, g, s);
        return (level, Math.Sqrt(Small.Dot(s, s)));
    }

    private Span<double> LevelsOf(Point point) => point.Levels.AsSpan(_firstLevel, Blocks);

    private double Weighted(ReadOnlySpan<double> levels)
    {
        double sum = 0;
        for (int b = 0; b < Blocks; b++)
            sum += Barriers[b].Nu * levels[b];
        return sum;
    }
}
