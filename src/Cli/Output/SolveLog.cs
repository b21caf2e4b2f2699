using System.CommandLine;
using System.Diagnostics;

namespace Coppice.Cli.Output;

/// <summary>The lines of <c>--log</c> for one file, with its name and the seconds since the log began.</summary>
internal sealed class SolveLog(string file) : IProgress<SolveProgress>
{
    private readonly long _started = Stopwatch.GetTimestamp();

    public static Option<bool> Flag() =>
        Flags.Switch("--log", "Write a line for each phase, attempt and iteration to standard error.");

    public void Report(SolveProgress value) => Write(value.ToLogLine());

    public void Write(string text) => Console.Error.WriteLine(
        $"{Terminal.Safe(file)}: {Stopwatch.GetElapsedTime(_started).TotalSeconds,7:F3} s  {text}");
}
