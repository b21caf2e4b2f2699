using Coppice.Methods.Multiscale;
using Coppice.Solving;
using Coppice.Tests.Formats;
using Coppice.Tests.Presolve;
using Coppice.Tests.Solving;

namespace Coppice.Tests.Multiscale;

public class MultiscaleTests
{
    private const int Seeds = 12;

    private static readonly SolveOptions Options = Solves.Options, Raw = Options with { Presolve = false };
    private static readonly Model Flow = StructuredModels.Create("flow", length: 12, width: 3);

    public static TheoryData<string> Families { get; } = new(StructuredModels.Families);

    [Theory]
    [MemberData(nameof(Families))]
    public void Each_family_is_solved(string family)
    {
        var model = StructuredModels.Create(family, length: 40, width: 2);
        Expect.Optimal(model, Solver.Solve(model, Options), StructuredOptima.Of(family, length: 40, width: 2));
    }

    /// <summary>These models are degenerate and may have no interior, so the guard gives up on a rare one.</summary>
    [Fact]
    public void Planted_optima_are_found()
    {
        int unsolved = 0;
        for (int seed = 0; seed < 50; seed++)
        {
            var planted = PlantedLp.Create(seed, rows: 3 + seed % 20, columns: 4 + seed % 37, band: seed % 3 * 4);
            var settings = new MultiscaleSettings { Tree = (SamplingTreeKind)(seed % 2) };
            var solution =
                Solver.Solve(planted.Model, Raw with { Subtrees = 1 + seed % 3, Seed = seed, Multiscale = settings });
            if (solution is { Status: SolveStatus.Inaccurate, Message: not null })
                unsolved++;
            else
                Solves.Optimal(planted.Objective, solution);
        }
        Assert.InRange(unsolved, 0, 2);
    }

    [Fact]
    public void Planted_optima_over_sets_are_found() => Assert.All(Enumerable.Range(0, Seeds), seed =>
    {
        ConvexSet[][] sets =
        [
            [ConvexSet.SecondOrder(4), ConvexSet.Rotated(3)], [ConvexSet.Exponential, ConvexSet.Power(0.3)],
            [ConvexSet.Semidefinite(2)], [ConvexSet.Ball(3), ConvexSet.Interval(-1, 3)],
        ];
        var planted = new PlantedConvex(seed, rows: 4 + seed % 5, sets[seed % sets.Length]);
        var options = Options with { Subtrees = 1 + seed % 2, Multiscale = new() { SetWeight = 1 + seed % 3 } };
        Solves.Optimal(planted.Objective, Solver.Solve(planted.Model, options));
    });

    [Fact]
    public void No_optimum_means_a_proof_or_a_reason() => Assert.All(Enumerable.Range(0, Seeds / 3), seed =>
    {
        var planted = new PlantedConvex(seed, rows: 4, seed % 2 == 0 ? [] : [ConvexSet.SecondOrder(3)]);
        Check(planted.Infeasible(), SolveStatus.Infeasible);
        if (seed % 2 == 1)
            Check(planted.Unbounded(), SolveStatus.Unbounded);

        static void Check(Model model, SolveStatus truth)
        {
            var solution = Solver.Solve(model, Raw);
            if (solution.Status == truth)
                return;
            Assert.Equal(SolveStatus.Inaccurate, solution.Status);
            Assert.NotNull(solution.Message);
        }
    });

    [Fact]
    public void Plain_infeasibility_and_unboundedness_are_proved()
    {
        var infeasible = Files.Read("min|x + y|st|x + y >= 3|x + 2 y <= 2|end", "none.lp");
        var unbounded = Files.Read("min|-x - y|st|x - y <= 1|y - x <= 3|end", "any.lp");
        var (none, any) = (Solver.Solve(infeasible, Raw), Solver.Solve(unbounded, Raw));
        Assert.Equal((SolveStatus.Infeasible, SolveStatus.Unbounded), (none.Status, any.Status));
        Assert.True(Conditions.ProvesInfeasible(infeasible.Data, [.. none.Ray]));
        Assert.True(Conditions.IsImprovingRay(unbounded.Data, [.. any.Ray]));
    }

