using System.Collections.Concurrent;

namespace Coppice.Ordering;

/// <summary>Lends workspaces to parallel tasks, so that there are only as many as run at once.</summary>
internal sealed class ScratchPool<T>(Func<T> create)
{
    private readonly ConcurrentStack<T> _idle = new();

    public T Rent() => _idle.TryPop(out T? scratch) ? scratch : create();

    public void Return(T scratch) => _idle.Push(scratch);
}
