namespace Coppice.Formats;

/// <summary>The columns' bounds in an LP file, with warnings where another program means other ones.</summary>
internal sealed class LpBounds(LineReader lines, NameList names)
{
    private readonly ChunkedList<double> _lower = new();

    /// <summary>NaN until the file gives an upper bound.</summary>
    private readonly ChunkedList<double> _upper = new();

    private readonly ChunkedList<int> _binaries = new();

    /// <summary>The columns listed under Integers, as opposed to Generals.</summary>
    private readonly ChunkedList<Mention> _integers = new();

    /// <summary>The columns that were declared free while they had a finite upper bound.</summary>
    private readonly ChunkedList<Mention> _freed = new();

    public void AddColumn()
    {
        _lower.Add(0);
        _upper.Add(double.NaN);
    }

    /// <summary>Applies "column relation value".</summary>
    public void Set(int column, LpToken relation, double value, long line)
    {
        if (relation != LpToken.AtMost)
            _lower[column] = value;
        if (relation != LpToken.AtLeast)
            _upper[column] = value;
        if (_lower[column] == double.PositiveInfinity || _upper[column] == double.NegativeInfinity)
            throw Refusals.InfiniteBound(lines, line, names.Bytes(column));
    }

    public void SetFree(int column, long line)
    {
        if (double.IsFinite(_upper[column]))
            _freed.Add(new Mention(column, line));
        (_lower[column], _upper[column]) = (double.NegativeInfinity, double.PositiveInfinity);
    }

    /// <summary>Notes that a section of integer columns lists the column.</summary>
    public void List(int column, LpSection section, long line)
    {
        if (section == LpSection.Binaries)
            _binaries.Add(column);
        else if (section == LpSection.Integers)
            _integers.Add(new Mention(column, line));
    }

    public (double[] Lower, double[] Upper) Finish()
    {
        double[] lower = _lower.MoveToArray(), upper = _upper.MoveToArray();
        foreach (int column in _binaries.MoveToArray())
            (lower[column], upper[column]) = (Math.Max(lower[column], 0), double.MinNumber(upper[column], 1));

        WarnOfFirst(_freed, column => upper[column] == double.PositiveInfinity,
            "is declared free, which drops its earlier upper bound; Cbc means that bound to stay, "
            + "and only the lower one to go");
        WarnOfFirst(_integers, column => double.IsNaN(upper[column]) && lower[column] <= 1,
            "is listed under Integers with no upper bound, and gets none; Xpress means an upper bound of 1");

        foreach (ref double bound in upper.AsSpan())
            bound = double.IsNaN(bound) ? double.PositiveInfinity : bound;
        return (lower, upper);
    }

    private void WarnOfFirst(ChunkedList<Mention> mentions, Predicate<int> readingsDiffer, string text)
    {
        for (int k = 0; k < mentions.Count; k++)
        {
            (int column, long line) = mentions[k];
            if (readingsDiffer(column))
            {
                lines.Warn(line, $"column {Quoting.Quote(names.Bytes(column))} {text}");
                return;
            }
        }
    }

    private readonly record struct Mention(int Column, long Line);
}
