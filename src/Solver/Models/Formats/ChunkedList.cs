using System.Runtime.CompilerServices;

namespace Coppice.Formats;

/// <summary>A list that grows by whole chunks, so that it never copies and holds little more than its items.</summary>
internal sealed class ChunkedList<T>
    where T : unmanaged
{
    private const int ChunkBits = 15;
    private const int ChunkLength = 1 << ChunkBits;

    private T[][] _chunks = [new T[64]];
    private int _capacity = 64;

    public int Count { get; private set; }

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _chunks[index >> ChunkBits][index & (ChunkLength - 1)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (Count == _capacity)
            Grow();
        this[Count++] = item;
    }

    /// <summary>Moves the items to an array, and lets go of the chunks. The list cannot be used afterwards.</summary>
    public T[] MoveToArray()
    {
        T[] items = GC.AllocateUninitializedArray<T>(Count);
        for (int start = 0; start < Count; start += ChunkLength)
            Array.Copy(_chunks[start >> ChunkBits], 0, items, start, Math.Min(ChunkLength, Count - start));
        _chunks = [];
        return items;
    }

    /// <exception cref="OverflowException">The items would not fit in one array.</exception>
    private void Grow()
    {
        if (_capacity < ChunkLength)
        {
            Array.Resize(ref _chunks[0], _capacity *= 8);
            return;
        }
        int chunk = _capacity >> ChunkBits;
        _capacity = checked(_capacity + ChunkLength);
        if (chunk == _chunks.Length)
            Array.Resize(ref _chunks, 2 * chunk);
        _chunks[chunk] = GC.AllocateUninitializedArray<T>(ChunkLength);
    }
}
