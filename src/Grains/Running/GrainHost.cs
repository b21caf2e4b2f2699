using Coppice.Grains.Jobs;
using Coppice.Modeling;
using Coppice.Ordering;
using Coppice.Subtrees;

namespace Coppice.Grains.Running;

/// <summary>
/// Places the subtrees of one job: on grains if it is large or names its cut, and otherwise with the trunk.
/// </summary>
internal sealed class GrainHost(SiloContext silo, JobRecord job, SolveOptions options, JobReporter reporter)
    : ISubtreeHost
{
    /// <summary>A cut that the options name gets a grain for each subtree, up to this many.</summary>
    private const int MostGrains = 8;

    public void AnnounceTree(SeparatorTree tree) => reporter.Outline(tree);

    public ValueTask<ISubtreeGroup> OpenAsync(int run, IReadOnlyList<ISubtreeData> subtrees, Workers workers)
    {
        bool spread =
            subtrees.Count > 1 && !job.Alone && (options.Subtrees > 1 || job.Memory >= silo.Settings.SpreadFromBytes);
        var context = new RunContext(silo, job, run, subtrees, workers) { Placed = reporter.Place };
        if (!spread)
            reporter.Place([.. Enumerable.Repeat(silo.Address, subtrees.Count)]);
        return new(new DurableGroup(context, spread ? new SpreadSubtrees(context, bundled: options.Subtrees is null
            || subtrees.Count > MostGrains) : new LocalSubtrees(context, 0, subtrees.Count)));
    }
}
