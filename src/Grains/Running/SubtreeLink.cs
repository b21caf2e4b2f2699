using Coppice.Client;
using Coppice.Client.Protocol;
using Coppice.Grains.Subtrees;
using Coppice.Subtrees;

namespace Coppice.Grains.Running;

/// <summary>
/// Carries a request of any size and duration to one subtree grain, in calls that are small and short.
/// </summary>
internal sealed class SubtreeLink(ISubtreeGrain grain)
{
    /// <summary>Whether the grain's silo is handing its work on.</summary>
    public bool IsLeaving { get; private set; }

    /// <summary>Where the grain has built its subtrees.</summary>
    public SiloAddress? Silo { get; private set; }

    /// <summary>Cancelling stops further calls, but the first may still be waited for.</summary>
    /// <exception cref="SubtreeLostException">The grain no longer has the subtree.</exception>
    /// <exception cref="ClusterException">The grain cannot be reached, or serves a later attempt.</exception>
    /// <exception cref="InvalidOperationException">The work failed, and would fail again.</exception>
    public async ValueTask<List<byte[]>> ExchangeAsync(Stamp stamp, SubtreeVerb verb, List<byte[]> request,
        CancellationToken cancellation)
    {
        // Nearly every exchange is one call that succeeds, and need not pay for the means to repeat it.
        try
        {
            if (request.Count == 1
                && await grain.SendAsync(stamp, verb, Chunk.Of(request, 0)) is { Reply: { Count: 1 } reply } answer)
            {
                (IsLeaving, Silo) = (answer.Leaving, answer.Silo ?? Silo);
                return [reply.Bytes];
            }
        }
        catch (Exception error) when (Delivery.IsTransient(error))
        {
            // The grain does a repeated request once.
        }
        return await ExchangePatientlyAsync(stamp, verb, request, cancellation);
    }

    /// <summary>Whether the snapshot that a request took has reached storage.</summary>
    public async Task<bool> ConfirmAsync(Stamp checkpoint, CancellationToken cancellation)
    {
        while (true)
        {
            if (await Delivery.CallAsync(() => grain.ConfirmAsync(checkpoint), cancellation) is { } written)
                return written;
        }
    }

    public Task ReleaseAsync(long attempt) => Delivery.TryAsync(() => grain.ReleaseAsync(attempt));

    private async Task<List<byte[]>> ExchangePatientlyAsync(Stamp stamp, SubtreeVerb verb, List<byte[]> request,
        CancellationToken cancellation)
    {
        Chunk? reply = null;
        for (int index = 0; index < request.Count; index++)
        {
            var chunk = Chunk.Of(request, index);
            reply = await AskAsync(() => grain.SendAsync(stamp, verb, chunk), cancellation);
        }

        List<byte[]> chunks = [reply!.Bytes];
        while (chunks.Count < reply.Count)
            chunks.Add((await AskAsync(() => grain.FetchAsync(stamp, chunks.Count), cancellation))!.Bytes);
        return chunks;
    }

    private async Task<Chunk?> AskAsync(Func<Task<SubtreeAnswer>> call, CancellationToken cancellation)
    {
        SubtreeAnswer answer;
        do
            answer = await Delivery.CallAsync(call, cancellation);
        while (answer.Outcome == SubtreeOutcome.Pending);

        IsLeaving |= answer.Leaving;
        Silo = answer.Silo ?? Silo;
        return answer.Outcome switch
        {
            SubtreeOutcome.Done => answer.Reply,
            SubtreeOutcome.Lost => throw new SubtreeLostException("A subtree's grain has lost its state."),
            SubtreeOutcome.Refused => throw new ClusterException("A later attempt has taken the job's subtrees over."),
            SubtreeOutcome.OutOfMemory => throw new SubtreeMemoryException(),
            _ => throw new InvalidOperationException($"A subtree failed: {answer.Failure}"),
        };
    }

    /// <summary>The solve refuses the model as it does when its own process runs out of memory.</summary>
    private sealed class SubtreeMemoryException() : OutOfMemoryException("A subtree's silo ran out of memory.");
}
