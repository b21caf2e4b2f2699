using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Coppice.Ordering;

/// <summary>
/// A graph renumbered breadth first, component after component. Neighbours get nearby numbers whatever the order of
/// the model's rows, so later passes stay in cache. Hubs are not searched through, and come last.
/// </summary>
/// <param name="Graph">The renumbered graph.</param>
/// <param name="Original">The former number of each vertex.</param>
/// <param name="LevelStart">The first vertex of each level, with the first hub as last entry.</param>
internal sealed record LevelStructure(Graph Graph, int[] Original, int[] LevelStart)
{
    private const int FitsInCache = 16_384;
    private const int LookAhead = 32;

    public int FirstHub => LevelStart[^1];

    public int Hubs => Graph.Vertices - FirstHub;

    public static LevelStructure Of(Graph graph, CancellationToken cancellation) =>
        Of(graph, new ColumnPattern(0, [0], [], []), [], cancellation);

    /// <summary>
    /// Searches a graph whose lists may repeat a neighbour, or name a block's rows by its complement.
    /// </summary>
    public static unsafe LevelStructure Of(
        Graph contacts, ColumnPattern blocks, ReadOnlySpan<int> hubs, CancellationToken cancellation)
    {
        var meter = new WorkMeter(cancellation);
        int vertices = contacts.Vertices, firstHub = vertices - hubs.Length;
        int[] label = Arrays.Filled(vertices, -1), original = Arrays.Uninitialized(vertices);
        int[] seenBy = Arrays.Filled(vertices, -1);
        int[] start = Arrays.Uninitialized(vertices + 1), adjacent = Arrays.Uninitialized(contacts.Arcs + 1L);
        for (int k = 0; k < hubs.Length; k++)
            original[label[hubs[k]] = firstHub + k] = hubs[k];

        var levelStart = new List<int>();
        int queued = 0, levelEnd = 0, seed = 0, arcs = 0, prefetched = 0;
        fixed (int* lists = contacts.Adjacent)
        {
            for (int v = 0; v < vertices; v++)
            {
                if (v == queued && v < firstHub)
                {
                    while (label[seed] >= 0)
                        seed++;
                    original[label[seed] = queued++] = seed;
                }
                if (v == levelEnd && v < firstHub)
                {
                    levelStart.Add(v);
                    levelEnd = queued;
                }
                if (v == prefetched && v < firstHub && vertices > FitsInCache)
                    Prefetch(contacts, label, original.AsSpan(v..(prefetched = Math.Min(queued, v + LookAhead))));
                (start[v], seenBy[v]) = (arcs, v);
                ReadOnlySpan<int> entries = contacts.Neighbours(original[v]);
                for (int i = 0; i < entries.Length && arcs - start[v] < vertices - 1;)
                {
                    ReadOnlySpan<int> others = entries[i] < 0
                        ? blocks.Index.AsSpan(blocks.Start[~entries[i]]..blocks.Start[~entries[i++] + 1])
                        : TakeNeighbours(entries, ref i);
                    if (others.Length > adjacent.Length - arcs)
                        adjacent = Arrays.Grown(adjacent, arcs, others.Length);
                    foreach (int other in others)
                    {
                        int w = label[other];
                        if (w < 0)
                        {
                            original[w = label[other] = queued++] = other;
                            if (Sse.IsSupported)
                                Sse.Prefetch0(lists + contacts.Start[other]);
                        }
                        adjacent[arcs] = w;
                        arcs += seenBy[w] != v ? 1 : 0;
                        seenBy[w] = v;
                    }
                    meter.Add(others.Length);
                }
            }
        }
        start[vertices] = arcs;
        levelStart.Add(firstHub);
        return new LevelStructure(new Graph(vertices, start, adjacent), original, [.. levelStart]);
    }

    /// <summary>
    /// In a shuffled graph every new vertex is a cache miss. Asking for several at once overlaps them.
    /// </summary>
    private static unsafe void Prefetch(Graph contacts, int[] label, ReadOnlySpan<int> queue)
    {
        if (!Sse.IsSupported)
            return;
        fixed (int* labels = label, starts = contacts.Start)
        {
            foreach (int vertex in queue)
            {
                foreach (int entry in contacts.Neighbours(vertex))
                {
                    Sse.Prefetch0(labels + Math.Max(entry, 0));
                    Sse.Prefetch0(starts + Math.Max(entry, 0));
                }
            }
        }
    }

    /// <summary>The run of plain neighbours that starts at <paramref name="next"/>, which moves past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<int> TakeNeighbours(ReadOnlySpan<int> entries, scoped ref int next)
    {
        int first = next++;
        while (next < entries.Length && entries[next] >= 0)
            next++;
        return entries[first..next];
    }
}
