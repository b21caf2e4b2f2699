using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Coppice.Formats;

/// <summary>Numbers names in order of arrival: open addressing over a <see cref="NameList"/>.</summary>
/// <remarks>
/// A name of up to eight bytes is its own key, so finding it touches one cache line. A longer name's key is a hash
/// with 0xFF on top, a byte that UTF-8 never uses. The random seed decides only the places in the table.
/// </remarks>
internal sealed class NameTable
{
    private const ulong Multiplier = 0x9E3779B97F4A7C15;

    private readonly ulong _seed = (ulong)Random.Shared.NextInt64();
    private Slot[] _slots = new Slot[64];
    private int _shift = 64 - 6;

    public NameList Names { get; } = new();

    public int Count => Names.Count;

    /// <summary>The name's number, or −1.</summary>
    public int Find(ReadOnlySpan<byte> name) => Probe(name, KeyOf(name)).Ordinal - 1;

    /// <summary>Gives the name's number, and returns whether the name is new. It must hold no zero byte.</summary>
    public bool TryAdd(ReadOnlySpan<byte> name, out int index)
    {
        ulong key = KeyOf(name);
        ref Slot slot = ref Probe(name, key);
        index = slot.Ordinal - 1;
        if (index >= 0)
            return false;

        index = Count;
        Names.Add(name);
        slot = new Slot(key, index + 1);
        if (index > _slots.Length / 4 * 3)
            Grow();
        return true;
    }

    /// <summary>Starts to load the name's slot. A prefetch cannot fault, so the array need not be pinned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Prefetch(ReadOnlySpan<byte> name)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(Unsafe.AsPointer(ref _slots[PlaceOf(KeyOf(name))]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong value) => Math.BigMul(value, Multiplier, out ulong low) ^ low;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong KeyOf(ReadOnlySpan<byte> name)
    {
        int length = name.Length;
        if (length > 8)
        {
            ulong hash = Mix(_seed + (ulong)length);
            for (int at = 0; at < length - 8; at += 8)
                hash = Mix(hash ^ BinaryPrimitives.ReadUInt64LittleEndian(name[at..]));
            return Mix(hash ^ BinaryPrimitives.ReadUInt64LittleEndian(name[^8..])) | 0xFFUL << 56;
        }
        if (length >= 4)
        {
            return BinaryPrimitives.ReadUInt32LittleEndian(name)
                | (ulong)BinaryPrimitives.ReadUInt32LittleEndian(name[^4..]) << 8 * (length - 4);
        }
        ulong key = 0;
        for (int at = 0; at < length; at++)
            key |= (ulong)name[at] << 8 * at;
        return key;
    }

    /// <summary>The top bits give the place, so that growing walks both tables from front to back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(ulong key) => (int)(Mix(key ^ _seed) * Multiplier >> _shift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Slot Probe(ReadOnlySpan<byte> name, ulong key)
    {
        Slot[] slots = _slots;
        for (int place = PlaceOf(key); ; place = (place + 1) & (slots.Length - 1))
        {
            ref Slot slot = ref slots[place];
            if (slot.Ordinal == 0
                || (slot.Key == key && (name.Length <= 8 || name.SequenceEqual(Names.Bytes(slot.Ordinal - 1)))))
            {
                return ref slot;
            }
        }
    }

    private void Grow()
    {
        // A fresh page that is read before it is written faults twice.
        Slot[] larger = GC.AllocateUninitializedArray<Slot>(checked(2 * _slots.Length));
        Array.Clear(larger);
        _shift--;
        foreach (Slot slot in _slots)
        {
            if (slot.Ordinal == 0)
                continue;
            int place = PlaceOf(slot.Key);
            while (larger[place].Ordinal != 0)
                place = (place + 1) & (larger.Length - 1);
            larger[place] = slot;
        }
        _slots = larger;
    }

    /// <summary>A key, and the name's number plus one; zero marks a free slot.</summary>
    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Slot(ulong Key, int Ordinal);
}
