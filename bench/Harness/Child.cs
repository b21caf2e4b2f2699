using System.ComponentModel;
using System.Diagnostics;

namespace Coppice.Bench.Harness;

/// <summary>A process that has ended.</summary>
/// <param name="Output">The lines of its standard output.</param>
/// <param name="Errors">Its standard error.</param>
/// <param name="ExitCode">Its exit code.</param>
/// <param name="Seconds">The time from its start to its end.</param>
/// <param name="WasStopped">Whether it was ended at its limit.</param>
internal sealed record Child(IReadOnlyList<string> Output, string Errors, int ExitCode, double Seconds, bool WasStopped)
{
    /// <summary>What a process gets beyond its limit until it says that it has read its model.</summary>
    private const double ReadingSeconds = 60;

    /// <summary>The time from the line that ended its reading to its last line.</summary>
    public double SecondsAfterReading { get; private init; }

    /// <summary>The command that starts this program again.</summary>
    public static string[] Self => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, typeof(Child).Assembly.Location]
        : [Environment.ProcessPath!];

    /// <summary>The last thing that it said, for a message about its failure.</summary>
    public string LastWords =>
        Errors.Split('\n').Reverse().Concat(Output.Reverse()).FirstOrDefault(line => line.Trim().Length > 0)
        ?? $"exit code {ExitCode}";

    /// <summary>The program of that name on the search path, if there is one.</summary>
    public static string? Find(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator).Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);

    /// <summary>Runs a command to its end or its limit. No shell sees the arguments.</summary>
    /// <param name="command">The program and its arguments.</param>
    /// <param name="limit">The seconds that it may take, reading excluded.</param>
    /// <param name="doneReading">The start of the line by which it says that it has read its model.</param>
    /// <param name="doneSolving">The line after which it may read again, for another run.</param>
    public static Child Run(
        string[] command, double limit = 3600, string? doneReading = null, string? doneSolving = null)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Start(command);
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(ReadingSeconds + limit));
        using var stop = deadline.Token.Register(() => process.Kill(entireProcessTree: true));
        Task<string> errors = process.StandardError.ReadToEndAsync();
        List<string> output = [];
        double readAt = double.NaN, lastLineAt = double.NaN;
        while (process.StandardOutput.ReadLine() is { } line)
        {
            output.Add(line);
            lastLineAt = clock.Elapsed.TotalSeconds;
            if (line == doneSolving)
                deadline.CancelAfter(TimeSpan.FromSeconds(ReadingSeconds + limit));
            if (doneReading is null || !line.StartsWith(doneReading, StringComparison.Ordinal))
                continue;
            readAt = lastLineAt;
            deadline.CancelAfter(TimeSpan.FromSeconds(limit));
        }
        process.WaitForExit();
        return new Child(output, errors.GetAwaiter().GetResult(), process.ExitCode, clock.Elapsed.TotalSeconds,
            WasStopped: deadline.IsCancellationRequested && process.ExitCode != 0)
        { SecondsAfterReading = lastLineAt - readAt };
    }

    /// <summary>The output of a command that has to succeed.</summary>
    public static IReadOnlyList<string> Require(string purpose, params string[] command)
    {
        Child child = Run(command);
        string cause = child.Output.FirstOrDefault(line => line.Contains(": error ")) ?? child.LastWords;
        return child.ExitCode == 0 ? child.Output : throw new BenchException($"Could not {purpose}: {cause}");
    }

    private static Process Start(string[] command)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception error)
        {
            throw new BenchException(error.Message);
        }
    }
}
