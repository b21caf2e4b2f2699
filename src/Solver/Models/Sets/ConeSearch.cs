namespace Coppice.Modeling;

/// <summary>A cone given by x₀, x₁ ≥ 0 and a concave function, its gap, being nonnegative.</summary>
internal interface IConcaveGap
{
    /// <summary>The gap at a point with x₀, x₁ &gt; 0, and its slope along a direction.</summary>
    (double Gap, double Slope) GapAlong(Triple x, Triple direction);
}

/// <summary>
/// Finds where a line leaves a cone. A concave function lies below its tangents and above its chords, so each
/// evaluation tightens a bound on both sides of the root, and the two close quadratically.
/// </summary>
internal static class ConeSearch
{
    private const double Tolerance = 1e-7;
    private const int EvaluationLimit = 200;

    /// <summary>A line that is still inside after this step is taken never to leave.</summary>
    private const double Far = 1e100;

    public static double StepToBoundary<TCone>(in TCone cone, Triple x, Triple direction, double limit)
        where TCone : struct, IConcaveGap
    {
        double end = Math.Min(limit, Math.Min(Reach(x.A, direction.A), Reach(x.B, direction.B)));
        double outside = end < Far ? end : 1;
        var (outsideGap, outsideSlope) = cone.GapAlong(x + outside * direction, direction);
        while (outsideGap > 0)
        {
            if (outside >= Math.Min(end, Far))
                return end;
            outside *= 1024;
            (outsideGap, outsideSlope) = cone.GapAlong(x + outside * direction, direction);
        }

        var (insideGap, insideSlope) = cone.GapAlong(x, direction);
        double inside = 0, lower = 0, upper = outside;
        for (int evaluation = 0; evaluation < EvaluationLimit && insideGap > 0; evaluation++)
        {
            double width = upper - lower;
            if (insideSlope < 0)
                upper = Math.Min(upper, inside - insideGap / insideSlope);
            if (outsideSlope < 0 && double.IsFinite(outsideGap))
                upper = Math.Min(upper, outside - outsideGap / outsideSlope);
            lower = outsideGap <= 0 ? inside + (outside - inside) * (insideGap / (insideGap - outsideGap)) : inside;
            if (upper - lower <= Tolerance * upper)
                break;

            // Tangents crawl next to the poles at x₀ = 0 and x₁ = 0. There the bracket is halved instead.
            double step = upper - lower <= 0.6 * width && upper < outside ? upper : (lower + upper) / 2;
            var (gap, slope) = cone.GapAlong(x + step * direction, direction);
            if (gap > 0)
                (inside, insideGap, insideSlope) = (step, gap, slope);
            else
                (outside, outsideGap, outsideSlope) = (step, gap, slope);
        }
        return Math.Max(inside, Math.Min(lower, upper));
    }

    /// <summary>A step just short of the one that takes a coordinate to zero.</summary>
    private static double Reach(double value, double change) =>
        change < 0 ? (1 - Tolerance) * (value / -change) : double.PositiveInfinity;
}
