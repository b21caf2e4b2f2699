namespace Coppice.Tests.Solving.Awkward;

/// <summary>One generated model, solved by Coppice and judged.</summary>
/// <param name="Seed">The model's seed.</param>
/// <param name="Lp">The model.</param>
/// <param name="Exact">What is true of it in exact arithmetic.</param>
/// <param name="Solution">What Coppice says.</param>
/// <param name="Fault">Why that is wrong, if it is.</param>
internal sealed record Trial(int Seed, DenseLp Lp, ExactAnswer Exact, Solution Solution, string? Fault)
{
    public bool IsAnswered => Judge.IsClaim(Solution.Status);

    public static Trial Run(AwkwardKind kind, int seed, SolveOptions? options = null)
    {
        DenseLp lp = AwkwardLp.Create(kind, seed);
        ExactAnswer exact = ExactSimplex.Solve(lp);
        Solution solution = Solver.Solve(lp.ToModel(), options);
        double[] x = [.. solution.Status == SolveStatus.Unbounded ? solution.Ray : solution.Values];
        return new Trial(seed, lp, exact, solution, Judge.Fault(lp, exact, solution.Status, solution.Objective, x));
    }

    public override string ToString() =>
        $"seed {Seed}: {Fault ?? $"{Solution.Status}, where the model is {Exact.Status} at {Exact.Objective}"}";
}
