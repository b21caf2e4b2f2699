using static Coppice.Modeling.ConeCalculus;

namespace Coppice.Modeling;

/// <summary>
/// −log ψ − log x₀ − log x₁, with the gap ψ = x₁·log(x₀/x₁) − x₂. The dual cone is a linear image of the cone.
/// </summary>
[Barrier(Nu = 3)]
internal readonly partial struct ExponentialBarrier : INonsymmetricCone, IConcaveGap
{
    public void InteriorPoint(Span<double> x) =>
        new Triple(1.290927709856958, 0.8051020015847954, -0.8278383990656786).CopyTo(x);

    public bool Contains(ReadOnlySpan<double> x) => Inside(x);

    public bool DualContains(ReadOnlySpan<double> s) => Inside(FromDual(s));

    /// <summary>
    /// Only the first square of <see cref="HessianForm"/> has u₂, and the others separate into the sum and the
    /// difference of u₀/x₀ and u₁/x₁. That leaves three squares, and each column makes one of them 1 and the others 0.
    /// </summary>
    public void InverseFactor(ReadOnlySpan<double> x, Span<double> factor)
    {
        double log = Math.Log(x[0] / x[1]), gap = x[1] * log - x[2];
        (SmallMatrix.RootHalf * new Triple(x[0], x[1], x[1] * log)).CopyToColumn(factor, 0);
        (Math.Sqrt(gap / (2 * gap + 4 * x[1])) * new Triple(x[0], -x[1], x[1] * (2 - log))).CopyToColumn(factor, 1);
        new Triple(0, 0, gap).CopyToColumn(factor, 2);
    }

    public double HessianForm(ReadOnlySpan<double> x, ReadOnlySpan<double> u)
    {
        var (gap, slope) = GapAlong(x, u);
        double first = u[0] / x[0], second = u[1] / x[1];
        return Square(slope / gap) + x[1] / gap * Square(first - second) + Square(first) + Square(second);
    }

    public double StepToBoundary(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, double limit) =>
        ConeSearch.StepToBoundary(this, x, direction, limit);

    public double DualStepToBoundary(ReadOnlySpan<double> s, ReadOnlySpan<double> direction, double limit) =>
        ConeSearch.StepToBoundary(this, FromDual(s), FromDual(direction), limit);

    /// <summary>
    /// With w = −s₂ and u = 1/(w·x₁), the equations come down to u + log(1 + u) = ψ*/w, for the dual gap ψ*. So 1 + u
    /// is Wright's ω, but solving for u itself keeps its digits near the boundary. The left side is concave, and
    /// Newton's method climbs to the root from below.
    /// </summary>
    public void ConjugatePoint(ReadOnlySpan<double> s, Span<double> x)
    {
        var image = FromDual(s);
        double w = image.B, log = Math.Log(image.A / w), target = (w * log - image.C) / w;
        double u = Math.Max(target / 2, target - LogOnePlus(target)), change = u;
        for (int step = 0; step < NewtonLimit && change > NewtonTolerance * u; step++)
            u += change = (target - u - LogOnePlus(u)) * ((1 + u) / (2 + u));
        double first = (1 + 1 / u) / image.A, second = 1 / (w * u);
        new Triple(first, second, second * Math.Log(first / second) - 1 / w).CopyTo(x);
    }

    public void ThirdDerivative(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, ReadOnlySpan<double> v, Span<double> result)
    {
        var (gap, slope) = GapAt(x);
        (ThirdOfLog(x, u, v, gap, slope, x[1], new Triple(0, 1, 0)) + ThirdOfBounds(x, u, v, 1, 1)).CopyTo(result);
    }

    public (double Gap, double Slope) GapAlong(Triple x, Triple direction)
    {
        var (gap, slope) = GapAt(x);
        return (gap, slope.Dot(direction));
    }

    private static double Formula(double x0, double x1, double x2) =>
        -Math.Log(x1 * Math.Log(x0 / x1) - x2) - Math.Log(x0) - Math.Log(x1);

    private static (double Gap, Triple Slope) GapAt(Triple x)
    {
        double log = Math.Log(x.A / x.B);
        return (x.B * log - x.C, new Triple(x.B / x.A, log - 1, -1));
    }

    private static bool Inside(Triple x) => x.A > 0 && x.B > 0 && GapAt(x).Gap is > 0 and < double.PositiveInfinity;

    private static Triple FromDual(Triple s) => new(s.A, -s.C, s.C - s.B);
}