    [Theory]
    [InlineData("min|3|st|end", 3)]
    [InlineData("min|x - y|st|bounds|x >= 2|y <= 5|end", -3)]
    [InlineData("min|x|st|x >= 1|end", 1)]
    [InlineData("min|x + y|st|x + y = 3|bounds|x = 1|y = 2|end", 3)]
    [InlineData("min|0 x|st|x - y = 0|bounds|x free|y free|end", 0)]
    [InlineData("min|x + y|st|x + y = 2|2 x + 2 y = 4|x - y = 0|bounds|x free|y free|end", 2)]
    [InlineData("min|x - z|st|x + y = 0|z + x <= 1|end", -1)]
    [InlineData("min|-2 x + [ 2 x^2 ]/2|st|bounds|x free|end", -1)]
    [InlineData("min|[ x^2 + 3 y^2 ]/2|st|x + y >= 4|end", 6)]
    [InlineData("max|4 x + y - [ 2 x^2 ]/2|st|x + y <= 3|end", 5.25)]
    public void Empty_degenerate_and_separable_quadratic_models_are_solved(string text, double objective)
    {
        var model = Files.Read(text, "small.lp");
        foreach (var options in (SolveOptions[])[Options, Raw, Raw with { Subtrees = 4 }])
        {
            var solution = Solver.Solve(model, options);
            Assert.Equal((SolveStatus.Optimal, 0), (solution.Status, solution.Multiscale?.Retries));
            Assert.Equal(objective, solution.Objective, 1e-6);
        }
    }

    [Theory]
    [InlineData("max|x|st|x - y <= 1|y - 0.9995 x <= 1|end", 4000, true)]
    [InlineData("max|x|st|x - y <= 0|y - 0.9997 x <= 0.0003|x + y + z = 10|end", 1, false)]
    public async Task Artificial_bounds_widen_when_they_are_in_the_way(string text, double objective, bool reach)
    {
        HashSet<double> bounds = [];
        var host = new WatchedHost(call => bounds.Add(reach ? call.Command.Reach : call.Command.Price));
        Solves.Optimal(objective, await Solves.OnAsync(host, Files.Read(text, "far.lp"), Raw));
        Assert.InRange(bounds.Count, 2, 4);
    }

    [Fact]
    public async Task The_second_phase_follows_the_first_for_good()
    {
        List<bool> elastic = [];
        var host = new WatchedHost(call => elastic.AddRange(call.Operation == Operation.Sketch
            ? [call.Command.Elastic] : []));
        var model = StructuredModels.Create("dispatch", length: 12, width: 2);
        var solution = await Solves.OnAsync(host, model);
        Solves.Optimal(Solver.Solve(model).Objective, solution);
        Assert.Equal([true, false], elastic.Distinct());
        Assert.Equal(elastic.OrderDescending(), elastic);
        Assert.Equal(elastic.Count, solution.Multiscale?.Epochs);
    }

    [Fact]
    public void Products_in_the_objective_are_refused()
    {
        var model = Files.Read("min|[ x^2 + x*y + y^2 ]/2|st|x + y >= 1|end", "product.lp");
        Assert.Contains("no products", Assert.Throws<ArgumentException>(() => Solver.Solve(model, Options)).Message);
    }

