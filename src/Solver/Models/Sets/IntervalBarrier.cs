namespace Coppice.Modeling;

/// <summary>−log(x − lower) − log(upper − x).</summary>
[Barrier(Nu = 2)]
internal readonly partial struct IntervalBarrier(double lower, double upper)
{
    public void InteriorPoint(Span<double> x) => x[0] = lower / 2 + upper / 2;

    public void InverseFactor(ReadOnlySpan<double> x, Span<double> factor) =>
        factor[0] = 1 / double.Hypot(1 / (x[0] - lower), 1 / (upper - x[0]));

    public double StepToBoundary(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, double limit) =>
        direction[0] == 0 ? limit : Math.Min(limit, ((direction[0] < 0 ? lower : upper) - x[0]) / direction[0]);

    private double Formula(double x) => -Math.Log(x - lower) - Math.Log(upper - x);
}
