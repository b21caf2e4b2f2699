using Coppice.Tests.Presolve;

namespace Coppice.Tests.Solving;

public class StructuredTests
{
    public static MatrixTheoryData<string, int, bool> Cases { get; } =
        new(StructuredModels.Families, [1, 2, 5], [true, false]);

    /// <summary>
    /// High differences of free columns, and capacities that touch every hour, are hard on the factor.
    /// </summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_family_is_solved_in_one_short_run(string family, int width, bool presolve)
    {
        var model = StructuredModels.Create(family, length: 400, width, seed: width);
        var solution = Solver.Solve(model, new SolveOptions { Presolve = presolve, Subtrees = 3 });
        Expect.Optimal(model, solution, StructuredOptima.Of(family, length: 400, width, seed: width));
        Assert.InRange(solution.Iterations, 0, 35);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_flow_whose_supplies_do_not_add_up_is_infeasible(bool presolve)
    {
        var model = StructuredModels.Create("flow", length: 300, width: 4);
        double[] supplies = [.. model.Data.RowLower];
        supplies[7] += 1;
        var problem = model.Data with { RowLower = supplies, RowUpper = supplies };
        var solution = Solver.Solve(new Model("", model.Sense, problem, model.ColumnNames, model.RowNames),
            new SolveOptions { Presolve = presolve, Subtrees = 4 });
        Assert.Equal(SolveStatus.Infeasible, solution.Status);
        Assert.True(Conditions.ProvesInfeasible(problem, [.. solution.Ray]));
    }
}
