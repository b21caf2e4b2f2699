using System.Runtime.CompilerServices;
using Coppice.Kernels;
using Coppice.Modeling;

namespace Coppice.Barriers;

/// <summary>
/// What all sets share: each block is scaled by a factor G with H⁻¹ = G·Gᵀ, and its barrier's kernels are called
/// directly. Kinds differ in how they choose G, and in the target t of dz + H·dx = t.
/// </summary>
internal abstract class BarrierBatch<TBarrier> : SetBatch
    where TBarrier : struct, IBarrier
{
    /// <summary>No boundary farther than this many steps away matters.</summary>
    private const double LongestStep = 1e4;

    private readonly double[] _factors, _scratch;

    protected BarrierBatch(SetRange range)
        : base(range)
    {
        Barriers = [.. range.Sets.Select(set => ((BarrierSet<TBarrier>)set).Barrier)];
        Size = range.Dimension;
        _factors = new double[checked(Blocks * Size * Size)];
        _scratch = new double[Rows.MostRows * Size];
        Degree = Barriers.Sum(barrier => barrier.Nu);
    }

    public sealed override double Degree { get; }

    protected TBarrier[] Barriers { get; }

    /// <summary>The columns in a block.</summary>
    protected int Size { get; }

    public override void Shift(Point point, double primal, double dual)
    {
        Span<double> centre = stackalloc double[Size];
        for (int b = 0; b < Blocks; b++)
        {
            Barriers[b].InteriorPoint(centre);
            Small.Combine(1, Of(point.X, b), primal, centre, Of(point.X, b));
            Small.Combine(1, Of(point.Z, b), dual, centre, Of(point.Z, b));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void AddUpdates(int firstBlock, int endBlock, Span<double> front, int order)
    {
        for (int b = firstBlock; b < endBlock; b++)
        {
            var places = Rows.PlacesOf(b);
            var rows = Rows.Values.AsSpan(Rows.Start[b] * Size, places.Length * Size);
            Barriers[b].AddUpdate(FactorOf(b), rows, places, _scratch, front, order);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Condense(
        in Aim aim, Point point, Residual residual, double[] weights, Point last, Point next)
    {
        SetTargets(aim, point, last, next);
        Span<double> scaled = stackalloc double[Size];
        for (int b = 0; b < Blocks; b++)
        {
            Span<double> h = Of(next.X, b), owed = Of(next.Z, b), wanted = Of(residual.Dual, b);
            for (int i = 0; i < h.Length; i++)
                h[i] = (owed[i] = aim.DualShare * wanted[i]) - h[i];
            Small.MultiplyTransposed(FactorOf(b), h, scaled);
            Small.Multiply(FactorOf(b), scaled, h);
        }
    }

    /// <summary>dz comes from the dual equation, which then holds to rounding however ill-conditioned H is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Expand(Point point, double[] weights, double[] image, Point next)
    {
        Span<double> scaled = stackalloc double[Size], moved = stackalloc double[Size];
        for (int b = 0; b < Blocks; b++)
        {
            Span<double> dx = Of(next.X, b), dz = Of(next.Z, b), price = Of(image, b);
            Small.MultiplyTransposed(FactorOf(b), price, scaled);
            Small.Multiply(FactorOf(b), scaled, moved);
            for (int i = 0; i < dx.Length; i++)
                (dx[i], dz[i]) = (moved[i] - dx[i], dz[i] - price[i]);
        }
    }

    /// <summary>Stores each block's t in <c>next.X</c>.</summary>
    protected abstract void SetTargets(in Aim aim, Point point, Point last, Point next);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Span<double> Of(double[] vector, int block) => vector.AsSpan(First + block * Size, Size);

    protected Span<double> All(double[] vector) => vector.AsSpan(First, End - First);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Span<double> FactorOf(int block) => _factors.AsSpan(block * Size * Size, Size * Size);

    /// <summary>The longest step that is still of interest, given the fastest approach to a boundary so far.</summary>
    protected static double Limit(double rate) => 1 / Math.Max(rate, 1 / LongestStep);

    /// <summary>Raises a rate to that of a step which fell short of its limit.</summary>
    protected static void Note(ref double rate, double step)
    {
        if (!(step >= Limit(rate)))
            rate = 1 / step;
    }

    /// <summary>Tallies how a direction changes x·z, which for a cone is ν times its μ.</summary>
    protected void MeasureProducts(Point point, Point direction, ref Tally tally)
    {
        tally.PrimalChange += Vectors.Dot(All(point.Z), All(direction.X));
        tally.DualChange += Vectors.Dot(All(point.X), All(direction.Z));
        tally.Products += Vectors.Dot(All(direction.X), All(direction.Z));
    }
}
