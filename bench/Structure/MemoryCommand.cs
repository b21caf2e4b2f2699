using System.CommandLine;
using Coppice.Bench.Peers;
using static Coppice.Bench.Harness.Report;

namespace Coppice.Bench.Structure;

/// <summary>Compares the peak memory of the <c>coppice</c> command with what its analysis predicts.</summary>
internal static class MemoryCommand
{
    /// <summary>On smaller files, the runtime's own memory hides the model's.</summary>
    private const long SmallestBytes = 1_000_000;

    private static readonly Option<string> Cli = new("--cli")
    {
        Description = "The coppice command to measure. Default: build the checkout's.",
    };

    public static Command Create()
    {
        var command = new Command("memory", "Compares the command's peak memory with its prediction, on large files.")
        {
            Options.Models, Options.Only, Options.Limit, Options.Threads, Cli,
        };
        command.SetAction(Execute);
        return command;
    }

    private static int Execute(ParseResult parsed)
    {
        Case[] cases = [.. Options.Cases(parsed).Where(model => new FileInfo(model.File()).Length > SmallestBytes)];
        if (cases.Length == 0)
            throw new BenchException("None of these files is over 1 MB.");
        int limit = parsed.GetValue(Options.Limit), threads = parsed.GetValue(Options.Threads);
        var cli = new CoppiceCli(CoppiceCli.Locate(parsed.GetValue(Cli)), threads);
        if (!cli.MeasuresMemory)
            throw new BenchException("Peak memory needs GNU time on Linux (Debian: time).");

        var report = new Report();
        double baseline = Peak(Corpus.FromFile(Corpus.Shared("corpus/netlib/afiro.mps.gz")));
        Paragraph($"Peak resident MB of `coppice solve --relax` with {threads} threads, less the {Number(baseline)} of "
            + "solving afiro, beside `predictedBytes` of `coppice analyze`. Files of up to 1 MB are left out.");
        Table("model", "measured MB", "predicted MB", "ratio");
        List<(double Ratio, string Name)> ratios = [];
        foreach (Case model in cases)
        {
            double measured = Peak(model) - baseline, predicted = cli.PredictedMegabytes(model.File());
            Row(model.Name, Number(measured), Number(predicted), Times(measured / predicted));
            if (double.IsFinite(measured))
                ratios.Add((measured / predicted, model.Name));
        }
        if (ratios.Count > 0)
            Paragraph($"The largest of {ratios.Count} ratios is {Times(ratios.Max().Ratio)}, on {ratios.Max().Name}.");
        return report.Finish();

        double Peak(Case model)
        {
            Run run = cli.Once(model.File(), limit);
            report.Check($"The coppice command on {model.Name}", run.Answer, model.Expected);
            return run.PeakMegabytes;
        }
    }
}
