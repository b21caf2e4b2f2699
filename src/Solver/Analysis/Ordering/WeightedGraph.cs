namespace Coppice.Ordering;

/// <summary>A graph whose vertices and arcs each stand for several of a finer graph.</summary>
internal sealed record WeightedGraph(Graph Graph, int[] VertexWeight, int[] ArcWeight, int TotalWeight)
{
    public static WeightedGraph Of(Graph graph) =>
        new(graph, Arrays.Filled(graph.Vertices, 1), Arrays.Filled(graph.Arcs, 1), graph.Vertices);

    /// <summary>Contracts a matching of heavy edges. No coarse vertex grows heavier than the limit.</summary>
    public (WeightedGraph Coarse, int[] CoarseOf) Coarsen(int heaviest, Random random, CancellationToken cancellation)
    {
        int[] mate = Match(heaviest, random, cancellation);
        int[] coarseOf = Arrays.Uninitialized(mate.Length);
        int count = 0;
        for (int v = 0; v < mate.Length; v++)
            coarseOf[v] = mate[v] >= v ? count++ : coarseOf[mate[v]];

        var meter = new WorkMeter(cancellation);
        int[] start = new int[count + 1], weight = new int[count], placeOf = Arrays.Filled(count, -1);
        int[] adjacent = Arrays.Uninitialized(Graph.Arcs), arcWeight = Arrays.Uninitialized(Graph.Arcs);
        int arcs = 0;
        for (int v = 0; v < mate.Length; v++)
        {
            if (mate[v] < v)
                continue;
            int coarse = coarseOf[v], begin = arcs;
            for (int member = v; ; member = mate[v])
            {
                weight[coarse] += VertexWeight[member];
                ReadOnlySpan<int> neighbours = Graph.Neighbours(member);
                ReadOnlySpan<int> weights = ArcWeight.AsSpan(Graph.Start[member], neighbours.Length);
                for (int k = 0; k < neighbours.Length; k++)
                {
                    int other = coarseOf[neighbours[k]];
                    if (placeOf[other] >= begin)
                        arcWeight[placeOf[other]] += weights[k];
                    else if (other != coarse)
                        (adjacent[arcs], arcWeight[arcs], placeOf[other]) = (other, weights[k], arcs++);
                }
                meter.Add(neighbours.Length + 1);
                if (member == mate[v])
                    break;
            }
            start[coarse + 1] = arcs;
        }
        return (new WeightedGraph(new Graph(count, start, adjacent), weight, arcWeight, TotalWeight), coarseOf);
    }

    private int[] Match(int heaviest, Random random, CancellationToken cancellation)
    {
        var meter = new WorkMeter(cancellation);
        int[] mate = Arrays.Filled(Graph.Vertices, -1);
        List<int> single = [];
        foreach (int v in VisitingOrder(random))
        {
            if (mate[v] >= 0)
                continue;
            ReadOnlySpan<int> neighbours = Graph.Neighbours(v);
            ReadOnlySpan<int> weights = ArcWeight.AsSpan(Graph.Start[v], neighbours.Length);
            int best = v, bestWeight = 0, room = heaviest - VertexWeight[v];
            for (int k = 0; k < neighbours.Length; k++)
            {
                if (weights[k] > bestWeight && mate[neighbours[k]] < 0 && VertexWeight[neighbours[k]] <= room)
                    (best, bestWeight) = (neighbours[k], weights[k]);
            }
            (mate[v], mate[best]) = (best, v);
            if (best == v && !neighbours.IsEmpty)
                single.Add(v);
            meter.Add(neighbours.Length + 1);
        }
        PairSiblings(single, mate, heaviest);
        return mate;
    }

    /// <summary>
    /// The leaves of a star find no free neighbour, so they pair with one another. Where most vertices are left single
    /// so do all that share a neighbour, or the graph would not shrink.
    /// </summary>
    private void PairSiblings(List<int> single, int[] mate, int heaviest)
    {
        int[] waiting = Arrays.Filled(Graph.Vertices, -1);
        foreach (int v in single)
        {
            if (Graph.Degree(v) > 2 && single.Count <= Graph.Vertices / 2)
                continue;
            ref int sibling = ref waiting[Graph.Neighbours(v)[0]];
            if (sibling >= 0 && VertexWeight[sibling] + VertexWeight[v] <= heaviest)
                (mate[v], mate[sibling], sibling) = (sibling, v, -1);
            else
                sibling = v;
        }
    }

    /// <summary>Low degrees choose first, since they have the fewest chances; ties fall at random.</summary>
    private int[] VisitingOrder(Random random)
    {
        int[] shuffled = [.. Enumerable.Range(0, Graph.Vertices)];
        random.Shuffle(shuffled);
        int cap = 1 + Graph.Arcs / Graph.Vertices;
        int[] cursor = new int[cap + 2], order = Arrays.Uninitialized(shuffled.Length);
        for (int v = 0; v < shuffled.Length; v++)
            cursor[Math.Min(Graph.Degree(v), cap)]++;
        Arrays.CountsToStarts(cursor);
        foreach (int v in shuffled)
            order[cursor[Math.Min(Graph.Degree(v), cap)]++] = v;
        return order;
    }
}
