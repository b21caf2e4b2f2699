using System.Runtime.CompilerServices;

namespace Coppice.Formats;

/// <summary>Tells fixed MPS from free MPS while the file goes by, without reading it twice.</summary>
/// <remarks>
/// The two agree on every line whose names have no spaces, so lines are split at blanks. Only when that gives no
/// valid line, and every line so far has kept to the fixed columns, is the line cut by position. From then on the
/// file is known to be fixed, and position comes first.
/// </remarks>
internal sealed class MpsLayout(LineReader lines, Fields fields)
{
    /// <summary>Columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61, as bits counted from 0.</summary>
    private const ulong FieldColumns = 0x3UL << 1 | 0xFFUL << 4 | 0xFFUL << 14 | 0xFFFUL << 24 | 0xFFUL << 39
        | 0xFFFUL << 49;

    /// <summary>Punched cards were numbered from column 73 on.</summary>
    private const int CardNumberColumn = 72;

    private bool _mayBeFixed = true;
    private bool _isFixed;

    private static ReadOnlySpan<byte> FieldStarts => [1, 4, 14, 24, 39, 49];

    /// <summary>A number may run on into the gap behind its field, since no name begins there.</summary>
    private static ReadOnlySpan<byte> FieldEnds => [3, 12, 22, 38, 47, CardNumberColumn];

    /// <summary>Prepares the fields of a data line that has been split at blanks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin()
    {
        if (_isFixed && !TryCut())
            fields.Split();
    }

    /// <summary>Cuts a line by position after it failed as free MPS, if the file may be fixed.</summary>
    public bool TrySwitchToFixed() => !_isFixed && _mayBeFixed && (_isFixed = TryCut());

    /// <summary>Notes whether an accepted line kept to the fixed columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void End()
    {
        if (_mayBeFixed && !_isFixed)
            _mayBeFixed = WordsLieInFields() || TryCut();
    }

    private bool WordsLieInFields()
    {
        for (int field = 0; field < fields.Count; field++)
        {
            int start = fields.Start(field), end = fields.End(field);
            if (end > 62 || (((1UL << end) - (1UL << start)) & ~FieldColumns) != 0)
                return false;
        }
        return true;
    }

    /// <summary>Replaces the fields by those that are not blank, unless there is text between them.</summary>
    private bool TryCut()
    {
        ReadOnlySpan<byte> line = lines.Line.TrimEnd(" \t"u8);
        if (line.Contains((byte)'\t'))
            return false;

        fields.Truncate(0);
        int at = 0, column = 0;
        for (int field = 0; field < FieldStarts.Length; field++)
        {
            int gap = at;
            at = Advance(line, at, FieldStarts[field] - column);
            if (line[gap..at].ContainsAnyExcept((byte)' '))
                return false;
            if (field == 4 && line[at..] is [(byte)'$', (byte)' ', ..])
                return true;

            int start = at;
            column = FieldEnds[field];
            at = Advance(line, at, column - FieldStarts[field]);
            int first = line[start..at].IndexOfAnyExcept((byte)' ');
            if (first >= 0)
                fields.Add(start + first, start + line[start..at].TrimEnd((byte)' ').Length);
        }
        return at == line.Length || (line[at - 1] == ' ' && line.Length - at <= 8);
    }

    /// <summary>Columns count characters, and UTF-8 gives some characters several bytes.</summary>
    private static int Advance(ReadOnlySpan<byte> line, int at, int characters)
    {
        for (; characters > 0 && at < line.Length; characters--)
        {
            do
                at++;
            while (at < line.Length && (line[at] & 0xC0) == 0x80);
        }
        return at;
    }
}
