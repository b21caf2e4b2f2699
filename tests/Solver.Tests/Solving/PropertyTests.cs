using System.Collections.Concurrent;
using Coppice.Modeling;
using Coppice.Tests.Presolve;
using Coppice.Tests.Solving.Awkward;

namespace Coppice.Tests.Solving;

public class PropertyTests
{
    private static readonly int Seeds =
        int.TryParse(Environment.GetEnvironmentVariable("COPPICE_SEEDS"), out int seeds) ? seeds : 150;

    private static readonly ConcurrentDictionary<int, ExactAnswer> DisturbedAnswers = [];

    [Theory]
    [InlineData(true, null)]
    [InlineData(false, null)]
    [InlineData(true, 3)]
    [InlineData(false, 5)]
    public void A_planted_optimum_is_found(bool presolve, int? subtrees) => ForSeeds((seed, random) =>
    {
        var planted = Plant(seed, random);
        var options = new SolveOptions { Presolve = presolve, Subtrees = subtrees };
        Expect.Optimal(planted.Model, Solver.Solve(planted.Model, options), planted.Objective);
    });

    [Fact]
    public void Order_sense_and_units_change_nothing() => ForSeeds((seed, random) =>
    {
        var planted = Plant(seed, random);
        var disguised = Disguise(planted.Model.Data, random).Negated();
        var solution = Solver.Solve(Named(disguised, Sense.Maximize));
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Equal(-planted.Objective, solution.Objective, 1e-6 * Math.Max(1, Math.Abs(planted.Objective)));
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Every_status_is_proved_on_models_with_random_data(bool presolve)
    {
        var seen = new HashSet<SolveStatus>();
        ForSeeds((seed, random) =>
        {
            var planted = Plant(seed, random);
            var problem = Disturb(planted.Model.Data, random);
            var exact = DisturbedAnswers.GetOrAdd(seed, _ => ExactSimplex.Solve(Dense.Of(problem), planted.X));
            var model = Named(problem, Sense.Minimize);
            var solution = Solver.Solve(model, new SolveOptions { Presolve = presolve, Subtrees = 1 + seed % 3 });
            Assert.Equal(exact.Status, solution.Status);
            seen.Add(solution.Status);
            if (solution.Status == SolveStatus.Infeasible)
            {
                Assert.True(Conditions.ProvesInfeasible(problem, [.. solution.Ray]));
            }
            else if (solution.Status == SolveStatus.Unbounded)
            {
                Assert.True(Conditions.IsImprovingRay(problem, [.. solution.Ray]));
                Expect.Feasible(model, solution);
            }
            else
            {
                Expect.Optimal(model, solution, problem.Offset + exact.Objective);
            }
        });
        Assert.Equal([SolveStatus.Optimal, SolveStatus.Infeasible, SolveStatus.Unbounded], seen.Order());
    }

    private static void ForSeeds(Action<int, Random> property)
    {
        var failures = new List<string>();
        for (int seed = 0; seed < Seeds; seed++)
        {
            if (Record.Exception(() => property(seed, new Random(seed))) is { } error)
                failures.Add($"seed {seed}: {error.Message.ReplaceLineEndings(" ")}");
        }
        Assert.True(failures.Count == 0, $"{failures.Count} seeds fail:\n{string.Join('\n', failures.Take(10))}");
    }

    private static PlantedLp Plant(int seed, Random random)
    {
        int rows = random.Next(1, 60);
        return PlantedLp.Create(seed, rows, random.Next(1, 3 * rows), band: random.Next(3) * 4);
    }

    private static Model Named(Problem problem, Sense sense) =>
        new("test", sense, problem, new string[problem.Columns], new string[problem.Rows]);

    /// <summary>Moves a few rows' bounds and a few costs, which may leave no optimum.</summary>
    private static Problem Disturb(Problem problem, Random random)
    {
        double[] shifts =
            [.. problem.RowLower.Select(_ => random.Next(2 * problem.Rows) == 0 ? random.Next(-9, 10) : 0)];
        return problem with
        {
            Cost = [.. problem.Cost.Select(cost =>
                random.Next(problem.Columns) == 0 ? cost + random.Next(-9, 10) : cost)],
            RowLower = [.. problem.RowLower.Zip(shifts, (bound, shift) => bound + shift)],
            RowUpper = [.. problem.RowUpper.Zip(shifts, (bound, shift) => bound + shift)],
        };
    }

    /// <summary>Shuffles rows and columns, and changes their units by up to a thousand either way.</summary>
    private static Problem Disguise(Problem problem, Random random)
    {
        int[] rows = [.. Enumerable.Range(0, problem.Rows)], columns = [.. Enumerable.Range(0, problem.Columns)];
        random.Shuffle(rows);
        random.Shuffle(columns);
        double[] Units(int[] items) => [.. items.Select(_ => Math.ScaleB(1, random.Next(-10, 11)))];
        double[] rowUnits = Units(rows), columnUnits = Units(columns);
        var entries = columns.Select(j => problem.Matrix.RowsOf(j).ToArray().Zip(problem.Matrix.ValuesOf(j).ToArray())
            .ToDictionary(entry => Array.IndexOf(rows, entry.First),
                entry => entry.Second * rowUnits[entry.First] * columnUnits[j]));
        return problem with
        {
            Matrix = PlantedLp.Compress(problem.Rows, [.. entries]),
            Cost = [.. columns.Select(j => problem.Cost[j] * columnUnits[j])],
            ColumnLower = [.. columns.Select(j => problem.ColumnLower[j] / columnUnits[j])],
            ColumnUpper = [.. columns.Select(j => problem.ColumnUpper[j] / columnUnits[j])],
            RowLower = [.. rows.Select(i => problem.RowLower[i] * rowUnits[i])],
            RowUpper = [.. rows.Select(i => problem.RowUpper[i] * rowUnits[i])],
        };
    }
}
