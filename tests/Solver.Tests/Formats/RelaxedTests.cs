namespace Coppice.Tests.Formats;

public sealed class RelaxedTests
{
    private const string Lp = "max|x + y + z|st|x + y + z <= 1.5|general|x y|binary|x|end";

    private static readonly ReadOptions Relax = new() { Relax = true };

    [Theory]
    [InlineData("a.lp", Lp, 2)]
    [InlineData("a.lp", "min|x|st|x >= 1|end", 0)]
    [InlineData("a.mps", "NAME|ROWS| N c|COLUMNS| m 'MARKER' 'INTORG'| x c 1| m 'MARKER' 'INTEND'| y c 1| z c 1|"
        + "BOUNDS| UI b x 3| LI b y 1| UI b y 3|ENDATA", 2)]
    [InlineData("a.cbf", "VER|3|OBJSENSE|MIN|VAR|3 1|L+ 3|INT|3|0|2|0", 2)]
    public void Each_integer_column_counts_once(string name, string text, int count) =>
        Assert.Equal(count, Files.Read(text, name, Relax).RelaxedColumns);

    [Fact]
    public void The_count_passes_through_edits_to_every_solution()
    {
        Model model = Files.Read(Lp, "a.lp", Relax).Prepare().Edit().SetBounds("z", 0, 1).Build();
        Assert.Equal(2, model.RelaxedColumns);
        Assert.Equal(2, Solver.Solve(model).RelaxedColumns);
        Assert.Equal(2, Solver.Solve(model, new SolveOptions { TimeLimit = TimeSpan.Zero }).RelaxedColumns);
    }
}
