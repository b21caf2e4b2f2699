using Coppice.Storage;

namespace Coppice.Grains;

/// <summary>
/// How a silo runs jobs. No setting changes a result. All silos of a cluster should have the same limits.
/// </summary>
public sealed class SiloSettings
{
    /// <summary>The name of the grain storage provider that holds jobs, checkpoints and results.</summary>
    internal const string StorageName = "coppice";

    /// <summary>The threads that compute, for all jobs and subtrees together; by default one per core.</summary>
    public int Threads { get; set; } = Environment.ProcessorCount;

    /// <summary>
    /// The memory that jobs may be predicted to need together; by default 60% of what the process may use.
    /// </summary>
    public long MemoryBytes { get; set; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 10 * 6;

    /// <summary>The time between checkpoints, which is about the most work that a lost silo costs.</summary>
    public TimeSpan CheckpointInterval { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>How long a finished job is kept.</summary>
    public TimeSpan ResultLifetime { get; set; } = TimeSpan.FromDays(1);

    /// <summary>How long a silo that is stopping may take to hand its work on.</summary>
    public TimeSpan HandoverTime { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>The most jobs that may wait, for all clients together.</summary>
    public int MaxQueuedJobs { get; set; } = 10_000;

    /// <summary>The most jobs that may wait for one client.</summary>
    public int MaxQueuedJobsPerClient { get; set; } = 2_000;

    /// <summary>The largest model that is accepted, as it is encoded.</summary>
    public long MaxModelBytes { get; set; } = 2L << 30;

    /// <summary>
    /// Each client's key, by its name. With none, no key is asked for, and all callers are one client.
    /// </summary>
    public IDictionary<string, string> ClientKeys { get; } = new Dictionary<string, string>(StringComparer.Ordinal);

    /// <summary>How long a call waits for news before it returns without; well below Orleans's timeout.</summary>
    internal TimeSpan LongestWait { get; set; } = TimeSpan.FromSeconds(3);

    /// <summary>A silo that has not reported to the scheduler for this long has lost its jobs.</summary>
    internal TimeSpan Lease { get; set; } = TimeSpan.FromSeconds(20);

    /// <summary>
    /// How long the subtrees of a stopped solve may take to end their round and give up the best point. A cancellation
    /// waits twice as long for the stored result, which must stay below Orleans's timeout.
    /// </summary>
    internal TimeSpan StopTime { get; set; } = TimeSpan.FromSeconds(8);

    /// <summary>How long after a job's end writes for it may still land, unless it ended cleanly.</summary>
    internal TimeSpan SettleTime { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>How long a submission may take before what it has sent is removed.</summary>
    internal TimeSpan UploadLifetime { get; set; } = TimeSpan.FromHours(1);

    /// <summary>
    /// How often a subtree asks whether its job still runs, and the scheduler looks for jobs it missed.
    /// </summary>
    internal TimeSpan SweepInterval { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>How long the separator tree of a prepared model is kept after its last use.</summary>
    internal TimeSpan TreeLifetime { get; set; } = TimeSpan.FromHours(2);

    /// <summary>A job of less predicted memory runs whole on one silo, unless its options name a cut.</summary>
    internal long SpreadFromBytes { get; set; } = 64 << 20;

    internal int ChunkSize { get; set; } = Chunks.DefaultSize;

    /// <summary>What is wrong with the settings, or null. It never shows a key.</summary>
    internal string? Fault =>
        Threads < 1 ? "A silo needs at least one thread."
        : MemoryBytes < 1 || MaxModelBytes < 1 || MaxQueuedJobs < 1 || MaxQueuedJobsPerClient < 1
            ? "Every limit must be positive."
        : CheckpointInterval < TimeSpan.Zero || ResultLifetime < TimeSpan.Zero || HandoverTime < TimeSpan.Zero
            ? "No time may be negative."
        : ClientKeys.Values.Any(key => key is not { Length: >= 16 }) ? "A client's key needs at least 16 characters."
        : ClientKeys.Values.Distinct().Count() < ClientKeys.Count ? "Two clients have the same key."
        : null;
}
