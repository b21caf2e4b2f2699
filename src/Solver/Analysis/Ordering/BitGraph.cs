using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Coppice.Ordering;

/// <summary>
/// Exact minimum degree on a small graph held as a bit matrix, where eliminating a vertex is one OR and one population
/// count for each neighbour. Slots below <c>interior</c> are eliminated; the rest are a halo and have no rows.
/// </summary>
internal sealed class BitGraph
{
    private const int SlotBits = 16;
    private const int KeysPerStep = 8;

    private ulong[] _rows = [];
    private uint[] _keys = [];
    private int _interior;
    private int _words;

    /// <summary>Lets the compiler unroll the loops over the words of a row.</summary>
    private interface IRowLength
    {
        static abstract int Words(int actual);
    }

    public void Reset(int interior, int slots)
    {
        (_interior, _words) = (interior, (slots + 63) / 64);
        if (_rows.Length < interior * _words)
            _rows = new ulong[2 * interior * _words];
        if (_keys.Length < interior + KeysPerStep)
            _keys = new uint[2 * interior + KeysPerStep];
        _rows.AsSpan(0, interior * _words).Clear();
    }

    /// <summary>
    /// A slot's neighbours. After the elimination its halo bits are those of its column of the factor.
    /// </summary>
    public Span<ulong> Row(int slot) => _rows.AsSpan(slot * _words, _words);

    public void SetNeighbours(int slot, ReadOnlySpan<int> neighbours)
    {
        Span<ulong> row = Row(slot);
        foreach (int other in neighbours)
            row[other >> 6] |= 1UL << other;
    }

    public void AddClique(ReadOnlySpan<int> slots)
    {
        Span<ulong> clique = stackalloc ulong[_words];
        clique.Clear();
        foreach (int slot in slots)
            clique[slot >> 6] |= 1UL << slot;
        foreach (int slot in slots)
        {
            if (slot >= _interior)
                continue;
            Span<ulong> row = Row(slot);
            for (int word = 0; word < row.Length; word++)
                row[word] |= clique[word];
        }
    }

    /// <summary>Eliminates the interior.</summary>
    /// <param name="stepOf">Gets the step that eliminates each slot.</param>
    /// <param name="parent">Gets the parent node of each step, or −1.</param>
    /// <param name="below">Gets the degree at each step.</param>
    /// <param name="firstNode">The number of the first step in the whole tree.</param>
    public void Eliminate(Span<int> stepOf, Span<int> parent, Span<int> below, int firstNode)
    {
        if (_words == 1)
            Eliminate<OneWord>(stepOf, parent, below, firstNode);
        else if (_words == 2)
            Eliminate<TwoWords>(stepOf, parent, below, firstNode);
        else
            Eliminate<AnyWords>(stepOf, parent, below, firstNode);
    }

    private unsafe void Eliminate<TLength>(Span<int> stepOf, Span<int> parent, Span<int> below, int firstNode)
        where TLength : struct, IRowLength
    {
        int words = TLength.Words(_words), interior = _interior;
        ulong* alive = stackalloc ulong[4 * words];
        ulong* inside = alive + words, orphans = inside + words, column = orphans + words;
        for (int word = 0; word < words; word++)
        {
            int bits = Math.Clamp(interior - 64 * word, 0, 64);
            alive[word] = ulong.MaxValue;
            inside[word] = bits == 64 ? ulong.MaxValue : (1UL << bits) - 1;
            orphans[word] = column[word] = 0;
        }
        fixed (ulong* rows = _rows)
        fixed (uint* keys = _keys)
        {
            for (int slot = 0; slot < interior; slot++)
            {
                rows[slot * words + (slot >> 6)] |= 1UL << slot;
                keys[slot] = Absorb<TLength>(rows + slot * words, column, alive, words) << SlotBits | (uint)slot;
            }
            Vector256.Create(uint.MaxValue).Store(keys + interior);

            for (int step = 0; step < interior; step++)
            {
                uint key = Least(keys, interior);
                int pivot = (ushort)key;
                keys[pivot] = uint.MaxValue;
                (stepOf[pivot], parent[step], below[step]) = (step, -1, (int)(key >> SlotBits) - 1);
                alive[pivot >> 6] &= ~(1UL << pivot);

                // A row keeps the bits of eliminated neighbours. Those still without a parent are its children.
                ulong* row = rows + pivot * words;
                for (int word = 0; word < TLength.Words(words); word++)
                {
                    column[word] = row[word] & alive[word];
                    for (ulong bits = row[word] & orphans[word]; bits != 0; bits &= bits - 1)
                        parent[stepOf[64 * word + BitOperations.TrailingZeroCount(bits)]] = firstNode + step;
                    orphans[word] &= ~row[word];
                }
                orphans[pivot >> 6] |= 1UL << pivot;
                for (int word = 0; word < TLength.Words(words); word++)
                {
                    for (ulong bits = column[word] & inside[word]; bits != 0; bits &= bits - 1)
                    {
                        int slot = 64 * word + BitOperations.TrailingZeroCount(bits);
                        uint count = Absorb<TLength>(rows + slot * words, column, alive, words);
                        keys[slot] = count << SlotBits | (uint)slot;
                    }
                }
            }
        }
    }

    /// <summary>Adds a clique to a row, and counts the row's living bits, its own among them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe uint Absorb<TLength>(ulong* row, ulong* clique, ulong* alive, int words)
        where TLength : struct, IRowLength
    {
        int count = 0;
        for (int word = 0; word < TLength.Words(words); word++)
            count += BitOperations.PopCount((row[word] |= clique[word]) & alive[word]);
        return (uint)count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe uint Least(uint* keys, int count)
    {
        Vector128<uint> low = Vector128.Load(keys), high = Vector128.Load(keys + 4);
        for (int i = KeysPerStep; i < count; i += KeysPerStep)
        {
            low = Vector128.Min(low, Vector128.Load(keys + i));
            high = Vector128.Min(high, Vector128.Load(keys + i + 4));
        }
        low = Vector128.Min(low, high);
        low = Vector128.Min(low, Vector128.Shuffle(low, Vector128.Create(2u, 3, 0, 1)));
        return Vector128.Min(low, Vector128.Shuffle(low, Vector128.Create(1u, 0, 3, 2))).ToScalar();
    }

    private struct OneWord : IRowLength
    {
        public static int Words(int actual) => 1;
    }

    private struct TwoWords : IRowLength
    {
        public static int Words(int actual) => 2;
    }

    private struct AnyWords : IRowLength
    {
        public static int Words(int actual) => actual;
    }
}
