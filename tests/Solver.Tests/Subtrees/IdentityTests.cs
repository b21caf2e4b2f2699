using Coppice.Solving;
using Coppice.Tests.Solving;

namespace Coppice.Tests.Subtrees;

/// <summary>For a given cut, the result is the same to the bit, whatever happens to the subtrees.</summary>
public class IdentityTests
{
    private static readonly SolveOptions Four = new() { Subtrees = 4, Threads = 1 };

    public static TheoryData<string> Families { get; } = new(StructuredModels.Families);

    [Theory]
    [MemberData(nameof(Families))]
    public async Task Threads_order_and_losses_change_no_bit(string family)
    {
        var model = StructuredModels.Create(family, length: 200, width: 3);
        var expected = Solver.Solve(model, Four);
        Expect.Optimal(model, expected, StructuredOptima.Of(family, length: 200, width: 3));
        Assert.Equal(4, expected.Subtrees);

        Expect.SameBits(expected, Solver.Solve(model, Four with { Threads = 2 }));
        var host = new FlakyHost(seed: 1, lossRate: 0.05);
        Expect.SameBits(expected, await SolveDriver.SolveAsync(model, Four, host, null, default));
        Assert.True(host.Losses > 0);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public async Task Only_the_solution_grows_with_the_length(string family)
    {
        var host = new FlakyHost(seed: 1, lossRate: 0);
        var model = StructuredModels.Create(family, 1000, 3);
        var solution = await SolveDriver.SolveAsync(model, Four, host, null, default);
        Assert.InRange(host.LongestMessage, 1, 4 * (solution.Width + 2) * (solution.Width + 2));
    }
}
