using static Coppice.Ordering.DisjointSets;

namespace Coppice.Ordering;

/// <summary>
/// The layering partition of a level structure. A cluster is the vertices of one level that are connected without
/// passing through earlier levels. Clusters form a forest, and each one separates its descendants from the rest, so a
/// single search gives every cut of a chain, a ring or a tree. Children are numbered before their parents.
/// </summary>
/// <param name="ClusterOf">The cluster of each vertex that is not a hub.</param>
/// <param name="Parent">Each cluster's parent, or −1.</param>
/// <param name="Size">The vertices in each cluster.</param>
internal sealed record LayerTree(int[] ClusterOf, int[] Parent, int[] Size)
{
    public int Clusters => Parent.Length;

    public static LayerTree Of(LevelStructure levels, CancellationToken cancellation)
    {
        var meter = new WorkMeter(cancellation);
        int vertices = levels.FirstHub, deeper = 0;
        int[] leader = Arrays.Uninitialized(vertices), clusterOf = Arrays.Uninitialized(vertices);
        List<int> parent = new(levels.LevelStart.Length), size = new(levels.LevelStart.Length);
        for (int level = levels.LevelStart.Length - 2; level >= 0; level--)
        {
            // A set is led by its least vertex, which is in this level if any of its vertices is.
            int begin = levels.LevelStart[level], end = levels.LevelStart[level + 1];
            for (int v = end - 1; v >= begin; v--)
            {
                leader[v] = v;
                ReadOnlySpan<int> neighbours = levels.Graph.Neighbours(v);
                foreach (int w in neighbours)
                {
                    if ((uint)(w - v) < (uint)(vertices - v))
                        leader[Find(leader, w)] = v;
                }
                meter.Add(neighbours.Length + 1);
            }

            int first = parent.Count;
            for (int v = begin; v < end; v++)
            {
                if (leader[v] == v)
                {
                    clusterOf[v] = parent.Count;
                    parent.Add(v);
                    size.Add(0);
                }
                size[clusterOf[v] = clusterOf[leader[v]]]++;
            }

            // Until now the clusters of the level below have held one of their vertices in place of a parent.
            for (; deeper < first; deeper++)
            {
                int v = Find(leader, parent[deeper]);
                parent[deeper] = v < end ? clusterOf[v] : -1;
            }
        }
        for (; deeper < parent.Count; deeper++)
            parent[deeper] = -1;
        return new LayerTree(clusterOf, [.. parent], [.. size]);
    }

    /// <summary>The size of the cluster of an average vertex.</summary>
    public double Thickness()
    {
        double squares = 0;
        foreach (int size in Size)
            squares += (double)size * size;
        return squares / Math.Max(1, ClusterOf.Length);
    }
}
