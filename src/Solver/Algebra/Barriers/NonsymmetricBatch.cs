using System.Runtime.CompilerServices;
using Coppice.Kernels;
using Coppice.Modeling;

namespace Coppice.Barriers;

/// <summary>
/// Exponential and power cones, under the primal-dual scaling and third-order corrector of Dahl and Andersen.
/// </summary>
/// <remarks>
/// With the shadows z̃ = −∇φ(x) and x̃ = −∇φ*(z), the scaling maps z to x and z̃ to x̃. In three dimensions that leaves
/// one direction, r = z × z̃, along which it follows the barrier. So its factor can be written down:
/// G = [x/√(x·z), δx/√(δx·δz), r/√(μ·rᵀ∇²φ·r)], where δx = x − μ·x̃ and δz = z − μ·z̃.
/// </remarks>
internal sealed class NonsymmetricBatch<TCone>(SetRange range) : BarrierBatch<TCone>(range)
    where TCone : struct, INonsymmetricCone
{
    /// <summary>The neighbourhood of the path: no block's harmonic mean product is this far below μ.</summary>
    private const double Neighbourhood = 30;

    /// <summary>
    /// Closer to the path than this, δx and δz are rounding errors, and the barrier's Hessian serves.
    /// </summary>
    private const double Central = 1e-4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Scale(Point point, in Regularisation regularisation, double[] weights)
    {
        Span<double> xShadow = stackalloc double[3], zShadow = stackalloc double[3], normal = stackalloc double[3];
        for (int b = 0; b < Blocks; b++)
        {
            Span<double> x = Of(point.X, b), z = Of(point.Z, b), factor = FactorOf(b);
            double mu = Small.Dot(x, z) / 3;
            Barriers[b].Gradient(x, zShadow);
            Barriers[b].ConjugatePoint(z, xShadow);
            Small.Combine(1, x, -mu, xShadow, xShadow);
            Small.Combine(1, z, mu, zShadow, zShadow);
            for (int i = 0; i < 3; i++)
                normal[i] = z[(i + 1) % 3] * zShadow[(i + 2) % 3] - z[(i + 2) % 3] * zShadow[(i + 1) % 3];
            double offCentre = Small.Dot(xShadow, zShadow), across = mu * Barriers[b].HessianForm(x, normal);
            if (offCentre > Central * mu && across > 0)
            {
                for (int i = 0; i < 3; i++)
                {
                    factor[3 * i] = x[i] / Math.Sqrt(3 * mu);
                    factor[3 * i + 1] = xShadow[i] / Math.Sqrt(offCentre);
                    factor[3 * i + 2] = normal[i] / Math.Sqrt(across);
                }
            }
            else
            {
                Barriers[b].InverseFactor(x, factor);
                Small.Combine(1 / Math.Sqrt(mu), factor, 0, factor, factor);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Measure(Point point, Point direction, ref Tally tally)
    {
        for (int b = 0; b < Blocks; b++)
        {
            ref var cone = ref Barriers[b];
            Note(
                ref tally.PrimalRate, cone.StepToBoundary(Of(point.X, b), Of(direction.X, b), Limit(tally.PrimalRate)));
            Note(
                ref tally.DualRate, cone.DualStepToBoundary(Of(point.Z, b), Of(direction.Z, b), Limit(tally.DualRate)));
        }
        MeasureProducts(point, direction, ref tally);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Proximity(Point point, Point direction, double step, double mu)
    {
        Span<double> x = stackalloc double[3], z = stackalloc double[3];
        Span<double> gradient = stackalloc double[3], shadow = stackalloc double[3];
        double worst = 0;
        for (int b = 0; b < Blocks; b++)
        {
            Small.Combine(1, Of(point.X, b), step, Of(direction.X, b), x);
            Small.Combine(1, Of(point.Z, b), step, Of(direction.Z, b), z);
            if (!Barriers[b].Contains(x) || !Barriers[b].DualContains(z))
                return double.PositiveInfinity;
            Barriers[b].Gradient(x, gradient);
            Barriers[b].ConjugatePoint(z, shadow);
            worst = Math.Max(worst, -mu * Small.Dot(gradient, shadow) / (3 * Neighbourhood));
        }
        return worst;
    }

    /// <summary>The corrector's term is ½·φ‴[dx, ∇²φ⁻¹·dz], which for a scalar is −dx·dz/x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SetTargets(in Aim aim, Point point, Point last, Point next)
    {
        All(next.X).Clear();
        Span<double> dx = stackalloc double[3], dz = stackalloc double[3];
        Span<double> work = stackalloc double[3], factor = stackalloc double[9];
        for (int b = 0; b < Blocks && aim.Kind == AimKind.Corrector; b++)
        {
            Span<double> x = Of(point.X, b), target = Of(next.X, b);
            Small.Combine(1, Of(last.X, b), aim.Growth, x, dx);
            Small.Combine(1, Of(last.Z, b), aim.Growth, Of(point.Z, b), dz);
            Barriers[b].InverseFactor(x, factor);
            Small.MultiplyTransposed(factor, dz, work);
            Small.Multiply(factor, work, dz);
            Barriers[b].ThirdDerivative(x, dx, dz, target);
            Barriers[b].Gradient(x, work);
            Small.Combine(0.5, target, -aim.Level, work, target);
        }
        Vectors.AddScaled(All(next.X), aim.Products, All(point.Z));
    }
}
