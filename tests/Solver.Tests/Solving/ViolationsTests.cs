using Coppice.Modeling;
using Coppice.Tests.Formats;

namespace Coppice.Tests.Solving;

/// <summary>The optimum is x = (1e6, 1, 0) with y = (1e3, 1). Its objective of 1e9 must hide no small error.</summary>
public class ViolationsTests
{
    private static readonly Problem Lopsided =
        Files.Read("min|1000 a + b + 2 c|st|a >= 1000000|b + c >= 1|end", "lopsided.lp").Data;

    [Theory]
    [InlineData(1e6, 1, 0, null)]
    [InlineData(1e6 - 1e-7, 1 - 1e-9, 0, null)]
    [InlineData(1e6 - 1e-3, 1, 0, "row 0")]
    [InlineData(1e6, 1 - 1e-7, 0, "row 1")]
    [InlineData(1e6, 2, -1e-7, "column 2")]
    public void Each_row_and_bound_is_held_to_its_own_size(double a, double b, double c, string? culprit) =>
        Assert.Equal(culprit, Violations.Primal(Lopsided, [a, b, c]).SingleOrDefault()?.Split(" is ")[0]);

    [Theory]
    [InlineData(1e3, 1, null)]
    [InlineData(1e3 + 1e-7, 1 + 1e-9, null)]
    [InlineData(1e3, 1 + 1e-7, "column 1 has")]
    [InlineData(1e3, -1e-7, "row 1 has")]
    [InlineData(999, 1, "the multipliers")]
    public void Each_multiplier_is_held_to_its_own_size(double first, double second, string? culprit) =>
        Assert.Equal(culprit,
            Violations.Dual(Lopsided, [1e6, 1, 0], [first, second]).SingleOrDefault()?[..(culprit?.Length ?? 0)]);
}
