using static Coppice.Modeling.ConeCalculus;

namespace Coppice.Modeling;

/// <summary>
/// −log(p − x₂) − log(p + x₂) − β·log x₀ − α·log x₁, with β = 1 − α and the mean p = x₀^α·x₁^β. The dual cone is the
/// cone stretched by α and β.
/// </summary>
[Barrier(Nu = 3)]
internal readonly partial struct PowerBarrier(double alpha) : INonsymmetricCone, IConcaveGap
{
    /// <summary>Beyond this ratio of the dual mean to |s₂|, s₂ changes only the conjugate point's x₂.</summary>
    private const double Lopsided = 1e10;

    private double Beta => 1 - alpha;

    public void InteriorPoint(Span<double> x) => new Triple(Math.Sqrt(1 + alpha), Math.Sqrt(1 + Beta), 0).CopyTo(x);

    public bool Contains(ReadOnlySpan<double> x) => Inside(x);

    public bool DualContains(ReadOnlySpan<double> s) => Inside(FromDual(s));

    /// <summary>
    /// Completes the squares of <see cref="HessianForm"/>: first in u₂, then in the mean's relative change
    /// m = α·u₀/x₀ + β·u₁/x₁, and last in the skew e = u₀/x₀ − u₁/x₁. No step subtracts numbers of like size.
    /// </summary>
    public void InverseFactor(ReadOnlySpan<double> x, Span<double> factor)
    {
        double mean = Mean(x), room = (mean - x[2]) / mean * ((mean + x[2]) / mean), sum = 1 + Square(x[2] / mean);
        double meanWeight = 1 + 2 / sum, tilt = (Beta - alpha) / meanWeight, product = alpha * Beta;
        double skewWeight = 1 - 3 * product + 2 * product / room - tilt * (Beta - alpha);
        double follow = 2 * x[2] / sum;
        (1 / Math.Sqrt(meanWeight) * new Triple(x[0], x[1], follow)).CopyToColumn(factor, 0);
        var skew = new Triple(x[0] * (Beta - tilt), -x[1] * (alpha + tilt), -tilt * follow);
        (1 / Math.Sqrt(skewWeight) * skew).CopyToColumn(factor, 1);
        new Triple(0, 0, mean * room / Math.Sqrt(2 * sum)).CopyToColumn(factor, 2);
    }

    public double HessianForm(ReadOnlySpan<double> x, ReadOnlySpan<double> u)
    {
        double mean = Mean(x), below = mean - x[2], above = mean + x[2];
        double first = u[0] / x[0], second = u[1] / x[1], change = mean * (alpha * first + Beta * second);
        return Square((change - u[2]) / below) + Square((change + u[2]) / above)
            + 2 * alpha * Beta * (mean / below) * (mean / above) * Square(first - second)
            + Beta * Square(first) + alpha * Square(second);
    }

    public double StepToBoundary(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, double limit) =>
        ConeSearch.StepToBoundary(this, x, direction, limit);

    public double DualStepToBoundary(ReadOnlySpan<double> s, ReadOnlySpan<double> direction, double limit) =>
        ConeSearch.StepToBoundary(this, FromDual(s), FromDual(direction), limit);

    /// <summary>Every coordinate follows from u = p²/x₂² − 1, which <see cref="ConjugateRoom"/> finds.</summary>
    public void ConjugatePoint(ReadOnlySpan<double> s, Span<double> x)
    {
        double dualMean = Mean(FromDual(s)), last = s[2], size = Math.Abs(last);
        bool lopsided = dualMean > Lopsided * size;
        double u = lopsided ? double.PositiveInfinity : ConjugateRoom(2 * LogOnePlus((dualMean - size) / size));
        (x[0], x[1]) = ((1 + alpha + 2 * alpha / u) / s[0], (1 + Beta + 2 * Beta / u) / s[1]);
        double mean = Mean(new Triple(x[0], x[1], 0));
        x[2] = lopsided ? -last * mean * mean / 2 : Math.CopySign(mean / Math.Sqrt(1 + u), -last);
    }

    public void ThirdDerivative(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, ReadOnlySpan<double> v, Span<double> result)
    {
        double mean = Mean(x), product = alpha * Beta;
        var slope = MeanSlope(x, mean);
        var below = ThirdOfLog(x, u, v, mean - x[2], slope with { C = -1 }, product * mean, product * slope);
        var above = ThirdOfLog(x, u, v, mean + x[2], slope with { C = 1 }, product * mean, product * slope);
        (below + above + ThirdOfBounds(x, u, v, Beta, alpha)).CopyTo(result);
    }

    public (double Gap, double Slope) GapAlong(Triple x, Triple direction)
    {
        double mean = Mean(x);
        return (mean - Math.Abs(x.C), (MeanSlope(x, mean) with { C = x.C < 0 ? 1 : -1 }).Dot(direction));
    }

    /// <summary>
    /// Solves 2α·log(1 + u/a) + 2β·log(1 + u/b) − log(1 + u) = target, with a = 2α/(1 + α) and b = 2β/(1 + β). The
    /// left side is concave and below both of its asymptotes, so Newton's method climbs to the root from them.
    /// </summary>
    private double ConjugateRoom(double target)
    {
        double a = 2 * alpha / (1 + alpha), b = 2 * Beta / (1 + Beta), u = target / 2;
        if (target > 1)
            u = Math.Max(u, Math.Exp(target + 2 * (alpha * Math.Log(a) + Beta * Math.Log(b))) - 1);
        double change = u;
        for (int step = 0; step < NewtonLimit && change > NewtonTolerance * u; step++)
        {
            double value = 2 * (alpha * LogOnePlus(u / a) + Beta * LogOnePlus(u / b)) - LogOnePlus(u);
            u += change = (target - value) / (2 * alpha / (u + a) + 2 * Beta / (u + b) - 1 / (u + 1));
        }
        return u;
    }

    private double Formula(double x0, double x1, double x2)
    {
        double mean = x1 * Math.Pow(x0 / x1, alpha);
        return -Math.Log(mean - x2) - Math.Log(mean + x2) - Beta * Math.Log(x0) - alpha * Math.Log(x1);
    }

    private double Mean(Triple x) => x.B * Math.Pow(x.A / x.B, alpha);

    private Triple MeanSlope(Triple x, double mean) => new(alpha * mean / x.A, Beta * mean / x.B, 0);

    private bool Inside(Triple x) =>
        x.A > 0 && x.B > 0 && Mean(x) - Math.Abs(x.C) is > 0 and < double.PositiveInfinity;

    private Triple FromDual(Triple s) => new(s.A / alpha, s.B / Beta, s.C);
}
