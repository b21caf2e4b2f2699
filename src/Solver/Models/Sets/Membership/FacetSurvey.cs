namespace Coppice.Modeling;

/// <summary>Finds out how far a set reaches past one facet of a polytope inside it.</summary>
/// <remarks>
/// The excess e is concave. So on a simplex with d corners, e less its linear interpolant is concave and not negative,
/// and nowhere more than d times its value at the centroid. That bounds e from a few rays, with no assumption on the
/// shape. Subdividing the simplex tightens the bound.
/// </remarks>
/// <param name="oracle">The set.</param>
/// <param name="target">The excess that is allowed.</param>
internal sealed class FacetSurvey(Oracle oracle, double target)
{
    /// <summary>Where the excess comes this close to the target, a new vertex is cheaper than a proof.</summary>
    private const double NearTarget = 0.8;
    private const int MostSubdivisions = 3;
    private const int GoldenSteps = 20;

    private Sample _highest;

    /// <summary>The point of the last facet at which the largest excess was seen.</summary>
    public Offset Highest => _highest.Point;

    public double ExcessAt(Offset point) => oracle.Excess(point, target, target / 8).Low;

    /// <summary>An upper bound on the excess over a facet: within the target, if that can be shown.</summary>
    public double Bound(ReadOnlySpan<Offset> corners)
    {
        _highest = new Sample(corners[0], double.NegativeInfinity);
        Span<Sample> simplex = stackalloc Sample[corners.Length];
        for (int k = 0; k < corners.Length; k++)
            simplex[k] = new Sample(corners[k], 0);
        return Bound(simplex, MostSubdivisions);
    }

    /// <summary>
    /// The point of a facet with the largest excess, by nested golden sections. It costs hundreds of rays, but lands
    /// on the set's corners and edges, which samples only ever come close to.
    /// </summary>
    public Offset Summit(ReadOnlySpan<Offset> corners)
    {
        (Offset a, Offset b, Offset c) = (corners[0], corners[Math.Min(1, corners.Length - 1)], corners[^1]);
        Sample Ray(Offset point) => new(point, oracle.Excess(point, target, target / 256).Low);
        Sample Along(Offset from, Offset to) => Maximise(t => Ray(from + t * (to - from)));
        return (corners.Length < 3 ? Along(a, b) : Maximise(t => Along(a + t * (c - a), b + t * (c - b)))).Point;
    }

    private static Sample Maximise(Func<double, Sample> concave)
    {
        double ratio = (Math.Sqrt(5) - 1) / 2, start = 0, length = 1;
        (Sample left, Sample right) = (concave(1 - ratio), concave(ratio));
        for (int step = 0; step < GoldenSteps; step++)
        {
            start += left.Excess < right.Excess ? (1 - ratio) * length : 0;
            length *= ratio;
            (left, right) = left.Excess < right.Excess
                ? (right, concave(start + ratio * length))
                : (concave(start + (1 - ratio) * length), left);
        }
        return left.Excess < right.Excess ? right : left;
    }

    private double Bound(ReadOnlySpan<Sample> simplex, int subdivisions)
    {
        (Offset sum, double total, double largest) = (default, 0, 0);
        foreach (Sample corner in simplex)
            (sum, total, largest) = (sum + corner.Point, total + corner.Excess, Math.Max(largest, corner.Excess));
        double bound = largest + simplex.Length * Probe(1.0 / simplex.Length * sum).High - total;
        if (bound <= target || subdivisions-- == 0 || _highest.Excess > NearTarget * target || simplex.Length == 1)
            return bound;

        (Sample a, Sample b, Sample c) = (simplex[0], simplex[1], simplex[^1]);
        Sample ab = Between(a, b);
        if (simplex.Length == 2)
            return Math.Min(bound, Math.Max(Bound([a, ab], subdivisions), Bound([ab, b], subdivisions)));
        (Sample bc, Sample ca) = (Between(b, c), Between(c, a));
        ReadOnlySpan<Sample> quarters = [ab, bc, ca, a, ab, ca, b, bc, ab, c, ca, bc];
        double worst = 0;
        for (int first = 0; first < quarters.Length; first += 3)
        {
            if ((worst = Math.Max(worst, Bound(quarters.Slice(first, 3), subdivisions))) > target)
                return bound;
        }
        return worst;
    }

    private Sample Between(Sample first, Sample second)
    {
        Offset middle = 0.5 * (first.Point + second.Point);
        return new Sample(middle, Probe(middle).Low);
    }

    private (double Low, double High) Probe(Offset point)
    {
        (double low, double high) = oracle.Excess(point, target, target / 64);
        if (low > _highest.Excess)
            _highest = new Sample(point, low);
        return (low, high);
    }

    /// <summary>A point, with a lower bound on its excess.</summary>
    private readonly record struct Sample(Offset Point, double Excess);
}
