using Coppice.Tests.Formats;

namespace Coppice.Tests.Solving;

public class AttemptTests
{
    [Theory]
    [InlineData("max|3 x + y|st|cap: 2 x + y <= 1e8|need: x + y >= 5|bounds|y <= 4|end", 1.5e8)]
    [InlineData("min|3 x + y|st|cap: 2 x + y <= 1e12|need: x + y >= 5|bounds|y <= 4|end", 7)]
    [InlineData("min|y|st|x - y >= 0.1|x + 2 y >= 0.5|bounds|-1e9 <= x <= 1e9|-1e12 <= y <= 1e12|end", 0.25 - 5e8)]
    [InlineData("min|x + y|st|x - y >= 0.1|x + 3 y >= 0.5|bounds|-1e9 <= x <= 1e9|-1e12 <= y <= 1e12|end", 0.3)]
    public void A_far_limit_takes_one_run_whether_it_binds_or_not(string text, double objective)
    {
        Model model = Files.Read(text, "far.lp");
        Solution solution = Solver.Solve(model, new SolveOptions { Presolve = false });
        Expect.Optimal(model, solution, objective);
        Assert.Equal([new SolveAttempt("the first run", SolveStatus.Optimal, solution.Iterations)], solution.Attempts);
    }

    [Theory]
    [InlineData("storage-hvdc-fixed", 33533.4781018)]
    [InlineData("osemosys-utopia", 29446.8626943)]
    [InlineData("de10-4weeks", 47971199350)]
    public void A_real_model_with_large_or_thin_limits_takes_one_run(string name, double objective)
    {
        Model model = ModelFile.Read(Repository.Shared($"corpus/energy/{name}.lp.gz"));
        Solution solution = Solver.Solve(model);
        Expect.Optimal(model, solution, objective);
        Assert.InRange(Assert.Single(solution.Attempts).Iterations, 1, 80);
    }

    [Fact]
    public void A_ray_is_followed_by_a_run_for_a_point_on_the_same_tree()
    {
        Model model = Files.Read("max|x + y|st|x - 2 y + z >= 1|2 x - y - z <= 4|x + 3 z - y >= 2|end", "ray.lp");
        var heard = new Reports();
        Solution solution = Solver.Solve(model, new SolveOptions { Presolve = false }, heard);

        Assert.Equal(SolveStatus.Unbounded, solution.Status);
        Expect.Feasible(model, solution);
        Assert.Equal([SolveStatus.Unbounded, SolveStatus.Optimal], solution.Attempts.Select(attempt => attempt.Status));
        Assert.Contains("needs a feasible point", solution.Attempts[1].Reason, StringComparison.Ordinal);
        Assert.Equal(solution.Iterations, solution.Attempts.Sum(attempt => attempt.Iterations));
        Assert.Single(heard, report => report.Phase == SolvePhase.Ordering);
        Assert.Equal(solution.Attempts.Select((attempt, k) => (k + 1, (string?)attempt.Reason)),
            heard.Where(report => report.Reason is not null).Select(report => (report.Attempt, report.Reason)));
    }

    [Theory]
    [InlineData("1333.33333333333", true, SolveStatus.Optimal)]
    [InlineData("1333.33333333333", false, SolveStatus.Optimal)]
    [InlineData("1333.3334", true, SolveStatus.Infeasible)]
    [InlineData("1333.3334", false, SolveStatus.Infeasible)]
    public void Rows_that_disagree_are_infeasible_only_beyond_the_tolerance(
        string side, bool presolve, SolveStatus status)
    {
        Model model = Files.Read($"min|2 b|st|a - b = 333.33333333|a - b + c = {side}|c = 1000|end", "rounded.lp");
        Assert.Equal(status, Solver.Solve(model, new SolveOptions { Presolve = presolve }).Status);
    }

    [Fact]
    public void A_conflict_within_the_allowance_of_forced_terms_is_not_infeasible()
    {
        const string Text = "min|0 x|st|x - y >= 1e-5|x - y <= 0|bounds|1e9 <= x <= 2e9|1e9 <= y <= 2e9|end";
        Assert.Equal(SolveStatus.Optimal, Solver.Solve(Files.Read(Text, "stamps.lp")).Status);
    }

    [Fact]
    public void A_fixed_dense_column_does_not_widen_a_model_that_is_not_presolved()
    {
        var builder = new ModelBuilder();
        Variable capacity = builder.AddVariable("capacity", 3, 3);
        Variable[] outputs = builder.AddVariables(2000, "output", 0);
        foreach (Variable output in outputs)
            builder.Add(output <= capacity);
        builder.Maximize(Terms.Sum(outputs));

        Solution solution = Solver.Solve(builder.Build(), new SolveOptions { Presolve = false });
        Expect.Optimal(builder.Build(), solution, 6000);
        Assert.InRange(solution.Width, 0, 1);
    }

    private sealed class Reports : List<SolveProgress>, IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => Add(value);
    }
}
