namespace Coppice.Ordering;

/// <summary>
/// Finds the first cluster with which each hub can be eliminated. A row that sums one day of an hourly model then
/// widens the fronts of that day alone, where going last it would be carried through all that follow.
/// </summary>
internal static class HubHomes
{
    /// <summary>The cluster of each hub, or −1 where it has to go last.</summary>
    public static int[] Of(LevelStructure levels, LayerTree layers, bool[] separates, CancellationToken cancellation)
    {
        int[] homes = new int[levels.Hubs];
        int[] reachedBy = new int[levels.Hubs > 0 ? layers.Clusters : 0];
        for (int k = 0; k < homes.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            homes[k] = Home(levels.Graph.Neighbours(levels.FirstHub + k), layers, separates, reachedBy, k + 1);
        }
        return homes;
    }

    /// <summary>
    /// Where the paths up from the neighbours meet or, if they cross separators, the highest of those.
    /// </summary>
    private static int Home(
        ReadOnlySpan<int> neighbours, LayerTree layers, bool[] separates, int[] reachedBy, int stamp)
    {
        if (neighbours.IsEmpty || neighbours.ContainsAnyInRange(layers.ClusterOf.Length, int.MaxValue))
            return -1;
        int meeting = layers.ClusterOf[neighbours[0]], separator = -1;
        foreach (int neighbour in neighbours)
        {
            int cluster = layers.ClusterOf[neighbour];
            while (cluster != meeting && reachedBy[cluster] != stamp)
            {
                ref int lower = ref cluster < meeting ? ref cluster : ref meeting;
                reachedBy[lower] = stamp;
                if (separates[lower])
                    separator = Math.Max(separator, lower);
                if ((lower = layers.Parent[lower]) < 0)
                    return -1;
            }
        }
        return separator < 0 || separates[meeting] ? meeting : separator;
    }
}
