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
    public double Stray;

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
        Stray = Math.Max(Stray, other.Stray);
        PrimalNorm = Math.Max(PrimalNorm, other.PrimalNorm);
        DualNorm = Math.Max(DualNorm, other.DualNorm);
        PrimalDrift = Math.Max(PrimalDrift, other.PrimalDrift);
        DualDrift = Math.Max(DualDrift, other.DualDrift);
    }
}
