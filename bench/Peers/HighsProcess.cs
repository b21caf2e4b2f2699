using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Coppice.Bench.Peers;

/// <summary>The hidden command that calls HiGHS's C API. It prints the version, then a file's median run.</summary>
internal static partial class HighsProcess
{
    public const string Name = "run-highs", DoneReading = "read", DoneSolving = "solved";
    private const string Import = "highs";
    private const int Error = -1;

    public static Command Create()
    {
        Argument<string> library = new("library"), method = new("method");
        Argument<int> threads = new("threads");
        Argument<string> file = new("file") { Arity = ArgumentArity.ZeroOrOne };
        var command = new Command(Name) { library, method, threads, file };
        command.Hidden = true;
        command.SetAction(parsed =>
        {
            if (!NativeLibrary.TryLoad(parsed.GetRequiredValue(library), out nint handle))
                throw new BenchException($"{parsed.GetValue(library)} is not a library that loads here.");
            NativeLibrary.SetDllImportResolver(
                typeof(HighsProcess).Assembly, (name, _, _) => name == Import ? handle : 0);
            Console.WriteLine(Marshal.PtrToStringUTF8(Highs_version()));
            if (parsed.GetValue(file) is not { } path)
                return;
            Run run = Run.Median(() => Solve(path, parsed.GetRequiredValue(method), parsed.GetValue(threads)));
            Console.WriteLine($"{run.Answer.Status} {run.Answer.Objective} {run.Seconds} {run.Iterations}");
        });
        return command;
    }

    /// <summary>Reads the command's last line.</summary>
    public static Run Parse(string line)
    {
        string[] fields = line.Split(' ');
        return new Run(new Answer(fields[0], double.Parse(fields[1], null)), double.Parse(fields[2], null),
            int.Parse(fields[3], null));
    }

    private static Run Solve(string path, string method, int threads)
    {
        nint highs = Highs_create();
        try
        {
            Require(Highs_setBoolOptionValue(highs, "output_flag", 0), "the option output_flag");
            Require(Highs_setStringOptionValue(highs, "solver", method), "the option solver");
            Require(Highs_setStringOptionValue(highs, "run_crossover", "off"), "the option run_crossover");
            Require(Highs_setIntOptionValue(highs, "threads", threads), "the option threads");
            Require(Highs_readModel(highs, path), path);
            Require(Highs_clearIntegrality(highs), "to relax the integer columns");
            Console.WriteLine(DoneReading);

            var clock = Stopwatch.StartNew();
            bool ran = Highs_run(highs) != Error;
            double seconds = clock.Elapsed.TotalSeconds;
            Console.WriteLine(DoneSolving);
            string status = !ran ? "error" : Highs_getModelStatus(highs) switch
            {
                7 => "optimal",
                8 => "infeasible",
                10 => "unbounded",
                _ => "inaccurate",
            };
            bool counted = Highs_getIntInfoValue(highs, $"{method}_iteration_count", out int iterations) == 0;
            return new Run(new Answer(status, Highs_getObjectiveValue(highs)), seconds, counted ? iterations : 0);
        }
        finally
        {
            Highs_destroy(highs);
        }
    }

    private static void Require(int status, string what)
    {
        if (status == Error)
            throw new BenchException($"HiGHS refused {what}.");
    }

    [LibraryImport(Import)]
    private static partial nint Highs_version();

    [LibraryImport(Import)]
    private static partial nint Highs_create();

    [LibraryImport(Import)]
    private static partial void Highs_destroy(nint highs);

    [LibraryImport(Import, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setBoolOptionValue(nint highs, string option, int value);

    [LibraryImport(Import, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setIntOptionValue(nint highs, string option, int value);

    [LibraryImport(Import, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setStringOptionValue(nint highs, string option, string value);

    [LibraryImport(Import, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_readModel(nint highs, string path);

    [LibraryImport(Import)]
    private static partial int Highs_clearIntegrality(nint highs);

    [LibraryImport(Import)]
    private static partial int Highs_run(nint highs);

    [LibraryImport(Import)]
    private static partial int Highs_getModelStatus(nint highs);

    [LibraryImport(Import)]
    private static partial double Highs_getObjectiveValue(nint highs);

    [LibraryImport(Import, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_getIntInfoValue(nint highs, string info, out int value);
}
