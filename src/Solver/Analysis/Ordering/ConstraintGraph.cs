namespace Coppice.Ordering;

/// <summary>The graph of the linear system. Its original vertices are the rows, then the kept blocks.</summary>
/// <param name="Levels">Rows are joined when an eliminated block touches both, and a kept block to its rows.</param>
/// <param name="KeptBlocks">The block of each original vertex past the rows.</param>
/// <param name="Load">Each vertex's share of the predicted cycles spent on column blocks.</param>
internal sealed record ConstraintGraph(LevelStructure Levels, int[] KeptBlocks, float[] Load)
{
    /// <summary>
    /// Cliques up to this size are written out edge by edge; larger ones are first listed by reference.
    /// </summary>
    private const int SmallClique = 4;

    public static ConstraintGraph Build(ColumnPattern pattern, ColumnPlan plan, CancellationToken cancellation) =>
        Build(pattern, block => plan.Keeps(pattern.Roles[block], pattern.RowsOf(block).Length), cancellation);

    public static ConstraintGraph Build(ColumnPattern pattern, Predicate<int> keeps, CancellationToken cancellation)
    {
        var kept = new List<int>();
        for (int block = 0; block < pattern.Blocks; block++)
        {
            long length = pattern.Start[block + 1] - pattern.Start[block];
            if (keeps(block))
                kept.Add(block);
            else if (length > SmallClique)
                Arrays.CheckedLength(length * (length - 1));
        }
        int[] keptBlocks = [.. kept];
        float[] load = new float[pattern.Rows + keptBlocks.Length];
        Graph contacts = ListContacts(pattern, keptBlocks, load, cancellation);
        var levels = LevelStructure.Of(contacts, pattern, DenseVertices.Hubs(contacts), cancellation);
        return new ConstraintGraph(levels, keptBlocks, Renumber(load, levels));
    }

    /// <summary>A block belongs to its lowest row, which is seldom a hub, so the others share the hubs' load.</summary>
    private static float[] Renumber(float[] load, LevelStructure levels)
    {
        double ofHubs = 0;
        foreach (int hub in levels.Original.AsSpan(levels.FirstHub))
            ofHubs += load[hub];
        float share = (float)(ofHubs / levels.FirstHub);
        float[] renumbered = new float[load.Length];
        for (int v = 0; v < levels.FirstHub; v++)
            renumbered[v] = load[levels.Original[v]] + share;
        return renumbered;
    }

    /// <summary>
    /// Lists for each vertex its neighbours, with repeats, and the complement of each large block it is in.
    /// </summary>
    private static Graph ListContacts(ColumnPattern pattern, int[] kept, float[] load, CancellationToken cancellation)
    {
        int vertices = load.Length;
        int[] start = new int[vertices + 2];
        var meter = new WorkMeter(cancellation);
        (int First, int Second)[] couplings = Array.ConvertAll(pattern.Couplings, pair => (
            pattern.Rows + Array.BinarySearch(kept, pair.First), pattern.Rows + Array.BinarySearch(kept, pair.Second)));

        Span<int> cursor = start.AsSpan(1);
        for (int block = 0, next = 0; block < pattern.Blocks; block++)
        {
            ReadOnlySpan<int> rows = pattern.Index.AsSpan(pattern.Start[block]..pattern.Start[block + 1]);
            bool isKept = next < kept.Length && kept[next] == block;
            int contacts = isKept || rows.Length > SmallClique ? 1 : rows.Length - 1;
            float share = CostModel.Block(rows.Length, isKept) / (rows.Length + (isKept ? 1 : 0));
            foreach (int row in rows)
            {
                cursor[row] += contacts;
                load[row] += share;
            }
            if (isKept)
            {
                cursor[pattern.Rows + next] = rows.Length;
                load[pattern.Rows + next++] = share;
            }
            meter.Add(rows.Length + 1);
        }
        foreach ((int first, int second) in couplings)
        {
            cursor[first]++;
            cursor[second]++;
        }

        int[] list = Arrays.Uninitialized(Arrays.CountsToStarts(cursor));
        for (int block = 0, next = 0; block < pattern.Blocks; block++)
        {
            ReadOnlySpan<int> rows = pattern.Index.AsSpan(pattern.Start[block]..pattern.Start[block + 1]);
            meter.Add(rows.Length + 1);
            if (next < kept.Length && kept[next] == block)
            {
                int vertex = pattern.Rows + next++;
                foreach (int row in rows)
                    Join(list, cursor, row, vertex);
            }
            else if (rows.Length > SmallClique)
            {
                foreach (int row in rows)
                    list[cursor[row]++] = ~block;
            }
            else
            {
                for (int i = 1; i < rows.Length; i++)
                {
                    for (int j = 0; j < i; j++)
                        Join(list, cursor, rows[i], rows[j]);
                }
            }
        }
        foreach ((int first, int second) in couplings)
            Join(list, cursor, first, second);
        return new Graph(vertices, start, list);
    }

    private static void Join(int[] list, Span<int> cursor, int first, int second)
    {
        list[cursor[first]++] = second;
        list[cursor[second]++] = first;
    }
}
