namespace Coppice.Ordering;

/// <summary>Allocation for the analysis, whose arrays can outgrow what an index can reach.</summary>
internal static class Arrays
{
    /// <summary>An array whose entries are all written before they are read.</summary>
    public static int[] Uninitialized(long length) => GC.AllocateUninitializedArray<int>(CheckedLength(length));

    public static int[] Filled(int length, int value)
    {
        int[] array = Uninitialized(length);
        array.AsSpan().Fill(value);
        return array;
    }

    /// <summary>A copy of the first entries, with room for at least so many more.</summary>
    public static int[] Grown(int[] array, int used, int more)
    {
        int[] grown = Uninitialized(Math.Max((long)used + more, Math.Min(2L * array.Length, Array.MaxLength)));
        array.AsSpan(0, used).CopyTo(grown);
        return grown;
    }

    public static int CheckedLength(long length) => length <= Array.MaxLength
        ? (int)length
        : throw new InsufficientMemoryException(
            FormattableString.Invariant($"The model is too densely connected: its analysis needs {length:N0} indices ")
            + FormattableString.Invariant($"or more in one array, and the limit is {Array.MaxLength:N0}."));

    /// <summary>Turns counts into start offsets in place. The last entry, which must be 0, becomes the total.</summary>
    public static int CountsToStarts(Span<int> counts)
    {
        long total = 0;
        foreach (ref int entry in counts)
        {
            int count = entry;
            entry = (int)total;
            total += count;
        }
        return CheckedLength(total);
    }
}
