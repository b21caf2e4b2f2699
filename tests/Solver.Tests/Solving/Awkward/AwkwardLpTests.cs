namespace Coppice.Tests.Solving.Awkward;

/// <summary>The generators must keep making the cases that they are for.</summary>
public class AwkwardLpTests
{
    private const int Seeds = 100, Several = 5;

    [Theory]
    [InlineData(AwkwardKind.TinyEntries)]
    [InlineData(AwkwardKind.BigM)]
    [InlineData(AwkwardKind.FarLimits)]
    public void Each_status_is_common(AwkwardKind kind)
    {
        var counts = Models(kind).CountBy(lp => ExactSimplex.Solve(lp).Status).ToDictionary();
        Assert.Equal([SolveStatus.Optimal, SolveStatus.Infeasible, SolveStatus.Unbounded], counts.Keys.Order());
        Assert.InRange(counts[SolveStatus.Optimal], Seeds / 2, Seeds);
    }

    [Fact]
    public void Far_limits_bind_in_some_optima_and_not_in_others()
    {
        bool[] far = [.. Models(AwkwardKind.FarLimits).Select(lp => ExactSimplex.Solve(lp))
            .Where(exact => exact.Status == SolveStatus.Optimal).Select(exact => exact.X.Max(Math.Abs) > 1e5)];
        Assert.InRange(far.Count(binds => binds), Several, far.Length - Several);
    }

    [Fact]
    public void Rounded_data_is_infeasible_but_must_not_be_called_so() =>
        Assert.All(Models(AwkwardKind.RoundedData), lp =>
        {
            ExactAnswer exact = ExactSimplex.Solve(lp);
            Assert.Equal(SolveStatus.Infeasible, exact.Status);
            Assert.NotNull(Judge.Fault(lp, exact, SolveStatus.Infeasible, double.NaN, []));
        });

    [Theory]
    [InlineData(AwkwardKind.TinyEntries)]
    [InlineData(AwkwardKind.BigM)]
    public void The_solver_is_given_every_entry(AwkwardKind kind) => Assert.All(Models(kind), lp =>
        Assert.Equal(lp.Matrix.Sum(row => row.Count(entry => entry != 0)), lp.ToModel().NonzeroCount));

    private static IEnumerable<DenseLp> Models(AwkwardKind kind) =>
        Enumerable.Range(0, Seeds).Select(seed => AwkwardLp.Create(kind, seed));
}
