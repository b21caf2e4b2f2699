using System.Diagnostics.CodeAnalysis;

namespace Coppice.Client;

/// <summary>The solves whose jobs only this client knows of, and must remove before it disconnects.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer and no link to dispose.")]
internal sealed class PendingSolves
{
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource _drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _lock = new();
    private int _count;

    public CancellationToken Closing => _closing.Token;

    /// <summary>Runs a solve with a token that closing cancels too.</summary>
    public async Task<Solution> RunAsync(Func<CancellationToken, Task<Solution>> solve, CancellationToken cancellation)
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_closing.IsCancellationRequested, typeof(CoppiceClient));
            _count++;
        }
        try
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _closing.Token);
            return await solve(stop.Token).ConfigureAwait(false);
        }
        finally
        {
            lock (_lock)
            {
                if (--_count == 0 && _closing.IsCancellationRequested)
                    _drained.TrySetResult();
            }
        }
    }

    /// <summary>Cancels all, and waits until they have ended.</summary>
    public Task CloseAsync()
    {
        lock (_lock)
        {
            _closing.CancelAsync().Ignore();
            return _count == 0 ? Task.CompletedTask : _drained.Task;
        }
    }
}
