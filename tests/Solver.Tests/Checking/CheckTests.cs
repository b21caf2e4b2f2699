using Coppice.Checking;
using Coppice.Modeling;
using Coppice.Tests.Formats;

namespace Coppice.Tests.Checking;

/// <summary>The checks stand between the methods and a wrong status, so they are shown false claims.</summary>
public class CheckTests
{
    private const string Small = "min|x + 2 y|st|x + y >= 3|x - y <= 1|end";

    [Fact]
    public void An_optimal_pair_passes()
    {
        var answer = Optimality.Assess(Lp(Small), [2, 1], [1.5, -0.5], 1e-12);
        Assert.Equal((SolveStatus.Optimal, 4, 4), (answer.Status, answer.Objective, answer.DualObjective));
    }

    [Theory]
    [InlineData(2, 0.999999, 1.5, -0.5)]
    [InlineData(2, 1.000001, 1.5, -0.5)]
    [InlineData(4, 0, 1.5, -0.5)]
    [InlineData(2, 1, 4.0 / 3, 0)]
    [InlineData(2, 1, 1, 1)]
    [InlineData(double.NaN, 1, 1.5, -0.5)]
    [InlineData(2, 1, double.NaN, -0.5)]
    [InlineData(double.PositiveInfinity, 1, 1.5, -0.5)]
    public void Any_other_pair_fails(double x, double y, double first, double second) =>
        Assert.Equal(SolveStatus.Inaccurate, Optimality.Assess(Lp(Small), [x, y], [first, second], 1e-8).Status);

    [Fact]
    public void A_point_cannot_pass_by_being_huge()
    {
        var problem = Lp("min|0 x|st|x - y >= 1|x - y <= 0|bounds|x <= 1e18|end");
        Assert.Equal(SolveStatus.Inaccurate, Optimality.Assess(problem, [1e12, 1e12], [0, 0], 1e-8).Status);
    }

    [Fact]
    public void Farkas_multipliers_pass_once_their_noise_is_dropped()
    {
        var problem = Lp("min|0 x|st|x - y >= 1|x - y <= 0|z >= 1|end");
        Assert.Equal([1, -1, 0], Certificates.Farkas(problem, [4, -4, 1e-13])!.Ray);
    }

    [Theory]
    [InlineData("1.00000003", 1e-8, false), InlineData("1.00000003", 1e-9, true), InlineData("1.000001", 1e-8, true)]
    public void A_conflict_counts_only_if_no_point_could_pass(string side, double tolerance, bool proves)
    {
        var problem = Lp($"min|0 x|st|x - y >= {side}|x - y <= 1|end");
        Assert.Equal(proves, Certificates.Farkas(problem, [1, -1], tolerance) is not null);
        double middle = (problem.RowLower[0] + 1) / 2;
        Assert.Equal(proves, Optimality.Assess(problem, [middle, 0], [0, 0], tolerance).Status != SolveStatus.Optimal);
    }

    [Fact]
    public void Multipliers_that_lack_their_last_digits_are_given_them()
    {
        var problem = Lp("min|0 x|st|x - y >= 1|y - z >= 1|z - x >= 1|bounds|x free|y free|z free|end");
        double[] ray = Certificates.Farkas(problem, [1, 1 + 1e-8, 1 - 3e-8], 1e-8)!.Ray;
        Assert.All(ray, multiplier => Assert.Equal(ray[0], multiplier, 1e-13));
    }

    [Theory]
    [InlineData("min|0 x|st|x - y >= 1|x - 1.000000001 y <= 0|end")]
    [InlineData("min|0 x|st|x - y >= 1|x - y - 1e-15 z <= 0|end")]
    [InlineData("min|0 x|st|x - y >= 1|x - y <= 1|end")]
    public void A_model_that_is_feasible_far_away_or_barely_is_not_infeasible(string text) =>
        Assert.Null(Certificates.Farkas(Lp(text), [1, -1]));

    [Theory]
    [InlineData("min|-x|st|x - y <= 1|end", true)]
    [InlineData("min|-x|st|x - y <= 1|1e-15 y <= 1|end", false)]
    [InlineData("min|-x|st|x - y <= 1|bounds|y <= 1e18|end", false)]
    [InlineData("min|y - x|st|x - y <= 1|end", false)]
    public void A_ray_must_improve_and_never_be_stopped(string text, bool passes) =>
        Assert.Equal(passes, Certificates.Ray(Lp(text), [1, 1]) is not null);

    private static Problem Lp(string text) => Files.Read(text, "check.lp").Data;
}
