namespace Coppice.Explaining;

/// <summary>Some parts of a problem, each with its weight in a proof, in the units of the scaled problem.</summary>
internal sealed class Ranking<TPart>(IEnumerable<(TPart Part, double Weight)> weighted)
{
    private readonly (TPart Part, double Weight)[] _entries =
        [.. weighted.Where(entry => entry.Weight > 0).OrderByDescending(entry => entry.Weight)];

    /// <summary>The parts that have any weight, the heaviest first.</summary>
    public TPart[] Parts => Array.ConvertAll(_entries, entry => entry.Part);

    /// <summary>
    /// How many of the heaviest parts may be the proof without its noise, in rising order: those above the steepest
    /// fall of the weights, and a geometric series that ends with all.
    /// </summary>
    public SortedSet<int> Cuts()
    {
        SortedSet<int> cuts = [];
        for (int count = _entries.Length; count > 0; count /= 4)
            cuts.Add(count);
        if (_entries.Length > 1)
            cuts.Add(Enumerable.Range(1, _entries.Length - 1).MaxBy(k => _entries[k - 1].Weight / _entries[k].Weight));
        return cuts;
    }
}
