namespace Coppice.Client;

/// <summary>
/// A solve that has been accepted. Its members throw <see cref="RefusedException"/> if there is no such job, and
/// <see cref="ClusterException"/> if a cluster does not answer for minutes.
/// </summary>
public abstract class Job
{
    /// <summary>The longest that a caller waits for a stopped job's best point.</summary>
    private protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private protected Job(Guid id) => Id = id;

    /// <summary>The job's name for <see cref="ISolver.GetJob"/>, and in a cluster's logs.</summary>
    public Guid Id { get; }

    /// <summary>Where the job stands now.</summary>
    public abstract Task<JobInfo> GetInfoAsync(CancellationToken cancellation = default);

    /// <summary>Waits for the job to end, and gives its result, which is kept until it is deleted or expires.</summary>
    /// <param name="progress">Hears of each attempt, phase and iteration, in order.</param>
    /// <param name="cancellation">Ends the wait, but not the job.</param>
    /// <exception cref="OperationCanceledException">The wait was ended.</exception>
    public abstract Task<Solution> ResultAsync(IProgress<SolveProgress>? progress = null,
        CancellationToken cancellation = default);

    /// <summary>
    /// Stops the job, and waits for it to end. Unless it has ended first, its status is
    /// <see cref="SolveStatus.Cancelled"/>, and its result holds the best point so far.
    /// </summary>
    public abstract Task CancelAsync(CancellationToken cancellation = default);

    /// <summary>
    /// Stops the job if it runs, and removes it with its result. A job that is gone already is no error.
    /// </summary>
    public abstract Task DeleteAsync(CancellationToken cancellation = default);

    /// <summary>Cancels the job and gives its result, or null if that is not to be had soon.</summary>
    internal async Task<Solution?> TryStopAsync(CancellationToken abandon)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(abandon);
        patience.CancelAfter(Patience);
        try
        {
            await CancelAsync(patience.Token).ConfigureAwait(false);
            return await ResultAsync(null, patience.Token).ConfigureAwait(false);
        }
        catch (Exception error)
            when (error is OperationCanceledException or ClusterException or ObjectDisposedException)
        {
            return null;
        }
    }
}
