using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Coppice.Formats;

/// <summary>The words of the current line of a <see cref="LineReader"/>.</summary>
internal sealed class Fields(LineReader lines)
{
    /// <summary>Words past this many are neither kept nor counted.</summary>
    public const int Capacity = 16;

    /// <summary>Each word's start and end, with room for all that one block can add.</summary>
    private readonly int[] _edges = new int[2 * Capacity + 32];

    public int Count { get; private set; }

    public ReadOnlySpan<byte> this[int field]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => lines.Line[_edges[2 * field].._edges[2 * field + 1]];
    }

    public int Start(int field) => _edges[2 * field];

    public int End(int field) => _edges[2 * field + 1];

    /// <summary>Splits the line at blanks, 32 bytes at a time: a word starts or ends where the mask changes.</summary>
    public void Split()
    {
        ReadOnlySpan<byte> line = lines.Line;
        ref byte first = ref MemoryMarshal.GetReference(line);
        Vector128<byte> space = Vector128.Create((byte)' ');
        int[] edges = _edges;
        int count = 0;
        for (int block = 0; block <= line.Length && count < 2 * Capacity; block += 32)
        {
            Vector128<byte> low = Vector128.LoadUnsafe(ref first, (nuint)block);
            Vector128<byte> high = Vector128.LoadUnsafe(ref first, (nuint)block + 16);
            uint inWord = Vector128.GreaterThan(low, space).ExtractMostSignificantBits()
                | Vector128.GreaterThan(high, space).ExtractMostSignificantBits() << 16;
            if (line.Length - block < 32)
                inWord &= (1u << (line.Length - block)) - 1;
            for (uint changes = inWord ^ (inWord << 1 | (uint)count & 1); changes != 0; changes &= changes - 1)
                edges[count++] = block + BitOperations.TrailingZeroCount(changes);
        }
        Count = Math.Min(count / 2, Capacity);
    }

    /// <summary>Keeps only the first words.</summary>
    public void Truncate(int count) => Count = count;

    /// <summary>Appends a field that the caller has found by other means than blanks.</summary>
    public void Add(int start, int end)
    {
        _edges[2 * Count] = start;
        _edges[2 * Count++ + 1] = end;
    }
}
