using System.Runtime.InteropServices;

namespace Coppice.Building;

/// <summary>A coefficient of the user's variable j as <c>Column</c> = j, or of the k-th auxiliary one as ~k.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Coefficient(int Column, double Value);

/// <summary>Rows, in the order in which they were added.</summary>
internal sealed class RowList
{
    private readonly List<int> _start = [0];
    private readonly List<Coefficient> _entries = [];

    public List<double> Lower { get; } = [];

    public List<double> Upper { get; } = [];

    public int Count => Lower.Count;

    public ReadOnlySpan<Coefficient> Entries => CollectionsMarshal.AsSpan(_entries);

    public ReadOnlySpan<Coefficient> this[int row] => Entries[_start[row].._start[row + 1]];

    /// <summary>Adds lower ≤ form ≤ upper, and returns its index.</summary>
    public int Add(LinearForm form, double lower, double upper)
    {
        (lower, upper) = (Shift(lower, form.Constant), Shift(upper, form.Constant));
        _entries.AddRange(form.DropZeros().Entries);
        _start.Add(_entries.Count);
        Lower.Add(lower);
        Upper.Add(upper);
        return Count - 1;
    }

    public void Truncate(int count)
    {
        CollectionsMarshal.SetCount(_entries, _start[count]);
        CollectionsMarshal.SetCount(_start, count + 1);
        CollectionsMarshal.SetCount(Lower, count);
        CollectionsMarshal.SetCount(Upper, count);
    }

    private static double Shift(double bound, double constant) =>
        double.IsFinite(bound) ? Require.NoOverflow(bound - constant) : bound;
}
