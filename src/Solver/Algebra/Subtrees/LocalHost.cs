using Coppice.Modeling;

namespace Coppice.Subtrees;

/// <summary>Keeps subtrees as objects of this process, and runs their calls on the solve's threads.</summary>
internal sealed class LocalHost : ISubtreeHost
{
    public static LocalHost Instance { get; } = new();

    public ValueTask<ISubtreeGroup> OpenAsync(int run, IReadOnlyList<ISubtreeData> subtrees, Workers workers) =>
        new(new Group(subtrees, workers));

    /// <summary>These subtrees cannot be lost without their trunk, so there is one attempt and no checkpoint.</summary>
    private sealed class Group(IReadOnlyList<ISubtreeData> data, Workers workers) : ISubtreeGroup
    {
        private readonly ISubtree[] _subtrees = new ISubtree[data.Count];
        private readonly Turns _turns = new();

        public bool CheckpointDue => false;

        public ValueTask<byte[]?> BeginAttemptAsync()
        {
            workers.For(data.Count, k => _subtrees[k] = data[k].Build());
            return default;
        }

        public ValueTask CallAsync(SubtreeCall[] calls, SubtreeReply[] replies)
        {
            _turns.For(_subtrees.Length, k => replies[k] = _subtrees[k].Execute(calls[k], workers), workers);
            return default;
        }

        public ValueTask CheckpointAsync(byte[] trunkState) => default;

        public ValueTask DisposeAsync() => default;
    }
}
