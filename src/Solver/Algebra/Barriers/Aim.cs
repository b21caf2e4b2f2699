namespace Coppice.Barriers;

/// <summary>The three kinds of right-hand side for the linearised complementarity z·dx + x·dz.</summary>
internal enum AimKind
{
    /// <summary>Products·xz.</summary>
    Affine,

    /// <summary>Products·xz + Level − (dx + Growth·x)(dz + Growth·z), from the last direction.</summary>
    Corrector,

    /// <summary>
    /// What the last direction aimed at, plus what moves a trial point's products between Low and High.
    /// </summary>
    Centrality,
}

/// <summary>What a Newton direction is to achieve.</summary>
internal readonly record struct Aim
{
    public AimKind Kind { get; init; }

    /// <summary>The share of the primal residuals that a full step removes.</summary>
    public double PrimalShare { get; init; }

    /// <summary>The share of the dual residual that a full step removes.</summary>
    public double DualShare { get; init; }

    public double Products { get; init; }

    public double Level { get; init; }

    /// <summary>The last direction's dτ/τ in the homogeneous embedding.</summary>
    public double Growth { get; init; }

    /// <summary>The steps along the last direction that reach the trial point.</summary>
    public double PrimalStep { get; init; }

    public double DualStep { get; init; }

    public double Low { get; init; }

    public double High { get; init; }

    /// <summary>What brings a product between Low and High, though it never pulls down by more than High.</summary>
    public double Push(double product) =>
        double.MaxNative(Low - product, 0) - double.MinNative(double.MaxNative(product - High, 0), High);

    public static Aim Affine(double primalShare, double dualShare, double products) =>
        new() { PrimalShare = primalShare, DualShare = dualShare, Products = products };
}
