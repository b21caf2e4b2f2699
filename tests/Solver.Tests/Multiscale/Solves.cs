using Coppice.Modeling;
using Coppice.Solving;
using Coppice.Subtrees;

namespace Coppice.Tests.Multiscale;

/// <summary>Whole solves by the multiscale method.</summary>
internal static class Solves
{
    public static SolveOptions Options { get; } =
        new() { Method = SolveMethod.Multiscale, Tolerance = 1e-7, Threads = 1 };

    public static Model Named(Problem problem) =>
        new("test", Sense.Minimize, problem, new string[problem.Columns], new string[problem.Rows]);

    public static Task<Solution> OnAsync(ISubtreeHost host, Model model, SolveOptions? options = null) =>
        SolveDriver.SolveAsync(model, options ?? Options, host, null, default);

    /// <summary>Asserts the objective, and that the answer came from steps of this method.</summary>
    public static void Optimal(double objective, Solution solution)
    {
        Assert.Equal((SolveStatus.Optimal, null), (solution.Status, solution.Message));
        Assert.Equal(objective, solution.Objective, 1e-6 * Math.Max(1, Math.Abs(objective)));
        Assert.True(solution.Multiscale?.Steps > 0);
    }
}
