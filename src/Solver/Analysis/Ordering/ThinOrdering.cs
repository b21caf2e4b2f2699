using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>
/// Orders chains, strips and trees straight from their layers. That takes a fraction of the time of minimum degree,
/// and bounds the width by a few clusters, where minimum degree lets fronts creep along the length.
/// </summary>
internal static class ThinOrdering
{
    private const int MostHubs = 1024;
    private const int LargestCluster = 1024;
    private const int GreatestThickness = 128;

    /// <summary>Longer segments leave minimum degree more choice, and make each of its steps dearer.</summary>
    private const int ClustersPerSegment = 12;
    private const int SmallestSegment = 48;

    /// <summary>The elimination tree and the parts that it is made for, or null if the graph is not thin.</summary>
    public static (EliminationTree Tree, int Parts)? Order(ConstraintGraph system, int? subtrees, Workers workers)
    {
        LevelStructure levels = system.Levels;
        if (levels.Hubs > MostHubs)
            return null;
        var layers = LayerTree.Of(levels, workers.Cancellation);
        double thickness = layers.Thickness();
        if (thickness > GreatestThickness || layers.Size.AsSpan().ContainsAnyExceptInRange(0, LargestCluster))
            return null;

        double[] work = new double[layers.Clusters];
        double perNode = CostModel.Node(thickness);
        for (int v = 0; v < levels.FirstHub; v++)
            work[layers.ClusterOf[v]] += system.Load[v] + perNode;
        int parts = subtrees ?? CostModel.DefaultSubtrees(work.Sum());
        int size = (int)Math.Clamp(ClustersPerSegment * thickness, SmallestSegment, LargestCluster);
        var plan = Segments.Of(levels, layers, work, size, parts, workers.Cancellation);
        return (SegmentSweep.Run(levels.Graph, plan, workers), parts);
    }
}
