using System.Runtime.InteropServices;

namespace Coppice.Building;

/// <summary>
/// A reusable accumulator for one affine function. Its cost follows its entries, not the model's size.
/// </summary>
internal sealed class LinearForm
{
    private readonly Flattener _flattener = new();
    private readonly List<Coefficient> _entries = [];

    /// <summary>
    /// Each variable's place among the entries. It is never cleared: a place counts if its entry agrees.
    /// </summary>
    private int[] _places = [];

    public double Constant { get; private set; }

    public Span<Coefficient> Entries => CollectionsMarshal.AsSpan(_entries);

    /// <summary>What was not affine in the expression that was last read.</summary>
    public List<Weighted> Terms { get; } = [];

    public LinearForm Clear()
    {
        _entries.Clear();
        Terms.Clear();
        Constant = 0;
        return this;
    }

    /// <summary>Becomes a multiple of an expression's affine part.</summary>
    public LinearForm Read(Expression expression, double scale = 1)
    {
        Clear().AddConstant(scale * _flattener.Flatten(expression));
        foreach ((Expression leaf, double weight) in _flattener.Leaves)
        {
            if (leaf is Variable variable)
                Add(variable.Index, scale * weight);
            else if (weight != 0)
                Terms.Add(new(leaf, Require.NoOverflow(scale * weight)));
        }
        _flattener.Leaves.Clear();
        return DropZeros();
    }

    public LinearForm AddConstant(double value)
    {
        Constant = Require.NoOverflow(Constant + value);
        return this;
    }

    /// <summary>Adds to a column's coefficient. An auxiliary column must not come twice.</summary>
    public LinearForm Add(int column, double value)
    {
        if (column >= _places.Length)
            Array.Resize(ref _places, Math.Max(column + 1, 2 * _places.Length));
        if (column >= 0)
        {
            int place = _places[column];
            if (place < _entries.Count && _entries[place].Column == column)
            {
                _entries[place] = new(column, Require.NoOverflow(_entries[place].Value + value));
                return this;
            }
            _places[column] = _entries.Count;
        }
        _entries.Add(new(column, Require.NoOverflow(value)));
        return this;
    }

    /// <summary>The r for which this form's entries are exactly r times the other's, or else zero.</summary>
    public double RatioTo(LinearForm other)
    {
        if (_entries.Count != other._entries.Count)
            return 0;
        double ratio = 0;
        foreach ((int column, double value) in other.Entries)
        {
            int place = column < _places.Length ? _places[column] : int.MaxValue;
            if (place >= _entries.Count || _entries[place].Column != column)
                return 0;
            double next = _entries[place].Value / value;
            if (ratio != 0 && next != ratio)
                return 0;
            ratio = next;
        }
        return ratio;
    }

    public LinearForm DropZeros()
    {
        int kept = 0;
        foreach (Coefficient entry in Entries)
        {
            if (entry.Value == 0)
                continue;
            if (entry.Column >= 0)
                _places[entry.Column] = kept;
            Entries[kept++] = entry;
        }
        CollectionsMarshal.SetCount(_entries, kept);
        return this;
    }
}
