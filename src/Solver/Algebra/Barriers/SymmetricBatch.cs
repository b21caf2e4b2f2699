using System.Runtime.CompilerServices;
using Coppice.Kernels;

namespace Coppice.Barriers;

/// <summary>The Jordan algebra of a symmetric cone, at a scaled point λ.</summary>
internal interface IJordanAlgebra
{
    /// <summary>On the central path, x∘z is μ times this multiple of the identity.</summary>
    double Unit { get; }

    /// <summary>Writes the Nesterov–Todd scaling G, its inverse, and λ = G⁻¹·x = Gᵀ·z.</summary>
    void Scale(
        ReadOnlySpan<double> x, ReadOnlySpan<double> z, Span<double> factor, Span<double> inverse, Span<double> lambda);

    /// <summary>result = u∘v.</summary>
    void Multiply(ReadOnlySpan<double> u, ReadOnlySpan<double> v, Span<double> result);

    /// <summary>Solves λ∘result = v.</summary>
    void Divide(ReadOnlySpan<double> lambda, ReadOnlySpan<double> v, Span<double> result);

    /// <summary>v += multiple·identity.</summary>
    void AddIdentity(Span<double> v, double multiple);

    /// <summary>Replaces v by what <see cref="Aim.Push"/> adds to each of its eigenvalues.</summary>
    void Push(Span<double> v, in Aim aim);

    /// <summary>Moves a point that rounding has left on the boundary back inside, by a few rounding errors.</summary>
    void Retreat(Span<double> v);
}

/// <summary>
/// Self-dual cones under the Nesterov–Todd scaling. In the scaled space, where both x and z are λ, the complementarity
/// of a block reads like that of a scalar: λ∘(dx + dz) = target.
/// </summary>
internal sealed class SymmetricBatch<TBarrier, TAlgebra> : BarrierBatch<TBarrier>
    where TBarrier : struct, IBarrier
    where TAlgebra : struct, IJordanAlgebra
{
    private readonly double[] _inverses, _lambdas;
    private readonly TAlgebra _algebra;

    public SymmetricBatch(SetRange range, TAlgebra algebra)
        : base(range) =>
        (_algebra, _inverses, _lambdas) = (algebra, new double[Blocks * Size * Size], new double[Blocks * Size]);

    public override void Survey(Point point, ref Tally tally)
    {
        // x + t·centre is inside just when centre + x/t is.
        Span<double> centre = stackalloc double[Size];
        for (int b = 0; b < Blocks; b++)
        {
            Span<double> x = Of(point.X, b), z = Of(point.Z, b);
            Barriers[b].InteriorPoint(centre);
            Note(ref tally.PrimalRate, Barriers[b].StepToBoundary(centre, x, Limit(tally.PrimalRate)));
            Note(ref tally.DualRate, Barriers[b].StepToBoundary(centre, z, Limit(tally.DualRate)));
            tally.PrimalChange += Small.Dot(centre, x);
            tally.DualChange += Small.Dot(centre, z);
            tally.Products += Small.Dot(x, z);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Scale(Point point, in Regularisation regularisation, double[] weights)
    {
        for (int b = 0; b < Blocks; b++)
            _algebra.Scale(Of(point.X, b), Of(point.Z, b), FactorOf(b), InverseOf(b), LambdaOf(b));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Settle(Point point)
    {
        for (int b = 0; b < Blocks; b++)
        {
            _algebra.Retreat(Of(point.X, b));
            _algebra.Retreat(Of(point.Z, b));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Measure(Point point, Point direction, ref Tally tally)
    {
        for (int b = 0; b < Blocks; b++)
        {
            ref var barrier = ref Barriers[b];
            Note(ref tally.PrimalRate,
                barrier.StepToBoundary(Of(point.X, b), Of(direction.X, b), Limit(tally.PrimalRate)));
            Note(ref tally.DualRate, barrier.StepToBoundary(Of(point.Z, b), Of(direction.Z, b), Limit(tally.DualRate)));
        }
        MeasureProducts(point, direction, ref tally);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SetTargets(in Aim aim, Point point, Point last, Point next)
    {
        All(next.X).Clear();
        Span<double> dx = stackalloc double[Size], dz = stackalloc double[Size], sum = stackalloc double[Size];
        Span<double> product = stackalloc double[Size], scaled = stackalloc double[Size];
        for (int b = 0; b < Blocks && aim.Kind != AimKind.Affine; b++)
        {
            var lambda = LambdaOf(b);
            Small.Multiply(InverseOf(b), Of(last.X, b), dx);
            Small.MultiplyTransposed(FactorOf(b), Of(last.Z, b), dz);
            if (aim.Kind == AimKind.Corrector)
            {
                Small.Combine(-1, dx, -aim.Growth, lambda, dx);
                Small.Combine(1, dz, aim.Growth, lambda, dz);
                _algebra.Multiply(dx, dz, product);
                _algebra.AddIdentity(product, _algebra.Unit * aim.Level);
                _algebra.Divide(lambda, product, scaled);
            }
            else
            {
                Small.Combine(1, dx, 1, dz, sum);
                Small.Combine(1, lambda, aim.PrimalStep, dx, dx);
                Small.Combine(1, lambda, aim.DualStep, dz, dz);
                _algebra.Multiply(dx, dz, product);
                _algebra.Push(product, aim);
                _algebra.Divide(lambda, product, scaled);
                Small.Combine(1, scaled, 1, sum, scaled);
            }
            Small.MultiplyTransposed(InverseOf(b), scaled, Of(next.X, b));
        }
        Vectors.AddScaled(All(next.X), aim.Products, All(point.Z));
    }

    private Span<double> InverseOf(int block) => _inverses.AsSpan(block * Size * Size, Size * Size);

    private Span<double> LambdaOf(int block) => _lambdas.AsSpan(block * Size, Size);
}
