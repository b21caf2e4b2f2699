namespace Coppice.Ordering;

/// <summary>Copies the graph on some vertices into their own numbering.</summary>
internal static class Subgraph
{
    /// <param name="graph">The whole graph.</param>
    /// <param name="vertices">The vertices to copy.</param>
    /// <param name="label">Scratch for each vertex of the whole graph, which is −1 before and after.</param>
    /// <param name="withHalo">Whether their other neighbours become a halo, or are left out.</param>
    /// <param name="cancellation">Stops the copy.</param>
    public static Graph Extract(
        Graph graph, ReadOnlySpan<int> vertices, int[] label, bool withHalo, CancellationToken cancellation)
    {
        var meter = new WorkMeter(cancellation);
        int most = 0, arcs = 0;
        for (int k = 0; k < vertices.Length; k++)
        {
            label[vertices[k]] = k;
            most += graph.Degree(vertices[k]);
        }
        int[] start = new int[vertices.Length + 1], adjacent = Arrays.Uninitialized(most);
        List<int> halo = [];
        for (int k = 0; k < vertices.Length; start[++k] = arcs)
        {
            foreach (int w in graph.Neighbours(vertices[k]))
            {
                if (withHalo && label[w] < 0)
                {
                    label[w] = vertices.Length + halo.Count;
                    halo.Add(w);
                }
                if (label[w] >= 0)
                    adjacent[arcs++] = label[w];
            }
            meter.Add(graph.Degree(vertices[k]) + 1);
        }
        foreach (int v in vertices)
            label[v] = -1;
        foreach (int v in halo)
            label[v] = -1;
        return new Graph(vertices.Length, start, adjacent, halo.Count);
    }
}
