using System.Text.Json;

namespace Coppice.Bench.Peers;

/// <summary>Times the first call: the real <c>coppice</c> command, in a new process for each solve.</summary>
internal sealed class CoppiceCli(string program, int threads)
{
    /// <summary>GNU time reports the kernel's own peak, which polling could miss and would disturb.</summary>
    private readonly string[] _meter =
        OperatingSystem.IsLinux() && Child.Find("time") is { } time ? [time, "-f", "%M"] : [];

    public bool MeasuresMemory => _meter.Length > 0;

    /// <summary>Builds the checkout's command, so that it is never older than the solver in this process.</summary>
    public static string Build()
    {
        Console.Error.WriteLine("Building the coppice command.");
        string folder = Child.Require("build the coppice command", "dotnet", "build",
            Path.Combine(Corpus.Checkout, "src", "Cli"), "-c", "Release", "-t:Build", "-getProperty:TargetDir")[^1];
        return Path.Combine(folder, OperatingSystem.IsWindows() ? "coppice.exe" : "coppice");
    }

    /// <summary>The command that a user names, or else the checkout's.</summary>
    public static string Locate(string? program) => program is null ? Build()
        : File.Exists(program) || Child.Find(program) is not null ? program
        : throw new BenchException($"There is no command '{program}'.");

    /// <summary>The memory that <c>coppice analyze</c> predicts for a solve, in units of 10⁶ bytes.</summary>
    public double PredictedMegabytes(string path)
    {
        string line = Child.Require(
            $"analyze {path}", program, "analyze", path, "--json", "--relax", "--threads", $"{threads}")[^1];
        return JsonSerializer.Deserialize<Analysis>(line, JsonSerializerOptions.Web)!.PredictedBytes / 1e6;
    }

    public Run Solve(string path, double limit) => Run.Median(() => Once(path, limit));

    public Run Once(string path, double limit)
    {
        string[] options = ["--json", "--relax", "--threads", $"{threads}", "--time-limit", $"{limit}"];
        var child = Child.Run([.. _meter, program, "solve", path, .. options], limit);
        if (child.Output is not [['{', ..] line])
            return new Run(child.WasStopped ? Answer.Stopped : new Answer("error"), child.Seconds);
        var result = JsonSerializer.Deserialize<Result>(line, JsonSerializerOptions.Web)!;
        return new Run(new Answer(result.Status, result.Objective ?? double.NaN), result.SolveSeconds ?? double.NaN)
        {
            ProcessSeconds = child.Seconds,
            PeakMegabytes = long.TryParse(child.LastWords, out long kibibytes) ? kibibytes * 1024 / 1e6 : double.NaN,
        };
    }

    private sealed record Result(string Status, double? Objective, double? SolveSeconds);

    private sealed record Analysis(long PredictedBytes);
}
