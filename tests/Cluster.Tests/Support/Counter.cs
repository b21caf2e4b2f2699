using System.Collections.Concurrent;
using Coppice.Modeling;
using Coppice.Subtrees;

namespace Coppice.Tests.Support;

/// <summary>
/// A subtree whose state is a running total, so that a call that is lost or done twice shows. It stays in this
/// process, where a test can watch it and hold it up.
/// </summary>
internal sealed class Counter(int padding = 0) : ISubtreeData
{
    public const int Add = 0;
    public const int AddWhenLetGo = 1;
    public const int Fail = 2;
    public const int Exhaust = 3;

    private static readonly ConcurrentDictionary<Guid, Counter> Known = [];

    private readonly Guid _id = Guid.NewGuid();

    public TaskCompletionSource Held { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public TaskCompletionSource Interrupted { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public TaskCompletionSource LetGo { get; } = new();

    public ConcurrentQueue<WeakReference> Built { get; } = [];

    public static Counter? Find(byte[] encoded) =>
        encoded.Length >= 16 ? Known.GetValueOrDefault(new Guid(encoded.AsSpan(0, 16))) : null;

    public static SubtreeCall Call(double amount, int operation = Add) => new(operation, [amount], []);

    public ISubtree Build()
    {
        var subtree = new Subtree(this, padding);
        Built.Enqueue(new WeakReference(subtree));
        return subtree;
    }

    public byte[] Encode()
    {
        Known[_id] = this;
        return [.. _id.ToByteArray(), .. new byte[padding]];
    }

    private sealed class Subtree(Counter owner, int padding) : ISubtree
    {
        private double _total;

        public SubtreeReply Execute(SubtreeCall call, Workers workers)
        {
            if (call.Operation == Fail)
                throw new InvalidOperationException("The arithmetic broke.");
            if (call.Operation == Exhaust)
                return new SubtreeReply(new double[int.MaxValue], []);
            if (call.Operation == AddWhenLetGo)
            {
                using CancellationTokenRegistration watch = workers.Cancellation.Register(owner.Interrupted.SetResult);
                owner.Held.TrySetResult();
                while (!owner.LetGo.Task.Wait(10) && !owner.Interrupted.Task.IsCompleted)
                {
                }
                workers.Cancellation.ThrowIfCancellationRequested();
            }
            _total += call.Arguments[0];
            return new SubtreeReply([_total], call.Boundary);
        }

        public byte[] Snapshot() => [.. new byte[padding], .. BitConverter.GetBytes(_total)];

        public void Restore(ReadOnlySpan<byte> snapshot) => _total = BitConverter.ToDouble(snapshot[padding..]);
    }
}
