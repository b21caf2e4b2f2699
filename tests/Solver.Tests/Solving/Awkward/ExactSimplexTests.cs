using Coppice.Tests.Presolve;

namespace Coppice.Tests.Solving.Awkward;

public class ExactSimplexTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void A_planted_optimum_is_found_to_the_bit() => Assert.All(Enumerable.Range(0, 200), seed =>
    {
        var planted = PlantedLp.Create(seed, rows: 1 + seed % 9, columns: 1 + seed % 14);
        ExactAnswer exact = ExactSimplex.Solve(Dense.Of(planted.Model.Data));
        Assert.Equal(planted.Objective, exact.Objective + planted.Model.Data.Offset);
    });

    [Fact]
    public void Statuses_agree_with_floating_point_on_ordinary_models() => Assert.All(Enumerable.Range(0, 200), seed =>
    {
        var random = new Random(seed);
        DenseLp lp = OrdinaryLp.SometimesContradicted(OrdinaryLp.Draw(random).Lp, random);
        Assert.Equal(DenseSimplex.Solve(lp.ToModel().Data).Status, ExactSimplex.Solve(lp).Status);
    });

    [Fact]
    public void The_last_bit_decides()
    {
        // As doubles, 0.1 + 0.2 is more than 0.3 and less than the next number.
        var lp = new DenseLp([0, 0], [new(0.1, 1), new(0.2, 1)], [[1, 1]], [new(-Infinity, 0.3)]);
        Assert.Equal(SolveStatus.Infeasible, ExactSimplex.Solve(lp).Status);
        Assert.Equal(SolveStatus.Optimal, ExactSimplex.Solve(lp with { Sides = [new(0, 0.1 + 0.2)] }).Status);
    }

    [Fact]
    public void A_tiny_entry_stops_a_ray()
    {
        var lp = new DenseLp([-1], [new(0, Infinity)], [[Math.ScaleB(1, -60)]], [new(-Infinity, 3)]);
        Assert.Equal(Math.ScaleB(-3, 60), ExactSimplex.Solve(lp).Objective);
    }
}
