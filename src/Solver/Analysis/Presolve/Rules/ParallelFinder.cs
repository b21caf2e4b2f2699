using System.Numerics;

namespace Coppice.Presolve.Rules;

/// <summary>
/// Finds rows, or columns, that are multiples of each other, in linear time. Vectors meet in a hash table by their
/// <see cref="Fingerprint"/>, and each pair that meets is then compared entry by entry.
/// </summary>
internal sealed class ParallelFinder(Workspace work, bool ofRows)
{
    /// <summary>
    /// Vectors further apart in size are not merged: the smaller would drown in the larger's residual.
    /// </summary>
    private const double WidestRatio = 1e6;

    private readonly int[] _slots = new int[BitOperations.RoundUpToPowerOf2(
        2 * (uint)(ofRows ? work.Rows.Length : work.Columns.Length) + 2)];

    private double[]? _dense;

    /// <summary>
    /// Offers two parallel vectors, with <paramref name="smaller"/> = ratio · <paramref name="larger"/>.
    /// </summary>
    /// <returns>Whether the smaller was merged into the larger.</returns>
    public delegate bool Merge(Workspace work, int larger, int smaller, double ratio);

    /// <summary>Merges what it can. A key of zero marks a vector that takes no part.</summary>
    public void Run(ulong[] keys, Merge merge)
    {
        // A slot holds a vector's number plus one, and above it some bits of the key, to spare most looks at keys.
        int mask = _slots.Length - 1;
        for (int vector = 0; vector < keys.Length && !work.Decided; vector++)
        {
            ulong key = keys[vector];
            if (key == 0)
                continue;
            int slot = (int)(key >> 32) & mask, tag = (int)key & ~mask, held;
            while ((held = _slots[slot]) != 0 && ((held & ~mask) != tag || keys[(held & mask) - 1] != key))
                slot = (slot + 1) & mask;
            _slots[slot] = tag | (1 + (held == 0 ? vector : Meet((held & mask) - 1, vector, merge)));
        }
    }

    /// <summary>Returns the vector that stands for both from now on.</summary>
    private int Meet(int first, int second, Merge merge)
    {
        work.Workers.Cancellation.ThrowIfCancellationRequested();
        double ratio = Ratio(first, second);
        if (!(Math.Abs(ratio) is >= 1 / WidestRatio and <= WidestRatio))
            return second;
        if (Math.Abs(ratio) <= 1)
            return merge(work, first, second, ratio) ? first : second;
        merge(work, second, first, 1 / ratio);
        return second;
    }

    /// <summary>The second vector divided by the first, or NaN if they are not parallel.</summary>
    private double Ratio(int first, int second)
    {
        if (Length(first) != Length(second))
            return double.NaN;
        double[] dense = _dense ??= new double[ofRows ? work.Columns.Length : work.Rows.Length];
        foreach (ref Entry entry in Walk(first))
            dense[Across(entry)] = entry.Value;

        Entry lead = Workspace.FirstOf(Walk(second));
        double ratio = lead.Value / dense[Across(lead)];
        bool parallel = true;
        foreach (ref Entry entry in Walk(second))
            parallel &= Tolerances.Sum(entry.Value, -ratio * dense[Across(entry)]) == 0;
        foreach (ref Entry entry in Walk(first))
            dense[Across(entry)] = 0;
        return parallel ? ratio : double.NaN;
    }

    private int Length(int vector) => ofRows ? work.Rows[vector].Count : work.Columns[vector].Count;

    private EntryWalk Walk(int vector) => ofRows ? work.Row(vector) : work.Column(vector);

    private int Across(in Entry entry) => ofRows ? entry.Column : entry.Row;
}
