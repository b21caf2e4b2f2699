namespace Coppice.Modeling;

/// <summary>
/// A problem's column blocks: the columns <c>Columns[Start[b]..Start[b + 1]]</c>, in that order, lie in
/// <c>Sets[b]</c>. No column is in two blocks, and a block's columns have no bounds.
/// </summary>
internal sealed record BlockList(ConvexSet[] Sets, int[] Start, int[] Columns)
{
    public static BlockList Empty { get; } = new([], [0], []);

    public int Count => Sets.Length;

    public ReadOnlySpan<int> this[int block] => Columns.AsSpan(Start[block], Start[block + 1] - Start[block]);

    /// <summary>Each column's block, or −1.</summary>
    public int[] BlockOf(int columns)
    {
        int[] blockOf = new int[columns];
        Array.Fill(blockOf, -1);
        for (int block = 0; block < Count; block++)
        {
            foreach (int column in this[block])
                blockOf[column] = block;
        }
        return blockOf;
    }

    /// <summary>Some of the blocks, with their columns renumbered.</summary>
    public BlockList Take(int[] blocks, Func<int, int> placeOf)
    {
        List<int> start = [0], columns = [];
        foreach (int block in blocks)
        {
            columns.AddRange(this[block]);
            start.Add(columns.Count);
        }
        return new(Array.ConvertAll(blocks, block => Sets[block]), [.. start], [.. columns.Select(placeOf)]);
    }

    public bool Has(SetKind kind) => Array.Exists(Sets, set => set.Kind == kind);

    /// <summary>One block's entries of a vector by column, in a buffer that is grown as needed.</summary>
    public ReadOnlySpan<double> Gather(int block, double[] vector, ref double[] buffer)
    {
        var columns = this[block];
        if (buffer.Length < columns.Length)
            buffer = new double[columns.Length];
        for (int k = 0; k < columns.Length; k++)
            buffer[k] = vector[columns[k]];
        return buffer.AsSpan(0, columns.Length);
    }
}
