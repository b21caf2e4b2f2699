using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Coppice.Formats;

/// <summary>Names packed end to end as UTF-8. A string is made only when one is asked for.</summary>
internal sealed class NameList : IReadOnlyList<string>
{
    private readonly ChunkedList<int> _ends = new();
    private byte[] _bytes = new byte[256];
    private int _used;

    public int Count => _ends.Count;

    public string this[int index] => (uint)index < (uint)Count
        ? Encoding.UTF8.GetString(Bytes(index))
        : throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>The names of a format that has none: a letter and each number in turn.</summary>
    public static NameList Numbered(char letter, int first, int count)
    {
        var names = new NameList();
        Span<byte> name = stackalloc byte[16];
        name[0] = (byte)letter;
        for (int k = 0; k < count; k++)
        {
            (first + k).TryFormat(name[1..], out int digits, default, CultureInfo.InvariantCulture);
            names.Add(name[..(1 + digits)]);
        }
        return names;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Bytes(int index)
    {
        int start = index == 0 ? 0 : _ends[index - 1];
        return new ReadOnlySpan<byte>(_bytes, start, _ends[index] - start);
    }

    /// <exception cref="OverflowException">The names would not fit in one array.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<byte> name)
    {
        if (name.Length > _bytes.Length - _used)
            Grow((long)_used + name.Length);
        name.CopyTo(_bytes.AsSpan(_used));
        _ends.Add(_used += name.Length);
    }

    public IEnumerator<string> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private void Grow(long needed)
    {
        if (needed > Array.MaxLength)
            throw new OverflowException();
        byte[] larger = GC.AllocateUninitializedArray<byte>((int)Math.Min(2 * needed, Array.MaxLength));
        Array.Copy(_bytes, larger, _used);
        _bytes = larger;
    }
}
