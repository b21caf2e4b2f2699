using Coppice.Modeling;
using Coppice.Ordering;

namespace Coppice.Subtrees;

/// <summary>Gives subtrees a place to live: threads of this process, or grains.</summary>
internal interface ISubtreeHost
{
    /// <summary>
    /// Places the subtrees of one run. A solve makes a few runs at most, one after the other, and numbers them the
    /// same way whenever it is repeated.
    /// </summary>
    ValueTask<ISubtreeGroup> OpenAsync(int run, IReadOnlyList<ISubtreeData> subtrees, Workers workers);

    /// <summary>Shows the tree that the next run's subtrees are cut from, to a host that reports on its runs.</summary>
    void AnnounceTree(SeparatorTree tree)
    {
    }
}

/// <summary>
/// The subtrees of one run, as the trunk sees them. Every member may throw <see cref="SubtreeLostException"/>, after
/// which the trunk begins a new attempt. The group stamps each call with its attempt, and subtrees refuse older ones.
/// </summary>
internal interface ISubtreeGroup : IAsyncDisposable
{
    /// <summary>Whether the host wants a checkpoint. The answer never changes the result.</summary>
    bool CheckpointDue { get; }

    /// <summary>
    /// Begins an attempt: puts every subtree at the last checkpoint and returns the trunk's state there, or builds
    /// them afresh and returns null when there is no checkpoint.
    /// </summary>
    ValueTask<byte[]?> BeginAttemptAsync();

    /// <summary>Makes one call on every subtree, and stores each reply at its subtree's index.</summary>
    ValueTask CallAsync(SubtreeCall[] calls, SubtreeReply[] replies);

    /// <summary>
    /// Snapshots every subtree. With the trunk's state, that is the new checkpoint once all have done so.
    /// </summary>
    ValueTask CheckpointAsync(byte[] trunkState);
}

/// <summary>A subtree's state is gone or in doubt; the run goes on from its last checkpoint.</summary>
internal sealed class SubtreeLostException(string message) : Exception(message);
