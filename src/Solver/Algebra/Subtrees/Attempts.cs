using Coppice.Modeling;

namespace Coppice.Subtrees;

/// <summary>Carries a run through any loss of its subtrees.</summary>
internal static class Attempts
{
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
}
