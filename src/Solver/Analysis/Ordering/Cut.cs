namespace Coppice.Ordering;

/// <summary>A division of an elimination tree into subtrees and a trunk.</summary>
/// <param name="PartOf">The part of each node. The trunk has the number <paramref name="Subtrees"/>.</param>
/// <param name="Subtrees">The parts other than the trunk.</param>
/// <param name="SerialCycles">The longest chain of work that threads cannot share: one part, then the trunk.</param>
/// <param name="TotalCycles">All the work of an iteration.</param>
internal sealed record Cut(int[] PartOf, int Subtrees, double SerialCycles, double TotalCycles)
{
    /// <summary>The predicted cycles from the start of an iteration to its end.</summary>
    public double Time(int threads) => Math.Max(SerialCycles, TotalCycles / threads);
}
