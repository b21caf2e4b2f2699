namespace Coppice.Client.Local;

/// <summary>The jobs of a <see cref="LocalSolver"/>: who has which id and key, and whose turn it is.</summary>
internal sealed class JobTable(int threads)
{
    private static readonly TimeSpan ResultLifetime = TimeSpan.FromDays(1), SweepInterval = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly Dictionary<Guid, (LocalRun Run, long Number)> _jobs = [];
    private readonly Dictionary<string, LocalRun> _byKey = new(StringComparer.Ordinal);
    private readonly PriorityQueue<LocalRun, (long Rank, long Number)> _queue = new();
    private TaskCompletionSource? _closed;
    private DateTimeOffset _lastSweep;
    private long _count;
    private int _workers;

    public LocalRun this[Guid id]
    {
        get
        {
            lock (_lock)
            {
                Tend();
                return _jobs.TryGetValue(id, out var job)
                    ? job.Run
                    : throw new RefusedException(Refusal.NotFound, $"This solver has no job {id}.");
            }
        }
    }

    /// <summary>Returns the id of the job, or of the one that has its idempotency key already.</summary>
    public Guid Add(LocalRun run)
    {
        lock (_lock)
        {
            Tend();
            if (run.IdempotencyKey is { } key && !_byKey.TryAdd(key, run))
            {
                return _byKey[key].Digest == run.Digest ? _byKey[key].Info.Id : throw new RefusedException(
                    Refusal.Conflict, "The idempotency key is in use for another model or other options.");
            }
            _jobs.Add(run.Info.Id, (run, ++_count));
            _queue.Enqueue(run, (-(long)run.Info.Priority, _count));
            if (_workers < threads)
            {
                // A solve blocks its thread, so it must not take one from the pool that its helpers and callers use.
                new Thread(Work) { IsBackground = true, Name = "Coppice job" }.UnsafeStart();
                _workers++;
            }
            return run.Info.Id;
        }
    }

    public IReadOnlyList<JobInfo> List()
    {
        lock (_lock)
        {
            Tend();
            return [.. _jobs.Values.OrderBy(job => job.Number).Select(job => job.Run.Info with { Reported = null })];
        }
    }

    public void Remove(Guid id)
    {
        lock (_lock)
        {
            if (!_jobs.Remove(id, out var job))
                return;
            if (job.Run.IdempotencyKey is { } key)
                _byKey.Remove(key);
            job.Run.Abandon();
        }
    }

    public Task CloseAsync()
    {
        lock (_lock)
        {
            _closed ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
            foreach (Guid id in _jobs.Keys.ToArray())
                Remove(id);
            return _workers == 0 ? Task.CompletedTask : _closed.Task;
        }
    }

    private void Tend()
    {
        ObjectDisposedException.ThrowIf(_closed is not null, typeof(LocalSolver));
        DateTimeOffset now = DateTimeOffset.UtcNow;
        if (now - _lastSweep < SweepInterval)
            return;
        _lastSweep = now;
        foreach (var (id, _) in _jobs.Where(job => now - job.Value.Run.Info.Ended > ResultLifetime).ToArray())
            Remove(id);
    }

    /// <summary>A job's share of the threads is fixed when it starts.</summary>
    private void Work()
    {
        while (true)
        {
            LocalRun? run;
            int share;
            lock (_lock)
            {
                if (!_queue.TryDequeue(out run, out _))
                {
                    if (--_workers == 0)
                        _closed?.TrySetResult();
                    return;
                }
                share = threads / _workers;
            }
            run.Run(share);
        }
    }
}
