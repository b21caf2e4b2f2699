using static Coppice.Bench.Harness.Report;

namespace Coppice.Bench.Peers;

/// <summary>Prints a set's comparisons, and their summaries.</summary>
internal sealed class ComparisonTables(IReadOnlyList<IPeer> peers)
{
    private const double ShiftSeconds = 0.01;

    /// <summary>Below this time of the peer, a ratio says more about start-up than about the method.</summary>
    private const double NotableSeconds = 0.1;

    public void Start(string set) => Table(
    [
        set, "iterations", "Coppice warm", "first call", .. peers.Select(peer => peer.Name), "speed-up",
        "Coppice process", .. peers.Where(peer => peer.IsCommand).Select(peer => $"{peer.Name} process"), "Coppice MB",
    ]);

    public void Add(Comparison row) => Row(
    [
        row.Case.Name, $"{row.Warm.Iterations}", row.Cell(row.Warm), row.Cell(row.FirstCall),
        .. row.Peers.Select(row.Cell), Times(row.Speedup(row.Warm)), ProcessCell(row, row.FirstCall),
        .. row.Peers.Where((_, peer) => peers[peer].IsCommand).Select(run => ProcessCell(row, run)),
        Number(row.FirstCall?.PeakMegabytes ?? double.NaN),
    ]);

    public void Summarise(IReadOnlyList<Comparison> rows)
    {
        if (peers.Count > 0)
        {
            Comparison[] solved = [.. rows.Where(row => row.IsSolvedByPeer)];
            Table("speed-up over each model's fastest peer", "models", "warm", "first call");
            Speedups("geometric mean", rows, ratios => ratios.GeometricMean());
            Speedups("without the models that every peer fails", solved, ratios => ratios.GeometricMean());
            Speedups("minimum", rows, Least);
            Comparison[] notable = [.. rows.Where(row => row.FastestPeer > NotableSeconds)];
            string worst = notable.MinBy(row => row.Speedup(row.Warm)) is { } last ? $" ({last.Case.Name})" : "";
            Speedups($"minimum where the peer takes over {NotableSeconds} s{worst}", notable, Least);
        }

        Paragraph("Actual times, whatever the status, as a geometric mean shifted by 10 ms:");
        Table("solver", "right", "seconds", "over Coppice warm", "mean iterations when right");
        Means("Coppice warm", rows, row => row.Warm);
        if (rows[0].FirstCall is not null)
            Means("Coppice first call", rows, row => row.FirstCall! with { Iterations = row.Warm.Iterations });
        foreach (var (index, peer) in peers.Index())
            Means(peer.Name, rows, row => row.Peers[index]);
    }

    private static double Least(IEnumerable<double> ratios) => ratios.DefaultIfEmpty(double.NaN).Min();

    private static string ProcessCell(Comparison row, Run? run) =>
        Number(run is not null && row.IsRight(run) ? run.ProcessSeconds : double.NaN);

    private static void Speedups(
        string label, IReadOnlyList<Comparison> rows, Func<IEnumerable<double>, double> summary) =>
        Row(label, $"{rows.Count}", Times(summary(rows.Select(row => row.Speedup(row.Warm)))),
            Times(summary(rows.Select(row => row.Speedup(row.FirstCall)))));

    private static void Means(string solver, IReadOnlyList<Comparison> rows, Func<Comparison, Run> pick)
    {
        Run[] right = [.. rows.Where(row => row.IsRight(pick(row))).Select(pick)];
        double seconds = rows.Select(row => pick(row).Seconds).GeometricMean(ShiftSeconds);
        double warm = rows.Select(row => row.Warm.Seconds).GeometricMean(ShiftSeconds);
        string bound = rows.Any(row => pick(row).Answer == Answer.Stopped) ? "> " : "";
        Row(solver, $"{right.Length} of {rows.Count}", bound + Number(seconds), bound + Times(seconds / warm),
            Number(right.Select(run => (double)run.Iterations).Mean()));
    }
}
