using Coppice.Grains.Jobs;
using Coppice.Grains.Storage;
using Coppice.Grains.Subtrees;
using Coppice.Modeling;
using Coppice.Subtrees;

namespace Coppice.Grains.Running;

/// <summary>One run of a job on its silo.</summary>
/// <param name="Silo">The silo.</param>
/// <param name="Job">The job, as it was claimed.</param>
/// <param name="Run">The number of the run within the solve.</param>
/// <param name="Data">The subtrees.</param>
/// <param name="Workers">The trunk's threads, and the token that stops the solve.</param>
internal sealed record RunContext(
    SiloContext Silo, JobRecord Job, int Run, IReadOnlyList<ISubtreeData> Data, Workers Workers)
{
    public JobFiles Files { get; } = new(Silo, Job.Id, Job.Life);

    /// <summary>Abandons the subtrees' work and every wait for it. The trunk's own token may stop it earlier.</summary>
    public CancellationToken Cancellation { get; init; } = Workers.Cancellation;

    /// <summary>Hears the silo of each subtree, whenever an attempt has built them all.</summary>
    public Action<SiloAddress[]>? Placed { get; init; }
}

/// <summary>
/// Where the subtrees of a run live. Their snapshots are stored alike, so a run may resume in the other place.
/// </summary>
internal interface ISubtreeSet
{
    /// <summary>The stamp of the next request, which names a checkpoint taken by it.</summary>
    Stamp Next { get; }

    /// <summary>Whether some subtree's silo is about to stop.</summary>
    bool MustMove { get; }

    /// <summary>Begins an attempt. False if some subtree cannot return to the checkpoint.</summary>
    Task<bool> BuildAsync(long attempt, Stamp? checkpoint);

    /// <summary>Makes one call on every subtree, and resumes on a budget thread.</summary>
    ValueTask CallAsync(SubtreeCall[] calls, SubtreeReply[] replies);

    /// <summary>
    /// Ends once every subtree has copied its state. Their writes go on behind the solve, and the task that is
    /// returned says whether all succeeded.
    /// </summary>
    Task<Task<bool>> SnapshotAsync();

    Task ReleaseAsync();
}
