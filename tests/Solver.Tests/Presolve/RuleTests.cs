using Coppice.Modeling;
using Coppice.Presolve;

namespace Coppice.Tests.Presolve;

public class RuleTests
{
    private const double Inf = double.PositiveInfinity;

    [Fact]
    public void Empty_row_has_no_dual() => Check(PresolveRules.EmptyRows,
        new SmallLp().Column(3).Row(-1, [0], 1).Row(2, [1], Inf), left: (1, 1), x: [2], y: [0, 3]);

    [Fact]
    public void Singleton_row_takes_the_dual_of_the_bound_it_supplied() => Check(PresolveRules.SingletonRows,
        new SmallLp().Column(3).Row(1, [1], Inf).Row(-Inf, [-2], -4).Row(0, [1], 9),
        left: (0, 1), x: [2], y: [0, -1.5, 0]);

    [Fact]
    public void Forcing_row_gets_the_smallest_dual_that_holds_its_columns() => Check(PresolveRules.ForcingRows,
        new SmallLp().Column(-6, 1, 5).Column(1, 0, 3).Row(-Inf, [2, -1], -1), left: (0, 0), x: [1, 3], y: [-3]);

    [Fact]
    public void Duplicate_row_takes_the_dual_of_the_bound_it_supplied() => Check(PresolveRules.DuplicateRows,
        new SmallLp().Column(1).Column(4).Row(2, [2, 4], 20).Row(-Inf, [-1, -2], -3),
        left: (1, 2), x: [3, 0], y: [0, -1]);

    [Fact]
    public void Redundant_row_has_no_dual() => Check(PresolveRules.RedundantRows,
        new SmallLp().Column(-1, 0, 2).Column(1, 0, 3).Row(-3, [1, -1], 2), left: (0, 2), x: [2, 0], y: [0]);

    [Fact]
    public void Empty_column_goes_where_its_cost_prefers() => Check(PresolveRules.EmptyColumns,
        new SmallLp().Column(1, -2, 5).Column(-1, -2, 5).Column(0, 3), left: (0, 0), x: [-2, 5, 3], y: []);

    [Fact]
    public void Fixed_column_shifts_its_rows() => Check(PresolveRules.FixedColumns,
        new SmallLp().Column(5, 2, 2).Column(2).Row(7, [3, 1], Inf), left: (1, 1), x: [2, 1], y: [2]);

    [Fact]
    public void Dominated_column_goes_to_its_bound() => Check(PresolveRules.DominatedColumns,
        new SmallLp().Column(1, 1).Column(-2).Row(-Inf, [1, 1], 4), left: (1, 1), x: [1, 3], y: [-2]);

    [Fact]
    public void Unbounded_column_without_cost_satisfies_its_rows() => Check(PresolveRules.DominatedColumns,
        new SmallLp().Column(0).Column(1, 1, 2).Row(5, [1, 1], Inf).Row(-Inf, [-2, 1], -11),
        left: (0, 0), x: [6, 1], y: [0, 0]);

    [Fact]
    public void Column_dearer_than_an_unlimited_singleton_is_fixed() => Check(PresolveRules.DualBounds,
        new SmallLp().Column(2).Column(5).Column(1, 0, 1).Row(4, [1, 2, 1], 4), left: (1, 2), x: [3, 0, 1], y: [2]);

    [Fact]
    public void Of_two_tied_singletons_one_stays() => Check(PresolveRules.DualBounds,
        new SmallLp().Column(2).Column(4).Row(4, [1, 2], 4), left: (1, 1), x: [4, 0], y: [2]);

    [Fact]
    public void Implied_free_singleton_holds_its_row_at_the_side_its_cost_picks() => Check(PresolveRules.FreeSingletons,
        new SmallLp().Column(4).Column(1, 0, 2).Row(6, [2, 1], 9), left: (0, 1), x: [2, 2], y: [2]);

    [Fact]
    public void Slack_widens_its_row() => Check(PresolveRules.SlackSingletons,
        new SmallLp().Column(3).Column(0, 0, 2).Row(5, [1, 2], 5), left: (1, 1), x: [1, 2], y: [3]);

    [Fact]
    public void Doubleton_returns_the_reduced_cost_to_the_column_that_owned_the_bound() =>
        Check(PresolveRules.DoubletonEquations, new SmallLp().Column(-1).Column(0, 1).Row(6, [1, 2], 6),
            left: (0, 1), x: [4, 1], y: [-1]);

    [Fact]
    public void Free_column_is_substituted() => Check(PresolveRules.FreeColumns,
        new SmallLp().Column(1, -Inf).Column(3).Column(5).Row(2, [1, 1, -1], 2).Row(-Inf, [2, 0, 1], 1),
        left: (1, 2), x: [0.5, 1.5, 0], y: [3, -1]);

    [Fact]
    public void Column_pushed_against_one_inequality_is_substituted_from_it() => Check(PresolveRules.TightRows,
        new SmallLp().Column(1, -Inf).Column(-5, 0, 9).Row(1, [1, -2], Inf).Row(-Inf, [1, 1], 7),
        left: (1, 1), x: [5, 2], y: [2, -1]);

    [Fact]
    public void Equation_takes_back_the_dual_of_the_row_that_it_was_added_to() => Check(PresolveRules.Sparsify,
        new SmallLp().Column(1).Column(3).Row(4, [1, 1], 4).Row(-Inf, [2, 1], 7),
        left: (2, 2), x: [3, 1], y: [5, -2]);

    [Fact]
    public void Parallel_columns_share_their_sum() => Check(PresolveRules.ParallelColumns,
        new SmallLp().Column(2, 0, 2).Column(1, 0, 4).Row(7, [2, 1], Inf), left: (1, 1), x: [2, 3], y: [1]);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Split_free_variable_is_rejoined_only_under_its_own_flag(bool allowed) =>
        Check(allowed ? PresolveRules.SplitFreeColumns : PresolveRules.ParallelColumns,
            new SmallLp().Column(2).Column(-2).Row(-3, [1, -1], Inf), left: (1, allowed ? 1 : 2), x: [0, 3], y: [2]);

    private static void Check(PresolveRules rule, SmallLp lp, (int Rows, int Columns) left, double[] x, double[] y)
    {
        Presolved presolved = Presolver.Run(lp.Problem, new PresolveSettings { Rules = rule }, Workers.Serial);
        Assert.Equal(Verdict.Reduced, presolved.Verdict);
        Assert.Equal(left, (presolved.Reduced.Rows, presolved.Reduced.Columns));

        (_, double[] reducedX, double[] reducedY) = DenseSimplex.Solve(presolved.Reduced);
        Assert.Equal(Conditions.Objective(lp.Problem, x), Conditions.Objective(presolved.Reduced, reducedX));
        for (int repeat = 0; repeat < 2; repeat++)
        {
            (double[] restoredX, double[] restoredY) = presolved.Restore(reducedX, reducedY);
            Assert.Equal(x, restoredX);
            Assert.Equal(y, restoredY);
        }
    }
}
