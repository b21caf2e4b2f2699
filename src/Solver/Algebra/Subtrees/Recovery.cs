using Coppice.Modeling;

namespace Coppice.Subtrees;

/// <summary>Carries a run through any loss of its subtrees.</summary>
internal static class Recovery
{
    /// <summary>How long a stopped run may take to fetch its best point from subtrees that may be far away.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(10);

    /// <summary>Places the subtrees, and makes attempts on them until one ends.</summary>
    public static async ValueTask<T> RunAsync<T>(ISubtreeHost host, int run, IReadOnlyList<ISubtreeData> subtrees,
        Func<ISubtreeGroup, ValueTask<T>> attempt, Workers workers)
    {
        var group = await host.OpenAsync(run, subtrees, workers);
        await using (group)
        {
            while (true)
            {
                try
                {
                    return await attempt(group);
                }
                catch (SubtreeLostException)
                {
                    workers.Cancellation.ThrowIfCancellationRequested();
                }
            }
        }
    }

    /// <summary>Lets a run that was stopped make a few last calls. If they fail, it only has less to show.</summary>
    public static async ValueTask AfterStopAsync(Func<ValueTask> calls, Workers workers)
    {
        using var grace = new CancellationTokenSource(Grace);
        (CancellationToken stopped, workers.Cancellation) = (workers.Cancellation, grace.Token);
        try
        {
            await calls();
        }
        catch (Exception error) when (error is SubtreeLostException or OperationCanceledException)
        {
        }
        finally
        {
            workers.Cancellation = stopped;
        }
    }
}
