using System.Diagnostics;
using Coppice.Client.Local;
using Coppice.Client.Protocol;
using Coppice.Storage;

namespace Coppice.Client;

/// <summary>
/// Solves models on threads of this process, and starts nothing of Orleans. One job runs for each thread at most; the
/// others wait, by priority and then by age. Results are kept for a day.
/// </summary>
public sealed class LocalSolver : ISolver
{
    private readonly JobTable _jobs;

    /// <summary>Makes a solver.</summary>
    /// <param name="threads">The threads that its jobs share; by default one per core.</param>
    public LocalSolver(int? threads = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        _jobs = new JobTable(threads ?? Environment.ProcessorCount);
    }

    /// <inheritdoc/>
    public async Task<Solution> SolveAsync(Model model, SolveOptions? options = null,
        IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        long start = Stopwatch.GetTimestamp();
        Job? job = null;
        try
        {
            job = await SubmitAsync(model, options, null, cancellation).ConfigureAwait(false);
            return await job.ResultAsync(progress, cancellation).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return (job is null ? null : await job.TryStopAsync(CancellationToken.None).ConfigureAwait(false))
                ?? Solution.Without(model, SolveStatus.Cancelled) with { SolveTime = Stopwatch.GetElapsedTime(start) };
        }
        finally
        {
            if (job is not null)
                _jobs.Remove(job.Id);
        }
    }

    /// <inheritdoc/>
    public async Task<Job> SubmitAsync(Model model, SolveOptions? options = null, SubmitOptions? submit = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        var payload = new Payload(model, options ?? new SolveOptions());
        payload.Options.Validate(model);
        (submit ??= new SubmitOptions()).Validate();
        cancellation.ThrowIfCancellationRequested();
        string? digest = submit.IdempotencyKey is null ? null : await Task.Run(
            () => Payload.DigestOf(payload.Encode(Chunks.DefaultSize)), cancellation).ConfigureAwait(false);
        return GetJob(_jobs.Add(new LocalRun(payload, submit, digest)));
    }

    /// <inheritdoc/>
    public Job GetJob(Guid id) => new LocalJob(_jobs, id);

    /// <inheritdoc/>
    public Task<IReadOnlyList<JobInfo>> ListJobsAsync(CancellationToken cancellation = default) =>
        Task.FromResult(_jobs.List());

    /// <summary>Cancels the jobs that have not ended, and waits until they have let go of their threads.</summary>
    public ValueTask DisposeAsync() => new(_jobs.CloseAsync());

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose() => _jobs.CloseAsync().GetAwaiter().GetResult();
}
