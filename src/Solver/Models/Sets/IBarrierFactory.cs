namespace Coppice;

/// <summary>
/// Rebuilds a barrier from its numbers, so that a job can name its sets and carry no code. It is generated for each
/// struct marked <c>[Barrier]</c>; a barrier written by hand needs it only if it has parameters.
/// </summary>
public interface IBarrierFactory
{
    /// <summary>The name by which files and silos know the barrier.</summary>
    string BarrierName { get; }

    /// <summary>The numbers that determine this instance.</summary>
    double[] GetParameters();

    /// <summary>The set of the barrier that has these numbers, of which there are as many as this one has.</summary>
    ConvexSet CreateSet(ReadOnlySpan<double> parameters);
}
