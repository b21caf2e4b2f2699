using Coppice.Client.Protocol;
using Coppice.Grains.Jobs;
using Orleans.Concurrency;

namespace Coppice.Grains.Subtrees;

/// <summary>
/// Owns one subtree, and sees that each request of the newest attempt is done exactly once and in order. It is
/// reentrant so that a new attempt or a release need not wait for a call that is waiting for its reply.
/// </summary>
[Reentrant, SubtreePlacement, GrainType("subtree")]
internal sealed class SubtreeGrain(SiloContext silo) : Grain, ISubtreeGrain, IDisposable
{
    private static readonly SubtreeAnswer Taken = new(SubtreeOutcome.Done);
    private static readonly SubtreeAnswer Pending = new(SubtreeOutcome.Pending);
    private static readonly SubtreeAnswer Lost = new(SubtreeOutcome.Lost);
    private static readonly SubtreeAnswer Refused = new(SubtreeOutcome.Refused);

    private SubtreeAttempt? _attempt;
    private Stamp _stamp;
    private ChunkInbox _request = new();
    private Task<List<byte[]>>? _reply;

    private (Guid Job, SubtreeKey Key) Identity => SubtreeKey.Of(this.GetGrainId());

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        // The timer also keeps a subtree alive that waits long for its siblings.
        TimeSpan interval = silo.Settings.SweepInterval;
        this.RegisterGrainTimer(LeaveIfOrphanedAsync, new(interval, interval) { KeepAlive = true, Interleave = true });
        return Task.CompletedTask;
    }

    public async Task<SubtreeAnswer> SendAsync(Stamp stamp, SubtreeVerb verb, Chunk chunk)
    {
        if (chunk.Index == 0)
            AdvanceTo(stamp);
        if (Objection(stamp) is { } objection)
            return objection;
        if (_reply is null)
        {
            if (!_request.TryAdd(chunk))
                return Lost;
            if (_request.IsComplete)
                _reply = _attempt!.RunAsync(stamp, verb, _request.Chunks);
        }
        if (chunk.Index < chunk.Count - 1 || _reply is null)
            return Taken;
        await _reply.WaitAtMost(silo.Settings.LongestWait);
        return Answer(stamp, 0);
    }

    public Task<SubtreeAnswer> FetchAsync(Stamp stamp, int index) => Task.FromResult(Answer(stamp, index));

    public async Task<bool?> ConfirmAsync(Stamp checkpoint)
    {
        if (_attempt is null)
            DeactivateOnIdle();
        if (_attempt?.Storing is not var (stamp, written) || stamp != checkpoint)
            return false;
        await written.WaitAtMost(silo.Settings.LongestWait);
        return written.IsCompleted ? await written : null;
    }

    public Task ReleaseAsync(long attempt)
    {
        if (attempt >= _stamp.Attempt)
            Leave();
        return Task.CompletedTask;
    }

    /// <summary>Orleans calls this when the activation ends.</summary>
    public void Dispose()
    {
        _attempt?.Dispose();
        (_attempt, _request, _reply) = (null, new ChunkInbox(), null);
    }

    /// <summary>Moves on if the stamp begins a later attempt, or directly follows a request that is done.</summary>
    private void AdvanceTo(Stamp stamp)
    {
        if (stamp.Attempt > _stamp.Attempt && stamp.Sequence == 0)
        {
            Dispose();
            (_attempt, _stamp) = (new SubtreeAttempt(silo, Identity.Job, Identity.Key), stamp);
        }
        else if (stamp == _stamp with { Sequence = _stamp.Sequence + 1 } && _reply is { IsCompletedSuccessfully: true })
        {
            (_stamp, _request, _reply) = (stamp, new ChunkInbox(), null);
        }
    }

    private SubtreeAnswer? Objection(Stamp stamp)
    {
        if ((stamp.Attempt, stamp.Sequence).CompareTo((_stamp.Attempt, _stamp.Sequence)) < 0)
            return Refused;
        if (_attempt is null)
            DeactivateOnIdle();
        return _attempt is null || stamp != _stamp ? Lost : null;
    }

    private SubtreeAnswer Answer(Stamp stamp, int index)
    {
        if (Objection(stamp) is { } objection)
            return objection;
        if (_reply is null || _reply.IsCanceled)
            return Lost;
        if (_reply.Exception?.InnerException is { } error)
        {
            silo.Logger.SubtreeFailed(Identity.Job, error);
            return error is OutOfMemoryException and not InsufficientMemoryException
                ? new SubtreeAnswer(SubtreeOutcome.OutOfMemory)
                : new SubtreeAnswer(SubtreeOutcome.Failed, Failure: error.Message);
        }
        return _reply.IsCompleted ? new SubtreeAnswer(SubtreeOutcome.Done, Chunk.Of(_reply.Result, index),
            Leaving: silo.IsLeaving, Silo: stamp.Sequence == 0 ? silo.Address : null) : Pending;
    }

    /// <summary>A driver that dies with its silo releases nothing.</summary>
    private async Task LeaveIfOrphanedAsync()
    {
        long attempt = _stamp.Attempt;
        var lease = new Lease(Identity.Key.Life, (int)(attempt >> 32));
        if (await silo.Job(Identity.Job).StandingAsync(lease, known: null) == Standing.Lost)
            await ReleaseAsync(attempt);
    }

    private void Leave()
    {
        Dispose();
        DeactivateOnIdle();
    }
}
