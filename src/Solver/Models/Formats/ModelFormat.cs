namespace Coppice;

/// <summary>The formats in which a model can be written.</summary>
public enum ModelFormat
{
    /// <summary>Free MPS.</summary>
    Mps,

    /// <summary>
    /// MPS in fixed columns, with names of up to eight characters. A number that needs more than its twelve columns
    /// runs on to the right instead of being rounded.
    /// </summary>
    FixedMps,

    /// <summary>CPLEX LP.</summary>
    Lp,

    /// <summary>The Conic Benchmark Format, which holds cones but neither names nor a quadratic objective.</summary>
    Cbf,
}
