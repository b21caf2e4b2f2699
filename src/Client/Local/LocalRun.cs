using System.Diagnostics.CodeAnalysis;
using Coppice.Client.Protocol;

namespace Coppice.Client.Local;

/// <summary>One job of this process, from the queue to its result. Callers' code never runs on its thread.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer and no link to dispose.")]
internal sealed class LocalRun : IProgress<SolveProgress>
{
    private readonly Lock _lock = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly List<SolveProgress> _reports = [];
    private readonly Solution _empty;
    private TaskCompletionSource _news = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Payload? _payload;
    private Solution? _solution;

    public LocalRun(Payload payload, SubmitOptions submit, string? digest)
    {
        (_payload, IdempotencyKey, Digest) = (payload, submit.IdempotencyKey, digest);
        _empty = Solution.Without(payload.Model, SolveStatus.Cancelled);
        Info = new JobInfo
        {
            Id = Guid.NewGuid(),
            Name = submit.NameFor(payload.Model),
            Stage = JobStage.Queued,
            Priority = submit.Priority,
            Submitted = DateTimeOffset.UtcNow,
        };
    }

    public JobInfo Info { get; private set; }

    public string? IdempotencyKey { get; }

    /// <summary>Stands for the model and options, if there is a key.</summary>
    public string? Digest { get; }

    /// <summary>Solves on the calling thread, unless the job was cancelled while it waited.</summary>
    public void Run(int threads)
    {
        Payload? payload;
        lock (_lock)
        {
            if ((payload = _payload) is null)
                return;
            Info = Info with { Stage = JobStage.Running, Started = DateTimeOffset.UtcNow, Starts = 1 };
        }
        try
        {
            var options = payload.Options with { Threads = Math.Min(payload.Options.Threads ?? threads, threads) };
            End(Solver.Solve(payload.Model, options, this, _stop.Token));
        }
        catch (Exception error)
        {
            // A user's own set may throw anything. As on a silo, that ends this job and no other.
            End(_empty with { Status = SolveStatus.Error, Message = error.Message });
        }
    }

    /// <summary>Lets a running solve end with its best point, unless it is too slow about it.</summary>
    public async Task StopAsync(TimeSpan patience)
    {
        _stop.CancelAsync().Ignore();
        if (Info.Stage == JobStage.Running)
        {
            using var timer = new CancellationTokenSource(patience);
            await ((Task)ResultAsync(null, timer.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        End(_empty);
    }

    /// <summary>Ends the job at once, with no point.</summary>
    public void Abandon()
    {
        End(_empty);
        _stop.CancelAsync().Ignore();
    }

    public void Report(SolveProgress value) => Change(() =>
    {
        _reports.Add(value);
        Info = Info with { Reported = JobProgress.From(value) };
    });

    public async Task<Solution> ResultAsync(IProgress<SolveProgress>? progress, CancellationToken cancellation)
    {
        for (int seen = 0; ;)
        {
            cancellation.ThrowIfCancellationRequested();
            (List<SolveProgress> Reports, Solution? Solution, Task News) state;
            lock (_lock)
                state = (_reports[seen..], _solution, _news.Task);
            seen += state.Reports.Count;
            foreach (SolveProgress report in state.Reports)
                progress?.Report(report);
            if (state.Solution is not null)
                return state.Solution;
            await state.News.WaitAsync(cancellation).ConfigureAwait(false);
        }
    }

    private void End(Solution solution) => Change(() =>
    {
        (_solution, _payload) = (solution, null);
        Info = Info with
        {
            Stage = JobStage.Finished,
            Ended = DateTimeOffset.UtcNow,
            Status = solution.Status,
            Objective = solution.Objective,
            Reported = null,
        };
    });

    /// <summary>The first result is final.</summary>
    private void Change(Action change)
    {
        lock (_lock)
        {
            if (_solution is not null)
                return;
            change();
            _news.SetResult();
            _news = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }
}
