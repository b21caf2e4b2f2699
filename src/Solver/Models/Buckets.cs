namespace Coppice.Modeling;

/// <summary>The items 0, 1, … grouped by a small key, each group in ascending order: a counting sort.</summary>
internal sealed class Buckets
{
    private readonly int[] _start;

    /// <param name="keys">
    /// Each item's key, below <paramref name="count"/>. An item with a negative key is left out.
    /// </param>
    /// <param name="count">The number of groups.</param>
    public Buckets(ReadOnlySpan<int> keys, int count)
    {
        int[] start = _start = new int[count + 2];
        foreach (int key in keys)
        {
            if (key >= 0)
                start[key + 2]++;
        }
        for (int key = 2; key < start.Length; key++)
            start[key] += start[key - 1];
        int[] items = Items = GC.AllocateUninitializedArray<int>(start[^1]);
        for (int item = 0; item < keys.Length; item++)
        {
            if (keys[item] >= 0)
                items[start[keys[item] + 1]++] = item;
        }
    }

    /// <summary>All items, in order of their keys.</summary>
    public int[] Items { get; }

    public ReadOnlySpan<int> this[int key] => Items.AsSpan(_start[key].._start[key + 1]);
}
