namespace Coppice.Client.Local;

/// <summary>A handle on a job of this process. Like one on a cluster, it looks the job up at each call.</summary>
internal sealed class LocalJob(JobTable jobs, Guid id) : Job(id)
{
    public override Task<JobInfo> GetInfoAsync(CancellationToken cancellation = default) =>
        Task.Run(() => jobs[Id].Info, cancellation);

    public override async Task<Solution> ResultAsync(IProgress<SolveProgress>? progress = null,
        CancellationToken cancellation = default) =>
        await jobs[Id].ResultAsync(progress, cancellation).ConfigureAwait(false);

    public override Task CancelAsync(CancellationToken cancellation = default) =>
        Task.Run(() => jobs[Id].StopAsync(Patience).WaitAsync(cancellation), cancellation);

    public override Task DeleteAsync(CancellationToken cancellation = default) =>
        Task.Run(() => jobs.Remove(Id), cancellation);
}
