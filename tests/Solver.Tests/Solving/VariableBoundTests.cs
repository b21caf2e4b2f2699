using Coppice.Standard;
using Coppice.Tests.Solving.Awkward;

namespace Coppice.Tests.Solving;

public class VariableBoundTests
{
    private const double Inf = double.PositiveInfinity;
    private const int Hours = 9, Plants = 2;

    [Fact]
    public void Planning_models_agree_with_exact_arithmetic()
    {
        var seen = new HashSet<SolveStatus>();
        for (int seed = 0; seed < 60; seed++)
        {
            DenseLp lp = Plan(new Random(seed));
            Model model = lp.ToModel();
            Assert.True(VariableBounds.Of(model.Data).Rows.Length >= Hours * Plants, $"seed {seed}");

            ExactAnswer exact = ExactSimplex.Solve(lp);
            Solution solution = Solver.Solve(model, new SolveOptions { Presolve = false, Subtrees = 1 + seed % 3 });
            Assert.True(exact.Status == solution.Status, $"seed {seed}: {solution.Status}");
            if (exact.Status == SolveStatus.Optimal)
            {
                Expect.Optimal(model, solution, exact.Objective);
                Assert.True(solution.Attempts.Length == 1, $"seed {seed}");
            }
            seen.Add(exact.Status);
        }
        Assert.Superset(new HashSet<SolveStatus> { SolveStatus.Optimal, SolveStatus.Infeasible }, seen);
    }

    [Fact]
    public void A_column_keeps_one_capacity_and_a_long_one_none()
    {
        var builder = new ModelBuilder();
        Variable[] x = builder.AddVariables(10, "x", 0), capacity = builder.AddVariables(2, "k", 0);
        for (int t = 0; t < x.Length; t++)
        {
            builder.Add(x[t] <= capacity[0]);
            builder.Add(x[t] <= 2 * capacity[1]);
        }
        foreach (Variable other in builder.AddVariables(20, "y", 0))
            builder.Add(x[0] + other == 1);
        builder.Add(Terms.Sum(x) + capacity[0] + capacity[1] >= 1);

        var bounds = VariableBounds.Of(builder.Build().Data);
        Assert.Equal(Enumerable.Range(1, 9), bounds.Rows.Select(row => row.Column));
        Assert.Equal(bounds.Whole.Rows - 9, bounds.Rest.Rows);
        Assert.Equal(bounds.Whole.Matrix.Count - 18, bounds.Rest.Matrix.Count);
    }

    /// <summary>
    /// Plants meet a demand in each hour. Their outputs have every kind of bound, and their rows either side.
    /// </summary>
    private static DenseLp Plan(Random random)
    {
        Limits[] ofCapacity = [new(0, Inf), new(2, 12), new(-Inf, 30), new(1, 1e9)];
        Limits[] ofOutput = [new(0, Inf), new(-Inf, Inf), new(-Inf, 25), new(-3, 40), new(0, 1e10)];
        var lp = new DenseLp([], [], [], []);
        for (int plant = 0; plant < Plants; plant++)
            lp = lp.WithColumn(random.Next(5, 60), ofCapacity[random.Next(ofCapacity.Length)]);
        for (int output = 0; output < Hours * Plants; output++)
            lp = lp.WithColumn(random.Next(1, 9), ofOutput[random.Next(ofOutput.Length)]);

        for (int output = 0; output < Hours * Plants; output++)
        {
            int column = Plants + output, plant = output % Plants, side = random.Next(3);
            double share = random.Next(1, 9) / 4.0;
            lp = random.Next(2) == 0
                ? lp.WithRow(Row((column, 1), (plant, -share)), new Limits(-Inf, side))
                : lp.WithRow(Row((column, -2), (plant, share)), new Limits(-side, Inf));
            if (lp.Bounds[column].Lower < 0)
                lp = lp.WithRow(Row((column, 1), (plant, share)), new Limits(0, Inf));
        }
        for (int hour = 0; hour < Hours; hour++)
        {
            int first = Plants * (1 + hour), demand = random.Next(1, 20);
            lp = lp.WithRow(Row((first, 1), (first + 1, 1)), new Limits(demand, demand));
        }
        return lp;

        static double[] Row(params (int Column, double Value)[] entries) =>
            [.. Enumerable.Range(0, Plants * (1 + Hours)).Select(j => entries.Sum(e => e.Column == j ? e.Value : 0))];
    }
}
