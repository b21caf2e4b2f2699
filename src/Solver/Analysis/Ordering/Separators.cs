namespace Coppice.Ordering;

/// <summary>Splits a graph in two by the cheapest means that suits it.</summary>
internal static class Separators
{
    private const int CoarsestVertices = 100;
    private const int Seeds = 4;

    /// <summary>A graph is long when it has this many times the square of a level's size in vertices.</summary>
    private const int LongRatio = 8;

    /// <summary>The side of each vertex, as in <see cref="Bisection.Side"/>.</summary>
    /// <param name="levels">The graph, which has no hubs.</param>
    /// <param name="attempts">How many multilevel separators to choose from.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static byte[] Find(LevelStructure levels, int attempts, CancellationToken cancellation)
    {
        var layers = LayerTree.Of(levels, cancellation);
        (byte[] side, int size) = FromLayers(layers);
        if (size == 0)
            return side;
        var graph = WeightedGraph.Of(levels.Graph);
        Bisection best = new Bisection(graph, side).Refine(cancellation);
        if (LongRatio * best.Cost * best.Cost <= side.Length)
            return best.Side;

        var random = new Random(side.Length);
        for (int attempt = 0; attempt < attempts; attempt++)
            best = Better(best, Multilevel(graph, random, cancellation));
        return best.Side;
    }

    private static Bisection Better(Bisection? first, Bisection second) => first?.Cost <= second.Cost ? first : second;

    /// <summary>
    /// Removes the centre of the layer tree, unless no component holds most of the graph, and deals out what is left.
    /// </summary>
    private static (byte[] Side, int Size) FromLayers(LayerTree layers)
    {
        int vertices = layers.ClusterOf.Length, centre = -1, largestComponent = 0;
        int[] beneath = [.. layers.Size];
        for (int cluster = 0; cluster < layers.Clusters; cluster++)
        {
            if (centre < 0 && beneath[cluster] > vertices / 2)
                centre = cluster;
            if (layers.Parent[cluster] >= 0)
                beneath[layers.Parent[cluster]] += beneath[cluster];
            else
                largestComponent = Math.Max(largestComponent, beneath[cluster]);
        }
        if (largestComponent < vertices)
            centre = -1;

        byte[] sideOfCluster = new byte[layers.Clusters];
        Span<int> weight = [centre < 0 ? 0 : vertices - beneath[centre], 0];
        bool giant = centre < 0 && largestComponent > vertices / 2;
        for (int cluster = layers.Clusters - 1; cluster >= 0; cluster--)
        {
            int parent = layers.Parent[cluster];
            if (cluster == centre)
            {
                sideOfCluster[cluster] = Bisection.Separator;
            }
            else if (parent == centre)
            {
                bool first = giant ? beneath[cluster] == largestComponent : weight[0] <= weight[1];
                weight[sideOfCluster[cluster] = (byte)(first ? 0 : 1)] += beneath[cluster];
            }
            else if (parent >= 0)
            {
                sideOfCluster[cluster] = sideOfCluster[parent];
            }
        }
        return (Project(sideOfCluster, layers.ClusterOf), centre < 0 ? 0 : layers.Size[centre]);
    }

    /// <summary>Separates a much coarser graph, and refines the result at each step back.</summary>
    private static Bisection Multilevel(WeightedGraph graph, Random random, CancellationToken cancellation)
    {
        var finer = new Stack<(WeightedGraph Graph, int[] CoarseOf)>();
        int heaviest = 2 + 2 * (graph.TotalWeight / CoarsestVertices);
        while (graph.Graph.Vertices > CoarsestVertices)
        {
            (WeightedGraph coarse, int[] coarseOf) = graph.Coarsen(heaviest, random, cancellation);
            if (coarse.Graph.Vertices > 0.95 * graph.Graph.Vertices)
                break;
            finer.Push((graph, coarseOf));
            graph = coarse;
        }

        Bisection best = Grow(graph, random, cancellation);
        for (int seed = 1; seed < Seeds; seed++)
            best = Better(best, Grow(graph, random, cancellation));
        while (finer.TryPop(out var level))
            best = new Bisection(level.Graph, Project(best.Side, level.CoarseOf)).Refine(cancellation);
        return best;
    }

    /// <summary>Starts from one vertex as separator and an empty side, which refinement then grows.</summary>
    private static Bisection Grow(WeightedGraph graph, Random random, CancellationToken cancellation)
    {
        byte[] side = new byte[graph.Graph.Vertices];
        side[random.Next(side.Length)] = Bisection.Separator;
        return new Bisection(graph, side).Refine(cancellation);
    }

    private static byte[] Project(byte[] coarseSide, int[] coarseOf)
    {
        byte[] side = new byte[coarseOf.Length];
        for (int v = 0; v < side.Length; v++)
            side[v] = coarseSide[coarseOf[v]];
        return side;
    }
}
