using Coppice.Modeling;
using Coppice.Ordering;

namespace Coppice.Tests.Ordering;

public class DensityTests
{
    private const int Rows = 6000;

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void A_dense_column_adds_one_to_the_width(int columns)
    {
        IEnumerable<int[]> strip = Patterns.Grid(Rows / 4, 4);
        int[] everyRow = [.. Enumerable.Range(0, Rows)];
        SeparatorTree plain = Analyse(Patterns.Of(Rows, strip));
        SeparatorTree dense = Analyse(Patterns.Of(Rows, strip.Concat(Enumerable.Repeat(everyRow, columns))));
        Assert.Equal(Rows + columns, dense.Nodes);
        Assert.All(dense.NodeOfBlock[^columns..], node => Assert.True(node >= 0));
        Assert.InRange(dense.Width, columns + 4, plain.Width + columns + 1);
    }

    [Fact]
    public void Long_columns_that_do_not_overlap_are_kept_too()
    {
        var days = Enumerable.Range(0, Rows).Chunk(300);
        ColumnPattern pattern = Patterns.Of(Rows, Patterns.Grid(Rows, 1).Concat(days));
        SeparatorTree tree = Analyse(pattern);
        EliminationGame.Verify(pattern, tree);
        Assert.Equal(Rows + 20, tree.Nodes);
        Assert.InRange(tree.Width, 1, 12);
    }

    [Fact]
    public void A_column_is_not_kept_for_a_small_saving()
    {
        int[] longish = [.. Enumerable.Range(0, 60)];
        Assert.Equal(Rows, Analyse(Patterns.Of(Rows, Patterns.Grid(Rows / 4, 4).Append(longish))).Nodes);
    }

    [Fact]
    public void Many_inequalities_on_few_columns_go_before_those()
    {
        // Each hour has 30 line limits on its 4 outputs, and a ramp row from each output to its next hour.
        const int Hours = 100, Lines = 30, Outputs = 4, PerHour = Lines + Outputs;
        IEnumerable<int[]> columns =
            from first in Enumerable.Range(0, Hours).Select(hour => hour * PerHour)
            from output in Enumerable.Range(Lines, Outputs)
            select (int[])[.. Enumerable.Range(first, Lines), first + output, first + PerHour + output];
        ColumnPattern pattern = Patterns.Of(PerHour * (Hours + 1), columns);

        SeparatorTree tree = Analyse(pattern);
        EliminationGame.Verify(pattern, tree);
        Assert.InRange(tree.Width, Outputs, 4 * Outputs);
        Assert.Contains(tree.NodeOfBlock, node => node >= 0);
    }

    [Fact]
    public void A_dense_matrix_keeps_no_columns()
    {
        SeparatorTree tree = Analyse(Patterns.Of(200, Enumerable.Repeat(Enumerable.Range(0, 200).ToArray(), 500)));
        Assert.Equal((200, 199, 1), (tree.Nodes, tree.Width, tree.Fronts));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_dense_row_goes_last(bool shortTree)
    {
        ColumnPattern pattern = Patterns.Of(Rows, Enumerable.Range(1, Rows - 1).Select(row => new[] { 0, row }));
        SeparatorTree tree = Analysis.Run(pattern, new AnalysisSettings { ShortTree = shortTree }, Workers.Serial);
        Assert.Equal((1, 2), (tree.Width, tree.Height));
        Assert.Equal(Rows - 1, tree.NodeOfRow[pattern.Index[0]]);
        Assert.InRange(tree.Fronts, 1, Rows / 4);
    }

    [Fact]
    public void A_clique_past_the_array_limit_is_refused()
    {
        ColumnPattern pattern = Patterns.Of(50_000, [[.. Enumerable.Range(0, 50_000)]], ColumnRole.Eliminated);
        var refusal = Assert.Throws<InsufficientMemoryException>(() => Analyse(pattern));
        Assert.Contains("too densely connected", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Offsets_past_the_array_limit_are_refused_rather_than_wrapped() =>
        Assert.Throws<InsufficientMemoryException>(() => Arrays.CountsToStarts([int.MaxValue, int.MaxValue, 5, 0]));

    private static SeparatorTree Analyse(ColumnPattern pattern) =>
        Analysis.Run(pattern, new AnalysisSettings(), Workers.Serial);
}
