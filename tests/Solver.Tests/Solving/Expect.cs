namespace Coppice.Tests.Solving;

/// <summary>Assertions on solutions, from the definitions alone.</summary>
internal static class Expect
{
    public static void Optimal(Model model, Solution solution, double objective)
    {
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Equal(objective, solution.Objective, 1e-7 * Math.Max(1, Math.Abs(objective)));
        double sign = model.Sense == Sense.Maximize ? -1 : 1;
        double[] x = [.. solution.Values], y = [.. solution.Duals.Select(dual => sign * dual)];
        Assert.Equal(objective, Violations.Objective(model.Data, x), 1e-7 * Math.Max(1, Math.Abs(objective)));
        Feasible(model, solution);
        None(Violations.Dual(model.Minimised(), x, y));
    }

    public static void Feasible(Model model, Solution solution) =>
        None(Violations.Primal(model.Data, [.. solution.Values]));

    public static void SameBits(Solution expected, Solution actual)
    {
        Assert.Equal((expected.Status, expected.Iterations), (actual.Status, actual.Iterations));
        Assert.Equal(Bits(expected), Bits(actual));

        static long[] Bits(Solution solution) =>
            [.. solution.Values.Concat(solution.Duals).Concat(solution.Ray).Select(BitConverter.DoubleToInt64Bits)];
    }

    private static void None(IEnumerable<string> violations) =>
        Assert.True(!violations.Any(), string.Join('\n', violations.Take(10)));
}
