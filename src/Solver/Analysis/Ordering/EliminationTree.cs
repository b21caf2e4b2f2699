namespace Coppice.Ordering;

/// <summary>
/// The elimination tree of an order. Nodes are places in the order, and a parent follows its children.
/// </summary>
/// <param name="Vertex">The graph's vertex at each node.</param>
/// <param name="Parent">Each node's parent, or −1.</param>
/// <param name="Below">The entries below the diagonal in each node's column of the factor.</param>
internal sealed record EliminationTree(int[] Vertex, int[] Parent, int[] Below)
{
    public int Nodes => Vertex.Length;

    /// <summary>The tree of the order, in postorder.</summary>
    public static EliminationTree Of(Graph graph, int[] order, CancellationToken cancellation)
    {
        int nodes = graph.Vertices;
        int[] nodeOf = Arrays.Uninitialized(nodes);
        for (int node = 0; node < nodes; node++)
            nodeOf[order[node]] = node;
        int[] ancestor = Arrays.Uninitialized(nodes + 1);
        int[] parent = FindParents(graph, order, nodeOf, ancestor, cancellation);

        int[] size = new int[nodes + 1];
        for (int node = 0; node < nodes; node++)
            size[parent[node]] += ++size[node];

        // Each node takes the last free place in its parent's range, and leaves the rest of its own to its children.
        var tree = new EliminationTree(Arrays.Uninitialized(nodes), Arrays.Uninitialized(nodes), new int[nodes]);
        int[] firstDescendant = Arrays.Uninitialized(nodes);
        int[] freeEnd = ancestor;
        freeEnd[nodes] = nodes;
        for (int node = nodes - 1; node >= 0; node--)
        {
            int above = parent[node];
            int place = freeEnd[node] = freeEnd[above] - 1;
            firstDescendant[place] = freeEnd[above] -= size[node];
            nodeOf[order[node]] = place;
            tree.Vertex[place] = order[node];
            tree.Parent[place] = above == nodes ? -1 : nodeOf[order[above]];
        }
        tree.CountColumns(graph, nodeOf, firstDescendant, ancestor, cancellation);
        return tree;
    }

    /// <summary>The predicted cost of the factor in one iteration.</summary>
    public double Cycles()
    {
        double cycles = 0;
        foreach (int below in Below)
            cycles += CostModel.Node(below);
        return cycles;
    }

    /// <summary>The longest column below the diagonal, the longest path, and the entries of the factor.</summary>
    public (int Width, int Height, long Entries) Measure()
    {
        int[] depth = Arrays.Uninitialized(Nodes);
        (int width, int height, long entries) = (0, 0, Nodes);
        for (int node = Nodes - 1; node >= 0; node--)
        {
            height = Math.Max(height, depth[node] = Parent[node] < 0 ? 1 : depth[Parent[node]] + 1);
            width = Math.Max(width, Below[node]);
            entries += Below[node];
        }
        return (width, height, entries);
    }

    /// <summary>Liu's algorithm, with path compression. Roots get the number of nodes as their parent.</summary>
    private static int[] FindParents(
        Graph graph, int[] order, int[] nodeOf, int[] ancestor, CancellationToken cancellation)
    {
        var meter = new WorkMeter(cancellation);
        int nodes = graph.Vertices;
        int[] parent = Arrays.Uninitialized(nodes);
        for (int node = 0; node < nodes; node++)
        {
            parent[node] = ancestor[node] = nodes;
            ReadOnlySpan<int> neighbours = graph.Neighbours(order[node]);
            foreach (int neighbour in neighbours)
            {
                for (int at = nodeOf[neighbour], next; at < node; at = next)
                {
                    next = ancestor[at];
                    ancestor[at] = node;
                    if (next == nodes)
                        parent[at] = node;
                }
            }
            meter.Add(neighbours.Length + 1);
        }
        return parent;
    }

    /// <summary>
    /// The method of Gilbert, Ng and Peyton. A row of the factor is a subtree. It adds 1 at each of its leaves, and
    /// takes 1 off where consecutive leaves meet and at its own node, so sums over subtrees count the rows.
    /// </summary>
    private void CountColumns(
        Graph graph, int[] nodeOf, int[] firstDescendant, int[] ancestor, CancellationToken cancellation)
    {
        var meter = new WorkMeter(cancellation);
        int nodes = Nodes;
        int[] below = Below;
        int[] lastSeen = Arrays.Filled(nodeOf.Length, -1);
        for (int node = 0; node < nodes; node++)
        {
            int first = firstDescendant[node], vertex = Vertex[node];
            int count = below[node] - (first < node ? 1 : 0);
            ReadOnlySpan<int> neighbours = graph.Neighbours(vertex);
            foreach (int row in neighbours)
            {
                if (nodeOf[row] < node)
                    continue;
                int previous = lastSeen[row];
                lastSeen[row] = node;
                if (previous >= first)
                    continue;
                count++;
                if (previous < 0)
                    continue;
                int meeting = previous;
                while (meeting < node)
                    meeting = ancestor[meeting];
                for (int next; previous < node; previous = next)
                {
                    next = ancestor[previous];
                    ancestor[previous] = meeting;
                }
                below[meeting]--;
            }
            below[node] = count;
            int parent = Parent[node];
            ancestor[node] = parent < 0 ? nodes : parent;
            if (parent >= 0)
                below[parent] += count;
            meter.Add(neighbours.Length + 1);
        }
    }
}
