using System.Numerics;
using System.Runtime.InteropServices;

namespace Coppice.Storage;

/// <summary>A running CRC-32C. Its value does not depend on how the bytes were split.</summary>
internal struct Checksum()
{
    private uint _state = uint.MaxValue;

    public readonly uint Value => ~_state;

    public void Add(ReadOnlySpan<byte> bytes)
    {
        uint state = _state;
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
            state = BitOperations.Crc32C(state, word);
        foreach (byte last in bytes[(bytes.Length & ~7)..])
            state = BitOperations.Crc32C(state, last);
        _state = state;
    }
}
