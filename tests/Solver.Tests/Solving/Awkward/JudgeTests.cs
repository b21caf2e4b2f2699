namespace Coppice.Tests.Solving.Awkward;

public class JudgeTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(0, SolveStatus.Optimal, 1, 0, true)]
    [InlineData(0, SolveStatus.Optimal, 1 - 1e-8, 0, true)]
    [InlineData(0, SolveStatus.Optimal, 1 - 1e-6, 0, false)]
    [InlineData(0, SolveStatus.Optimal, 1 + 1e-6, 1e-6, false)]
    [InlineData(0, SolveStatus.Optimal, 0.5, -0.5, false)]
    [InlineData(0, SolveStatus.Infeasible, 0, 0, false)]
    [InlineData(0, SolveStatus.Unbounded, -1, -1, false)]
    [InlineData(1e-10, SolveStatus.Optimal, 1, 0, true)]
    [InlineData(1e-10, SolveStatus.Optimal, 2, 1, false)]
    [InlineData(1e-10, SolveStatus.Infeasible, 0, 0, false)]
    [InlineData(1e-3, SolveStatus.Infeasible, 0, 0, true)]
    [InlineData(1e-3, SolveStatus.Optimal, 1, 0, false)]
    [InlineData(1e-3, SolveStatus.Optimal, 1e12 + 1, 1e12, false)]
    public void A_claim_stands_only_if_the_tolerance_explains_it(
        double disagreement, SolveStatus status, double x, double y, bool right)
    {
        // Minimise x, with x − y = 1 stated twice.
        var lp = new DenseLp([1, 0], [new(0, Infinity), new(0, Infinity)], [[1, -1], [1, -1]],
            [new(1, 1), new(1 + disagreement, 1 + disagreement)]);
        Assert.Equal(right, Judge.Fault(lp, ExactSimplex.Solve(lp), status, x, [x, y]) is null);
    }

    [Theory]
    [InlineData(-1, SolveStatus.Unbounded, true)]
    [InlineData(-1e-6, SolveStatus.Optimal, false)]
    [InlineData(-1e-12, SolveStatus.Optimal, true)]
    [InlineData(-1e-12, SolveStatus.Unbounded, true)]
    public void Only_a_slope_within_the_tolerance_may_be_missed(double slope, SolveStatus status, bool right)
    {
        var lp = new DenseLp([slope], [new(0, Infinity)], [[1]], [new(0, Infinity)]);
        double[] x = [status == SolveStatus.Unbounded ? 1 : 0];
        Assert.Equal(right, Judge.Fault(lp, ExactSimplex.Solve(lp), status, 0, x) is null);
    }

    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(1e-15, 0, false)]
    [InlineData(0, -1, false)]
    public void A_ray_needs_a_free_path_and_a_feasible_start(double entry, double side, bool right)
    {
        var lp = new DenseLp([-1, 0], [new(0, Infinity), new(0, 1)], [[entry, 1]], [new(-Infinity, side)]);
        Assert.Equal(right, Judge.Fault(lp, ExactSimplex.Solve(lp), SolveStatus.Unbounded, 0, [1, 0]) is null);
    }

    [Fact]
    public void The_objective_must_be_that_of_the_point()
    {
        var lp = new DenseLp([1], [new(0, 5)], [[1]], [new(1, Infinity)]);
        Assert.NotNull(Judge.Fault(lp, ExactSimplex.Solve(lp), SolveStatus.Optimal, 1, [2]));
    }
}
