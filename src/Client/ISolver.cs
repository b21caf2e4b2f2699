namespace Coppice.Client;

/// <summary>
/// Solves models, in this process (<see cref="LocalSolver"/>) or on a cluster (<see cref="CoppiceClient"/>). On
/// processors of one kind, both give the same answer to the bit. One instance serves any number of threads and jobs.
/// </summary>
public interface ISolver : IAsyncDisposable, IDisposable
{
    /// <summary>Solves a model, and leaves no job behind.</summary>
    /// <param name="model">The model.</param>
    /// <param name="options">How to solve it.</param>
    /// <param name="progress">Hears of each attempt, phase and iteration, in order.</param>
    /// <param name="cancellation">
    /// Stops the solve, which then has the status <see cref="SolveStatus.Cancelled"/> and the best point so far.
    /// </param>
    /// <exception cref="ArgumentException">An option is out of its range, or does not fit the model.</exception>
    /// <exception cref="RefusedException">The cluster does not take the job.</exception>
    /// <exception cref="ClusterException">The cluster does not answer.</exception>
    Task<Solution> SolveAsync(Model model, SolveOptions? options = null, IProgress<SolveProgress>? progress = null,
        CancellationToken cancellation = default);

    /// <summary>
    /// Queues a model. A cluster has stored it when this returns, and from then on the job ends with its answer,
    /// whatever becomes of this process or of any silo. A local job lasts as long as its solver.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="options">How to solve it.</param>
    /// <param name="submit">How to queue it.</param>
    /// <param name="cancellation">Ends the submission. It has no hold on a job that was accepted.</param>
    /// <exception cref="ArgumentException">An option is out of its range, or does not fit the model.</exception>
    /// <exception cref="RefusedException">The job is not taken.</exception>
    /// <exception cref="ClusterException">The cluster does not answer.</exception>
    Task<Job> SubmitAsync(Model model, SolveOptions? options = null, SubmitOptions? submit = null,
        CancellationToken cancellation = default);

    /// <summary>
    /// A handle on a job of this solver; on a cluster, also on one that another process has submitted with the same
    /// key. Whether the job exists shows when the handle is used.
    /// </summary>
    Job GetJob(Guid id);

    /// <summary>The jobs that <see cref="GetJob"/> can reach, oldest first.</summary>
    /// <exception cref="ClusterException">The cluster does not answer, or refuses the key.</exception>
    Task<IReadOnlyList<JobInfo>> ListJobsAsync(CancellationToken cancellation = default);
}
