namespace Coppice.Ordering;

/// <summary>
/// A plan for eliminating a thin graph: small runs of its layer tree, taken from the leaves inward. They are grouped
/// into pieces that touch only the last piece, which holds the separators between them and the far-reaching hubs.
/// </summary>
/// <param name="Vertex">The vertices, segment by segment.</param>
/// <param name="SegmentOf">The segment of each vertex.</param>
/// <param name="FirstVertex">Where each segment starts among them, with the end as last entry.</param>
/// <param name="FirstSegment">The first segment of each piece, with the end as last entry.</param>
internal sealed record Segments(int[] Vertex, int[] SegmentOf, int[] FirstVertex, int[] FirstSegment)
{
    public int Pieces => FirstSegment.Length - 1;

    /// <summary>Plans segments of about the given size, and separators for that many parts of equal work.</summary>
    /// <remarks><paramref name="work"/> has an entry for each cluster, and is overwritten.</remarks>
    public static Segments Of(
        LevelStructure levels, LayerTree layers, double[] work, int size, int parts, CancellationToken cancellation)
    {
        double total = work.Sum();
        bool[] separates = ChooseSeparators(layers, work, total / parts);
        (int[] pieceOf, int pieces) = FormPieces(layers, separates, work, total / parts / 2);

        // A cluster joins its parent's segment while there is room; otherwise it is the last of its own.
        int[] gathered = [.. layers.Size], firstSegment = new int[pieces + 2];
        int[] segmentOfCluster = Arrays.Uninitialized(layers.Clusters);
        for (int cluster = 0; cluster < layers.Clusters; cluster++)
        {
            int parent = layers.Parent[cluster];
            bool joins = parent >= 0 && !separates[cluster] && !separates[parent]
                && gathered[parent] + gathered[cluster] <= size;
            if (joins)
                gathered[parent] += gathered[cluster];
            segmentOfCluster[cluster] = joins ? -1 : firstSegment[pieceOf[cluster]]++;
        }
        firstSegment[pieces]++;
        int segments = Arrays.CountsToStarts(firstSegment);

        int[] firstVertex = new int[segments + 2];
        Span<int> cursor = firstVertex.AsSpan(1);
        for (int cluster = layers.Clusters - 1; cluster >= 0; cluster--)
        {
            ref int segment = ref segmentOfCluster[cluster];
            if (segment < 0)
                segment = segmentOfCluster[layers.Parent[cluster]];
            else
                cursor[segment += firstSegment[pieceOf[cluster]]] = gathered[cluster];
        }
        int[] segmentOfHub = Array.ConvertAll(
            HubHomes.Of(levels, layers, separates, cancellation),
            cluster => cluster < 0 ? segments - 1 : segmentOfCluster[cluster]);
        foreach (int segment in segmentOfHub)
            cursor[segment]++;
        int vertices = Arrays.CountsToStarts(cursor);
        int[] vertex = Arrays.Uninitialized(vertices), segmentOf = Arrays.Uninitialized(vertices);
        for (int v = vertices - 1; v >= 0; v--)
        {
            int hub = v - levels.FirstHub;
            segmentOf[v] = hub < 0 ? segmentOfCluster[layers.ClusterOf[v]] : segmentOfHub[hub];
            vertex[cursor[segmentOf[v]]++] = v;
        }
        return new Segments(vertex, segmentOf, firstVertex[..^1], firstSegment);
    }

    /// <summary>
    /// Marks a cluster wherever a share of work has gathered beneath it, and wherever marked branches meet, so that no
    /// piece borders more than two separators.
    /// </summary>
    private static bool[] ChooseSeparators(LayerTree layers, double[] work, double share)
    {
        bool[] separates = new bool[layers.Clusters];
        double[] beneath = new double[layers.Clusters];
        int[] markedBranches = new int[layers.Clusters];
        for (int cluster = 0; cluster < layers.Clusters; cluster++)
        {
            int parent = layers.Parent[cluster];
            double gathered = beneath[cluster] + work[cluster];
            separates[cluster] = markedBranches[cluster] > (parent < 0 ? 2 : 1) || (parent >= 0 && gathered > share);
            if (parent < 0)
                continue;

            // Carrying the excess on keeps rounding from adding up along a chain.
            beneath[parent] += separates[cluster] ? gathered % share : gathered;
            markedBranches[parent] += separates[cluster] || markedBranches[cluster] > 0 ? 1 : 0;
        }
        return separates;
    }

    /// <summary>
    /// Numbers the regions between separators, small ones together. Separators get the number of pieces.
    /// </summary>
    private static (int[] PieceOf, int Pieces) FormPieces(
        LayerTree layers, bool[] separates, double[] work, double least)
    {
        int[] pieceOf = Arrays.Filled(layers.Clusters, -1);
        int last = 0;
        double gathered = 0;
        for (int cluster = 0; cluster < layers.Clusters; cluster++)
        {
            int parent = layers.Parent[cluster];
            if (separates[cluster])
                continue;
            if (parent >= 0 && !separates[parent])
            {
                work[parent] += work[cluster];
                continue;
            }
            if (gathered >= least)
                (last, gathered) = (last + 1, 0);
            gathered += work[cluster];
            pieceOf[cluster] = last;
        }
        for (int cluster = layers.Clusters - 1; cluster >= 0; cluster--)
        {
            if (pieceOf[cluster] < 0)
                pieceOf[cluster] = separates[cluster] ? last + 1 : pieceOf[layers.Parent[cluster]];
        }
        return (pieceOf, last + 1);
    }
}
