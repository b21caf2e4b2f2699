using System.Numerics;
using System.Runtime.CompilerServices;

namespace Coppice.Barriers;

/// <summary>The scalars that parts reduce, about a point or a direction. Each operation fills those it knows.</summary>
internal struct Tally
{
    /// <summary>Σ xz + wv.</summary>
    public double Products;

    /// <summary>For a direction, Σ z·dx + v·dw.</summary>
    public double PrimalChange;

    /// <summary>For a direction, Σ x·dz + w·dv.</summary>
    public double DualChange;

    /// <summary>c·x.</summary>
    public double Cost;

    /// <summary>b·y − u·v.</summary>
    public double Bound;

    /// <summary>xᵀQx, or xᵀQ·dx for a direction.</summary>
    public double Curvature;

    /// <summary>The barrier parameter ν.</summary>
    public double Degree;

    /// <summary>
    /// The inverse of the longest primal step inside the domain; at the start, the deepest violation.
    /// </summary>
    public double PrimalRate;

    /// <summary>The same for the dual.</summary>
    public double DualRate;

    /// <summary>The largest primal residual.</summary>
    public double PrimalNorm;

    /// <summary>The largest dual residual.</summary>
    public double DualNorm;

    /// <summary>How far the primal residual is from what the last step should have left.</summary>
    public double PrimalDrift;

    /// <summary>The same for the dual residual.</summary>
    public double DualDrift;

    /// <summary>How far the worst block is from the central path; one is the edge of its neighbourhood.</summary>
    public double Proximity;

    /// <summary>Counts a slack and its multiplier at the start, where either may still be negative.</summary>
    public void Survey(double slack, double dual)
    {
        PrimalRate = double.MaxNative(PrimalRate, -slack);
        DualRate = double.MaxNative(DualRate, -dual);
        PrimalChange += slack;
        DualChange += dual;
        Products += slack * dual;
    }

    /// <summary>
    /// Counts how far slacks w and multipliers v may follow a direction, and how it changes their products.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(
        ReadOnlySpan<double> w, ReadOnlySpan<double> v, ReadOnlySpan<double> dw, ReadOnlySpan<double> dv)
    {
        Vector<double> primalRate = default, dualRate = default, primal = default, dual = default, products = default;
        for (int k = 0; k < w.Length; k += Vector<double>.Count)
        {
            Vector<double> slack = Load(w[k..], 1), multiplier = Load(v[k..], 1);
            Vector<double> slackStep = Load(dw[k..], 0), multiplierStep = Load(dv[k..], 0);
            var inverse = -Vector<double>.One / (slack * multiplier);
            primalRate = Vector.MaxNative(primalRate, multiplier * slackStep * inverse);
            dualRate = Vector.MaxNative(dualRate, slack * multiplierStep * inverse);
            primal += multiplier * slackStep;
            dual += slack * multiplierStep;
            products += slackStep * multiplierStep;
        }
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            (PrimalRate, DualRate) = (Math.Max(PrimalRate, primalRate[lane]), Math.Max(DualRate, dualRate[lane]));
        PrimalChange += Vector.Sum(primal);
        DualChange += Vector.Sum(dual);
        Products += Vector.Sum(products);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector<double> Load(ReadOnlySpan<double> values, double padding) =>
            values.Length >= Vector<double>.Count ? Vector.Create(values) : Padded(values, padding);

        static Vector<double> Padded(ReadOnlySpan<double> values, double padding)
        {
            Span<double> lanes = stackalloc double[Vector<double>.Count];
            lanes.Fill(padding);
            values.CopyTo(lanes);
            return Vector.Create<double>(lanes);
        }
    }

    public void Add(in Tally other)
    {
        Products += other.Products;
        PrimalChange += other.PrimalChange;
        DualChange += other.DualChange;
        Cost += other.Cost;
        Bound += other.Bound;
        Curvature += other.Curvature;
        Degree += other.Degree;
        PrimalRate = Math.Max(PrimalRate, other.PrimalRate);
        DualRate = Math.Max(DualRate, other.DualRate);
        Proximity = Math.Max(Proximity, other.Proximity);
        PrimalNorm = Math.Max(PrimalNorm, other.PrimalNorm);
        DualNorm = Math.Max(DualNorm, other.DualNorm);
        PrimalDrift = Math.Max(PrimalDrift, other.PrimalDrift);
        DualDrift = Math.Max(DualDrift, other.DualDrift);
    }
}
