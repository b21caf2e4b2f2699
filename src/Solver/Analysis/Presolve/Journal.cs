using System.Runtime.InteropServices;

namespace Coppice.Presolve;

/// <summary>
/// The kinds of reduction that postsolve has to undo. A row that is simply dropped needs none: its y is 0.
/// </summary>
internal enum StepKind : byte
{
    FixedColumn,
    BoundTransfer,
    ForcingRow,
    DuplicateRow,
    Slack,
    Substitution,
    ParallelColumn,
    Sparsify,
}

/// <summary>One reduction, with the data that it saw. The rule that writes a step says what its fields mean.</summary>
internal readonly struct Step
{
    public required StepKind Kind { get; init; }

    public Sides Sides { get; init; }

    public int Row { get; init; }

    public int Column { get; init; }

    /// <summary>The row or column that a parallel one was merged into, or the equation that was added.</summary>
    public int Kept { get; init; }

    /// <summary>The coefficient where the row and the column meet, or the ratio of two parallel vectors.</summary>
    public double Pivot { get; init; }

    public double Cost { get; init; }

    public Interval ColumnBounds { get; init; }

    /// <summary>The bounds of the row, or of the column that was kept.</summary>
    public Interval PartnerBounds { get; init; }

    public Range RowTerms { get; init; }

    public Range ColumnTerms { get; init; }
}

/// <summary>The reductions in the order in which they were made.</summary>
internal sealed class Journal
{
    private readonly List<Step> _steps = [];
    private readonly List<Term> _terms = [];

    public ReadOnlySpan<Step> Steps => CollectionsMarshal.AsSpan(_steps);

    public ReadOnlySpan<Term> this[Range terms] => CollectionsMarshal.AsSpan(_terms)[terms];

    /// <summary>Makes room for so many steps, and as many again by half.</summary>
    public void Expect(int steps) => _steps.EnsureCapacity(steps + steps / 2);

    public void Add(in Step step) => _steps.Add(step);

    /// <summary>Keeps a row's present terms, but for one column's.</summary>
    public Range SaveRow(Workspace work, int row, int except = -1)
    {
        int start = _terms.Count;
        foreach (ref Entry entry in work.Row(row))
        {
            if (entry.Column != except)
                _terms.Add(new Term(entry.Column, entry.Value));
        }
        return start.._terms.Count;
    }

    /// <summary>Keeps a column's present terms, but for one row's.</summary>
    public Range SaveColumn(Workspace work, int column, int except = -1)
    {
        int start = _terms.Count;
        foreach (ref Entry entry in work.Column(column))
        {
            if (entry.Row != except)
                _terms.Add(new Term(entry.Row, entry.Value));
        }
        return start.._terms.Count;
    }
}
