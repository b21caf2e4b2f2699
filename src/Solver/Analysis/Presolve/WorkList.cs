namespace Coppice.Presolve;

/// <summary>A first-in, first-out queue of indices, which holds each at most once.</summary>
internal sealed class WorkList(int size)
{
    private readonly bool[] _waiting = new bool[size];
    private readonly Queue<int> _queue = new();

    public void Add(int index)
    {
        if (_waiting[index])
            return;
        _waiting[index] = true;
        _queue.Enqueue(index);
    }

    public bool TryTake(out int index)
    {
        if (!_queue.TryDequeue(out index))
            return false;
        _waiting[index] = false;
        return true;
    }
}
