using System.Text.RegularExpressions;

namespace Coppice.Tests;

public sealed class LogTests : CommandTests
{
    [Fact]
    public async Task The_log_has_each_phase_and_iteration_here_and_on_a_cluster()
    {
        Outcome run = await Box.RunAsync("solve", Sandbox.Example, "--log", "--json");
        string[] lines = Untimed(run);
        int iterations = Assert.Single(run.Lines).GetProperty("iterations").GetInt32();

        Assert.Equal(["reading", "attempt 1  presolve  (the first run)", "attempt 1  ordering"], lines[..3]);
        Assert.Equal(iterations + 1, lines[3..^1].Length);
        Assert.All(lines[3..^1], (line, index) => Assert.Matches(
            $@"^attempt 1  iteration +{index}  objective +-?\d\.\d{{8}}e\S+  primal \S+  dual \S+  gap \S+$", line));
        Assert.Equal("optimal", lines[^1]);
        Assert.Equal(lines, Untimed(await Box.RunAsync("solve", Sandbox.Example, "--log", "--cluster", "embedded")));
    }

    [Fact]
    public async Task Each_attempt_says_why_it_is_made()
    {
        Box.Write("ray.lp", "max\nx + y\nst\nx - y >= 1\nend\n");
        Outcome run = await Box.RunAsync("solve", "ray.lp", "--log", "--json");
        Assert.Equal(2, run.Lines[0].GetProperty("attempts").GetInt32());
        Assert.Contains("attempt 2  presolve  (an improving ray was found", run.Errors);
    }

    [Fact]
    public async Task A_name_in_the_log_stays_text()
    {
        Outcome run = await Box.RunAsync("solve", "a\e[2J\nb.mps", "--log");
        Assert.StartsWith(@"a\u001B[2J\u000Ab.mps: ", run.Errors);
        Assert.DoesNotContain('\e', run.Errors);
    }

    private static string[] Untimed(Outcome run) => [.. run.Errors.TrimEnd().Split('\n')
        .Select(line => Regex.Match(line, @": +\d+\.\d{3} s  (.*)").Groups[1].Value)];
}
