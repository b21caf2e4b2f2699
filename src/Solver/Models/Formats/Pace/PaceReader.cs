using Coppice.Modeling;

namespace Coppice.Formats;

/// <summary>
/// Reads a PACE <c>.td</c> file: a line <c>s td BAGS LARGEST_BAG VERTICES</c>, then bags <c>b ID v1 v2 …</c>
/// and pairs of joined bags, in any order. No declared count is believed before as many lines have been read.
/// </summary>
internal sealed class PaceReader(LineReader lines)
{
    private const int MostOfAnything = 1_000_000_000;
    private const int MostLineBytes = 64 << 20;
    private const string Header = "'s td BAGS LARGEST_BAG VERTICES'";

    private readonly ChunkedList<(int Id, int First, int Size, long Line)> _bags = new();
    private readonly ChunkedList<int> _vertices = new();
    private readonly ChunkedList<(int First, int Second)> _edges = new();
    private readonly ChunkedList<long> _edgeLines = new();
    private int _bagCount, _largestBag, _vertexCount;
    private long _headerLine;
    private int _cursor;

    public TreeDecomposition Read()
    {
        lines.MaxLineBytes = MostLineBytes;
        while (lines.MoveNext())
        {
            _cursor = 0;
            ReadOnlySpan<byte> word = NextWord();
            if (word is [] or [(byte)'c' or (byte)'C', ..])
                continue;
            if (word is [(byte)'s' or (byte)'S'])
                ReadHeader();
            else if (_headerLine == 0)
                throw lines.Error($"a decomposition begins with {Header}, not with {Quoting.Quote(lines.Line)}");
            else if (word is [(byte)'b' or (byte)'B'])
                ReadBag();
            else if (char.IsAsciiDigit((char)word[0]))
                ReadEdge(word);
            else
                throw lines.Error($"a line begins with c, b or the number of a bag, not with {Quoting.Quote(word)}");
        }
        return _headerLine > 0 ? Finish() : throw lines.Error($"the file has no line {Header}");
    }

    private void ReadHeader()
    {
        if (_headerLine > 0)
            throw lines.Error($"there is already an 's' line, on line {_headerLine}");
        if (!System.Text.Ascii.EqualsIgnoreCase(NextWord(), "td"u8))
            throw lines.Error($"expected {Header}, not {Quoting.Quote(lines.Line)}");
        _bagCount = Number(NextWord(), "the number of bags", 0, MostOfAnything);
        _largestBag = Number(NextWord(), "the size of the largest bag", 0, MostOfAnything);
        _vertexCount = Number(NextWord(), "the number of vertices", 0, MostOfAnything);
        RequireEnd(Header);
        _headerLine = lines.Number;
    }

    private void ReadBag()
    {
        int id = Number(NextWord(), "a bag", 1, _bagCount), first = _vertices.Count;
        for (ReadOnlySpan<byte> word = NextWord(); !word.IsEmpty; word = NextWord())
        {
            _vertices.Add(Number(word, "a vertex", 1, _vertexCount) - 1);
            if (_vertices.Count - first > _largestBag)
                throw lines.Error($"bag {id} has more vertices than the {_largestBag} declared for the largest bag");
        }
        _bags.Add((id - 1, first, _vertices.Count - first, lines.Number));

        // With one bag too many, some number is repeated.
        if (_bags.Count > _bagCount)
            FindBags();
    }

    private void ReadEdge(ReadOnlySpan<byte> word)
    {
        var edge = (Number(word, "a bag", 1, _bagCount) - 1, Number(NextWord(), "a bag", 1, _bagCount) - 1);
        RequireEnd("the two bags of an edge");

        // As many edges as bags are enough to show a cycle.
        if (_edges.Count < _bagCount)
        {
            _edges.Add(edge);
            _edgeLines.Add(lines.Number);
        }
    }

    private TreeDecomposition Finish()
    {
        if (_bags.Count < _bagCount)
            throw lines.Error($"the file ends after {_bags.Count} of the {_bagCount} bags that it declares");
        int[] entryOf = FindBags(), start = new int[_bagCount + 1], vertices = new int[_vertices.Count];
        for (int bag = 0; bag < _bagCount; bag++)
        {
            (_, int first, int size, _) = _bags[entryOf[bag]];
            for (int k = 0; k < size; k++)
                vertices[start[bag] + k] = _vertices[first + k];
            start[bag + 1] = start[bag] + size;
        }

        var bags = new BagList(start, vertices);
        bags.SortAndCheck(_vertexCount, firstNumber: 1, (bag, cause) => lines.Error(_bags[entryOf[bag]].Line, cause));
        if (bags.Largest() != _largestBag)
            throw lines.Error(_headerLine, $"the largest bag has {bags.Largest()} vertices, not {_largestBag}");
        var tree = BagTree.Root(_bagCount, _edges.MoveToArray(), firstNumber: 1,
            (edge, cause) => lines.Error(edge < 0 ? lines.Number : _edgeLines[edge], cause));
        return new TreeDecomposition(_vertexCount, bags, tree, firstNumber: 1);
    }

    /// <summary>Where each bag stands among those that were read.</summary>
    private int[] FindBags()
    {
        int[] entryOf = new int[_bagCount];
        Array.Fill(entryOf, -1);
        for (int entry = 0; entry < _bags.Count; entry++)
        {
            (int id, _, _, long line) = _bags[entry];
            if (entryOf[id] >= 0)
                throw lines.Error(line, $"bag {id + 1} is already defined, on line {_bags[entryOf[id]].Line}");
            entryOf[id] = entry;
        }
        return entryOf;
    }

    private ReadOnlySpan<byte> NextWord()
    {
        ReadOnlySpan<byte> line = lines.Line;
        while (_cursor < line.Length && line[_cursor] <= ' ')
            _cursor++;
        int start = _cursor;
        while (_cursor < line.Length && line[_cursor] > ' ')
            _cursor++;
        return line[start.._cursor];
    }

    private void RequireEnd(string after)
    {
        if (NextWord() is { IsEmpty: false } extra)
            throw lines.Error($"{Quoting.Quote(extra)} follows {after}");
    }

    private int Number(ReadOnlySpan<byte> word, string what, int least, int most)
    {
        if (word.IsEmpty)
            throw lines.Error($"the line ends where {what} should follow");
        long value = 0;
        foreach (byte digit in word)
            value = char.IsAsciiDigit((char)digit) && value <= most ? 10 * value + (digit - '0') : long.MaxValue;
        return value >= least && value <= most
            ? (int)value
            : throw lines.Error($"{what} must be a whole number from {least} to {most}, not {Quoting.Quote(word)}");
    }
}
