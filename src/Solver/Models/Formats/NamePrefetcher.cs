using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Coppice.Formats;

/// <summary>
/// Runs a little ahead of a parser and asks the cache for the table slots of the words to come. In a large model each
/// look-up misses the cache, which costs more than parsing its line; this way the misses overlap. It is only a hint,
/// so it may guess wrongly which words are names.
/// </summary>
internal sealed class NamePrefetcher(LineReader lines)
{
    private const int WindowBytes = 512;

    /// <summary>Smaller tables stay in the cache.</summary>
    private const int LeastNames = 1 << 14;

    private long _position;

    /// <summary>Call at least once a line.</summary>
    /// <param name="leading">The table for the first word of each line.</param>
    /// <param name="others">The table for the other words.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(NameTable leading, NameTable others)
    {
        if (lines.Position >= _position && Math.Max(leading.Count, others.Count) >= LeastNames)
            Scan(leading, others);
    }

    private void Scan(NameTable leading, NameTable others)
    {
        ReadOnlySpan<byte> text = lines.Upcoming;
        ref byte first = ref MemoryMarshal.GetReference(text);
        int length = Math.Min(text.Length, WindowBytes) & -16, start = 0, lastLine = 0;
        bool isLeading = true;
        for (int block = 0; block < length; block += 16)
        {
            uint blanks = Vector128.LessThanOrEqual(Vector128.LoadUnsafe(ref first, (nuint)block),
                Vector128.Create((byte)' ')).ExtractMostSignificantBits();
            for (; blanks != 0; blanks &= blanks - 1)
            {
                int end = block + BitOperations.TrailingZeroCount(blanks);
                if (end > start)
                {
                    // Signs, digits and relations lie below the letters.
                    if (text[start] > '>')
                        (isLeading ? leading : others).Prefetch(text[start..(text[end - 1] == ':' ? end - 1 : end)]);
                    isLeading = false;
                }
                start = end + 1;
                if (text[end] is (byte)'\n' or (byte)'\r')
                    (isLeading, lastLine) = (true, start);
            }
        }
        _position = lines.Position + Math.Max(lastLine, 1);
    }
}