    [Fact]
    public void A_users_decomposition_is_followed()
    {
        var decomposition = Decompositions.Of(Flow).Build();
        var solution = Solver.Solve(Flow, Options with { Decomposition = decomposition, Subtrees = 2 });
        Solves.Optimal(Solver.Solve(Flow).Objective, solution);
        Assert.InRange(solution.Width, 1, 3 * decomposition.Width + 2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void The_iteration_limit_counts_epochs(int limit)
    {
        var solution = Solver.Solve(Flow, Options with { IterationLimit = limit });
        Assert.Equal((SolveStatus.IterationLimit, limit), (solution.Status, solution.Iterations));
        Assert.Equal((limit, limit > 0), (solution.Multiscale?.Epochs, solution.Multiscale?.Steps > 0));
        Assert.Equal(Flow.ColumnCount, solution.Values.Length);
    }

    [Fact]
    public async Task A_stop_in_mid_epoch_keeps_the_point_and_the_counters_of_the_finished_ones()
    {
        using var stop = new CancellationTokenSource();
        int accepted = 0;
        var host = new WatchedHost(call =>
        {
            accepted += call.Operation == Operation.Accept ? 1 : 0;
            if (accepted == 3 && call.Operation == Operation.Step)
                stop.Cancel();
        });
        var solution = await SolveDriver.SolveAsync(Flow, Options, host, null, stop.Token);
        Assert.Equal(SolveStatus.Cancelled, solution.Status);
        var limited = Solver.Solve(Flow, Options with { IterationLimit = 3 });
        Assert.Equal(limited.Multiscale, solution.Multiscale);
        Assert.Equal(Flow.ColumnCount, solution.Values.Length);
        Assert.Equal<double>(limited.Values, solution.Values);
        Assert.Equal((limited.Objective, limited.PrimalResidual), (solution.Objective, solution.PrimalResidual));
    }

    [Fact]
    public void The_constants_of_the_proof_pass_the_guard_until_a_limit_ends_them()
    {
        var options = Options with { Multiscale = MultiscaleSettings.Proof(blocks: 8) };
        var model = Files.Read("max|3 x + 2 y|st|x + y <= 4|x - y <= 2|end", "tiny.lp");
        var solution = Solver.Solve(model, options with { Presolve = false, IterationLimit = 5 });
        Assert.Equal(SolveStatus.IterationLimit, solution.Status);
        Assert.True(solution.Multiscale is { Epochs: 5, Retries: 0, Steps: > 5 * 16 });

        solution = Solver.Solve(Flow, options with { TimeLimit = TimeSpan.FromMilliseconds(100) });
        Assert.Equal((SolveStatus.TimeLimit, 0), (solution.Status, solution.Multiscale?.Retries));
    }

    [Fact]
    public void The_seed_changes_the_work_but_not_the_optimum()
    {
        Solution[] runs = [.. ((int[])[1, 1, -2]).Select(seed => Solver.Solve(Flow, Options with { Seed = seed }))];
        Expect.SameBits(runs[0], runs[1]);
        Assert.NotEqual(runs[0].Multiscale, runs[2].Multiscale);
        Solves.Optimal(runs[0].Objective, runs[2]);
    }

    /// <summary>The searches recurse, so a path of rows must not become a tall tree, nor a star a long list.</summary>
    [Theory]
    [InlineData(false, SamplingTreeKind.Simple)]
    [InlineData(true, SamplingTreeKind.Simple)]
    [InlineData(true, SamplingTreeKind.Balanced)]
    public void Long_paths_and_wide_stars_fit_a_small_stack(bool star, SamplingTreeKind kind)
    {
        const int Rows = 10_000;
        var columns = Enumerable.Range(1, Rows - 1)
            .Select(row => new Dictionary<int, double> { [star ? 0 : row - 1] = 1, [row] = -1 });
        var model = PlantedLp.Around(PlantedLp.Compress(Rows, [.. columns]), new Random(1)).Model;
        var options = Raw with { IterationLimit = 1, Multiscale = new() { Tree = kind } };
        Solution? solution = null;
        var thread = new Thread(() => solution = Solver.Solve(model, options), maxStackSize: 256 << 10);
        thread.Start();
        thread.Join();
        Assert.True(solution?.Multiscale is { Epochs: 1, Retries: 0 });
    }
}
