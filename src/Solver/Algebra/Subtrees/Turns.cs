using Coppice.Modeling;

namespace Coppice.Subtrees;

/// <summary>
/// Goes over subtrees to and fro, so that each round starts with those that the last left in the cache.
/// </summary>
internal sealed class Turns
{
    private bool _backwards;

    public void For(int count, Action<int> body, Workers workers)
    {
        bool backwards = _backwards = !_backwards;
        workers.For(count, turn => body(backwards ? count - 1 - turn : turn));
    }
}
