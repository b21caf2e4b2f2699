namespace Coppice.Formats;

/// <summary>A file's variables, or its constraints: the scalar ones, then the entries of the matrix ones.</summary>
/// <param name="noun">What one of them is called in messages.</param>
/// <param name="letter">The letter that names a scalar, and in upper case a matrix.</param>
internal sealed class CbfAxis(string noun, char letter)
{
    private readonly List<CbfCone> _scalarCones = [];
    private readonly List<(CbfCone Cone, int Start)> _matrices = [];
    private readonly string _matrixNoun = "matrix " + noun;
    private int _scalars;
    private int _matrixEntries;

    public string Noun => noun;

    public int Count => _scalars + _matrixEntries;

    /// <summary>The line that last declared some of them.</summary>
    public long Line { get; set; }

    public IEnumerable<CbfCone> Cones => _scalarCones.Concat(_matrices.Select(matrix => matrix.Cone));

    public void AddScalars(CbfCone cone)
    {
        _scalarCones.Add(cone);
        _scalars += cone.Size;
    }

    public void AddMatrix(CbfCone cone)
    {
        _matrices.Add((cone, _matrixEntries));
        _matrixEntries += cone.Size;
    }

    /// <summary>The place of the scalar that a field numbers.</summary>
    public int ReadScalar(Records records, int field) => records.Index(records[field], noun, _scalars);

    /// <summary>The place of a matrix's entry, whose row and column are the two fields before the last.</summary>
    public int ReadEntry(Records records, int field, out bool isDiagonal)
    {
        (CbfCone cone, int start) = _matrices[records.Index(records[field], _matrixNoun, _matrices.Count)];
        int row = records.Index(records[records.Count - 3], "the matrix's row", cone.Parameter);
        int column = records.Index(records[records.Count - 2], "the matrix's column", cone.Parameter);
        isDiagonal = row == column;
        return _scalars + start + cone.PlaceOf(row, column);
    }

    /// <summary>Names such as x7 and X0[2,1], with the file's own numbers.</summary>
    public NameList Names()
    {
        NameList names = NameList.Numbered(letter, first: 0, _scalars);
        Span<byte> name = stackalloc byte[32];
        for (int matrix = 0; matrix < _matrices.Count; matrix++)
        {
            CbfCone cone = _matrices[matrix].Cone;
            for (int place = 0; place < cone.Size; place++)
            {
                (int row, int column) = cone.EntryAt(place);
                System.Text.Unicode.Utf8.TryWrite(name, $"{char.ToUpperInvariant(letter)}{matrix}[{row},{column}]",
                    out int length);
                names.Add(name[..length]);
            }
        }
        return names;
    }
}
