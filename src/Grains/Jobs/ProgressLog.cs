using Coppice.Client.Protocol;

namespace Coppice.Grains.Jobs;

/// <summary>
/// The latest reports of a job, each once and in order, so that a watcher misses none that came between its calls.
/// </summary>
internal sealed class ProgressLog
{
    private const int MostKept = 1024;

    private readonly List<(long Delivery, JobProgress Report)> _entries = [];

    /// <summary>Takes the reports that are news, and notes the number of the delivery that brought them.</summary>
    public void Add(long delivery, JobProgress[] reports)
    {
        foreach (JobProgress report in reports)
        {
            if (report.Follows(_entries is [.., var last] ? last.Report : null))
                _entries.Add((delivery, report));
        }
        _entries.RemoveRange(0, Math.Max(0, _entries.Count - MostKept));
    }

    public JobProgress[] After(long delivery) =>
        [.. _entries.Where(entry => entry.Delivery > delivery).Select(entry => entry.Report)];
}
