namespace Coppice.Kernels;

/// <summary>Where a sweep finds one front.</summary>
internal struct FrontShape
{
    /// <summary>The start of its panel in the factor.</summary>
    public long Panel;

    public int Pivots;

    /// <summary>Its pivots and its update rows together.</summary>
    public int Order;

    /// <summary>The start of its pivots' entries in the vector.</summary>
    public int FirstPivot;

    /// <summary>The start of its update rows in the list of update nodes.</summary>
    public int UpdateStart;
}
