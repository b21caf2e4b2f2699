using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>
/// Gives each vertex of a graph one bag as its home. That of a vertex in the bags is the highest that holds it. A
/// guest is in none: a kept column or an auxiliary row. It goes where its nearest neighbours are.
/// </summary>
internal sealed class BagHomes
{
    /// <param name="graph">The graph.</param>
    /// <param name="bags">The bags, in preorder.</param>
    public BagHomes(Graph graph, BagList bags)
    {
        int[] home = Home = Arrays.Filled(graph.Vertices, -1);
        for (int bag = bags.Count - 1; bag >= 0; bag--)
        {
            foreach (int vertex in bags[bag])
                home[vertex] = bag;
        }

        // Rows that share a bag all lie in the last of their homes, so a column there is parted from none of them.
        int[] guestHome = Arrays.Filled(graph.Vertices, -1);
        var settled = new Queue<int>();
        for (int vertex = 0; vertex < graph.Vertices; vertex++)
        {
            if (home[vertex] >= 0)
                continue;
            foreach (int neighbour in graph.Neighbours(vertex))
                guestHome[vertex] = Math.Max(guestHome[vertex], home[neighbour]);
            if (guestHome[vertex] >= 0)
                settled.Enqueue(vertex);
        }
        while (settled.TryDequeue(out int guest))
        {
            home[guest] = guestHome[guest];
            foreach (int neighbour in graph.Neighbours(guest))
            {
                if (home[neighbour] < 0 && guestHome[neighbour] < 0)
                {
                    guestHome[neighbour] = home[guest];
                    settled.Enqueue(neighbour);
                }
            }
        }
        (Residents, Guests) = (new Buckets(home, bags.Count), new Buckets(guestHome, bags.Count));
    }

    /// <summary>Each vertex's home, or −1 if no path leads from it to a vertex in a bag.</summary>
    public int[] Home { get; }

    /// <summary>The vertices at home in each bag, guests included.</summary>
    public Buckets Residents { get; }

    public Buckets Guests { get; }
}
