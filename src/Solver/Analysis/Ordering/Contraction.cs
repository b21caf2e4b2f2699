using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>
/// A graph after the cheap eliminations at the bottom of a known order. Separators are sought in what is left, which
/// is several times smaller and has the same long-range structure.
/// </summary>
/// <param name="Eliminated">The vertices that go first, in order.</param>
/// <param name="Rest">The graph of the others, with the fill of those eliminations.</param>
/// <param name="Original">The vertex that each of the rest stands for.</param>
internal sealed record Contraction(int[] Eliminated, Graph Rest, int[] Original)
{
    /// <summary>
    /// The share of the vertices that is to be left. Eliminating more, or leaving cliques larger than the mean degree,
    /// would thicken the separators.
    /// </summary>
    public const double RestShare = 0.25;

    /// <summary>Eliminates the subtrees whose longest column in the factor is shortest.</summary>
    public static Contraction Of(Graph graph, EliminationTree tree, CancellationToken cancellation)
    {
        int[] longest = [.. tree.Below], counts = new int[tree.Nodes + 1];
        for (int node = 0; node < tree.Nodes; node++)
        {
            counts[longest[node]]++;
            if (tree.Parent[node] is >= 0 and int parent)
                longest[parent] = Math.Max(longest[parent], longest[node]);
        }
        int limit = -1;
        for (int left = tree.Nodes; left > RestShare * tree.Nodes && limit < (double)graph.Arcs / graph.Vertices;)
            left -= counts[++limit];
        bool[] stays = Array.ConvertAll(longest, length => length > limit);

        int[] label = new int[tree.Nodes];
        for (int node = 0; node < tree.Nodes; node++)
            label[tree.Vertex[node]] = stays[node] ? 0 : -1;
        List<int> original = [], eliminated = [];
        for (int v = 0; v < label.Length; v++)
        {
            if (label[v] < 0)
                continue;
            label[v] = original.Count;
            original.Add(v);
        }

        // Each eliminated subtree, which is one run of the postorder, leaves a clique of its neighbours.
        List<int> start = [0], members = [];
        int[] seenBy = new int[original.Count];
        for (int node = 0; node < tree.Nodes; node++)
        {
            if (stays[node])
                continue;
            eliminated.Add(tree.Vertex[node]);
            foreach (int w in graph.Neighbours(tree.Vertex[node]))
            {
                if (label[w] >= 0 && seenBy[label[w]] != start.Count)
                {
                    seenBy[label[w]] = start.Count;
                    members.Add(label[w]);
                }
            }
            if (tree.Parent[node] < 0 || stays[tree.Parent[node]])
                start.Add(members.Count);
        }
        Graph rest = Unite(graph, label, original, [.. start], [.. members], cancellation);
        return new Contraction([.. eliminated], rest, [.. original]);
    }

    /// <summary>An order of the whole graph, from one of the rest.</summary>
    public int[] Expand(int[] order) => [.. Eliminated, .. Array.ConvertAll(order, v => Original[v])];

    /// <summary>The graph on the labelled vertices, with their own edges and those of the cliques.</summary>
    private static Graph Unite(
        Graph graph, int[] label, List<int> original, int[] cliqueStart, int[] members, CancellationToken cancellation)
    {
        var meter = new WorkMeter(cancellation);
        int[] cliqueOf = Arrays.Uninitialized(members.Length);
        for (int clique = 0; clique + 1 < cliqueStart.Length; clique++)
            cliqueOf.AsSpan(cliqueStart[clique]..cliqueStart[clique + 1]).Fill(clique);
        var memberships = new Buckets(members, original.Count);

        int[] start = new int[original.Count + 1], seenBy = Arrays.Filled(original.Count, -1);
        List<int> adjacent = new(graph.Arcs);
        for (int v = 0; v < original.Count; start[++v] = adjacent.Count)
        {
            seenBy[v] = v;
            foreach (int w in graph.Neighbours(original[v]))
                Join(v, label[w]);
            foreach (int place in memberships[v])
            {
                for (int k = cliqueStart[cliqueOf[place]]; k < cliqueStart[cliqueOf[place] + 1]; k++)
                    Join(v, members[k]);
            }
            meter.Add(adjacent.Count - start[v] + 1);
        }
        return new Graph(original.Count, start, [.. adjacent]);

        void Join(int v, int w)
        {
            if (w < 0 || seenBy[w] == v)
                return;
            seenBy[w] = v;
            adjacent.Add(w);
        }
    }
}
