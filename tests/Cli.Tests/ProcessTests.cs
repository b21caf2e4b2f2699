using System.Diagnostics;
using System.Text.Json;

namespace Coppice.Tests;

/// <summary>
/// Stopping and starting. A model read from a silent pipe keeps the process there for as long as needed.
/// </summary>
public sealed class ProcessTests : CommandTests
{
    public ProcessTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "These use Linux's signals and /proc.");

    [Fact]
    public async Task The_time_limit_ends_reading_too()
    {
        Outcome run = await Box.RunAsync("solve", "/dev/stdin", "--json", "--time-limit", "0.1");
        Assert.Equal((1, "time-limit"), (run.ExitCode, run.Strings("status").Single()));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task A_signal_cancels_and_every_file_still_gets_its_status(string signal)
    {
        Process process = await StartAndSolveOneAsync();
        await Sandbox.FinishAsync(Box.Start("sh", "-c", $"kill -{signal} {process.Id}"));

        Outcome rest = await Sandbox.FinishAsync(process);
        Assert.Equal(1, rest.ExitCode);
        Assert.Equal(["cancelled", "cancelled"], rest.Strings("status"));
    }

    [Theory]
    [InlineData]
    [InlineData("--cluster", "embedded", "--subtrees", "2")]
    public async Task A_signal_gives_the_best_point(params string[] where)
    {
        // This tolerance is out of reach, so the solve runs for far longer than the test.
        Process process = Box.Start("dotnet", [Sandbox.Command, "solve", Sandbox.Example, "--method", "multiscale",
            "--tolerance", "1e-14", "--log", "--json", "--solution", "best.json", .. where]);
        while (await process.StandardError.ReadLineAsync() is { } line && !line.Contains("iteration"))
        {
        }
        await Sandbox.FinishAsync(Box.Start("sh", "-c", $"kill -TERM {process.Id}"));

        Outcome run = await Sandbox.FinishAsync(process);
        JsonElement printed = Assert.Single(run.Lines), written = JsonElement.Parse(Box.Read("best.json"));
        Assert.Equal((1, "cancelled"), (run.ExitCode, run.Strings("status")[0]));
        Assert.True(printed.GetProperty("primalResidual").GetDouble() >= 0);
        Assert.Equal(printed.GetProperty("objective").GetDouble(), written.GetProperty("objective").GetDouble());
        Assert.Equal(ModelFile.Read(Sandbox.Example).ColumnCount, written.GetProperty("columns").GetArrayLength());
    }

    [Fact]
    public async Task A_local_json_solve_loads_neither_Orleans_nor_Spectre()
    {
        Process process = await StartAndSolveOneAsync();
        string mapped = await File.ReadAllTextAsync($"/proc/{process.Id}/maps");
        process.StandardInput.Close();
        await Sandbox.FinishAsync(process);

        Assert.Contains("Coppice.Solver.dll", mapped);
        Assert.DoesNotMatch(@"/(Orleans|Spectre|Microsoft\.Extensions)\.[\w.]*dll|libicu", mapped);
    }

    /// <summary>A shell leaves Ctrl-C ignored in its background jobs, so <c>env</c> restores it.</summary>
    private async Task<Process> StartAndSolveOneAsync()
    {
        Process process = Box.Start("env", "--default-signal=INT", "dotnet", Sandbox.Command, "solve", "tiny.mps",
            "/dev/stdin", "tiny.mps", "--json");
        Assert.Contains("\"optimal\"", await process.StandardOutput.ReadLineAsync());
        return process;
    }
}
