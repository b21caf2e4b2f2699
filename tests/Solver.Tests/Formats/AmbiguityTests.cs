using static Coppice.Tests.Formats.Files;

namespace Coppice.Tests.Formats;

/// <summary>Files that one program means otherwise than most readers take them.</summary>
public class AmbiguityTests
{
    /// <summary>Six lines.</summary>
    private const string MpsBody = "ROWS| N c| L r|COLUMNS| x c -1 r 1|RHS|";

    [Theory]
    [InlineData("min - y + z|Bounds|y <= 2| y Free|z <= 1| z Free|End", "min -1 y 1 z; y [-inf,inf]; z [-inf,inf]",
        "4: column 'y' is declared free, which drops its earlier upper bound; Cbc means that bound to stay, "
        + "and only the lower one to go")]
    [InlineData("min| obj: - x|\\* constant term = -7.5 *\\||Subject To|End", "min -1 x",
        "3: this comment is ignored; GLPK means by it that the constant -7.5 is added to the objective")]
    [InlineData("max x + y + z|Integers| x| y z|Bounds| x <= 5|End", "max 1 x 1 y 1 z; x [0,5]",
        "4: column 'y' is listed under Integers with no upper bound, and gets none; Xpress means an upper bound of 1")]
    [InlineData("max x|Bounds| x >= -1|ints| x|End", "max 1 x; x [-1,inf]",
        "5: column 'x' is listed under Integers with no upper bound, and gets none; Xpress means an upper bound of 1")]
    [InlineData("max x|Lazy Constraints 2 x <= 1|End", "max 1 x; c1: 2 x [-inf,1]",
        "2: the number behind the keyword begins a constraint; Gurobi means a level of laziness by it")]
    [InlineData($"* Format:     Free MPS|{MpsBody} b c 7| b r 3|ENDATA", "min -1 x -7; r: 1 x [-inf,3]",
        "8: the objective's constant is read as -7, minus this right-hand side; "
        + "GLPK, whose header the file has, means 7")]
    [InlineData($"* Format:     Fixed MPS|{MpsBody} b r 3 c -2|ENDATA", "min -1 x 2; r: 1 x [-inf,3]",
        "8: the objective's constant is read as 2, minus this right-hand side; "
        + "GLPK, whose header the file has, means -2")]
    public void The_common_reading_holds_and_a_warning_names_the_other(string text, string expected, string warning)
    {
        List<string> warnings = [];
        Assert.Equal(expected, Describe(Read(text, "a", new ReadOptions { Relax = true, Warning = warnings.Add })));
        Assert.Equal("a:" + warning, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("min y|Bounds| y free| y <= 2|End")]
    [InlineData("min y|Bounds| y <= 2| y free| y <= 3|End")]
    [InlineData("min y|Bounds| 1 <= y <= inf| y free|End")]
    [InlineData("min x|\\* constant term = 0 *\\|End")]
    [InlineData("min x + 7|\\* constant term = 7 *\\|End")]
    [InlineData("min x|\\ constant term = none|End")]
    [InlineData("max x|Generals| x|End")]
    [InlineData("max x|Bounds| x <= +inf| y free| z >= 2|Integers| x y z|End")]
    [InlineData("max x|Integers| x|Binaries| x|End")]
    [InlineData($"{MpsBody} b c 7|ENDATA")]
    [InlineData($"* Format:     Free MPS|{MpsBody} b c 0 r 3|ENDATA")]
    public void Nothing_is_said_where_no_other_reading_is_likely(string text) =>
        Read(text, "a", new ReadOptions { Relax = true, Warning = warning => Assert.Fail(warning) });
}
