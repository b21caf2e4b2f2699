using System.Text;
using System.Text.Unicode;

namespace Coppice.Formats;

/// <summary>Turns a line that is not plain ASCII into valid UTF-8 whose only blanks are spaces and tabs.</summary>
internal sealed class LineCleaner
{
    private byte[] _cleaned = [];

    /// <summary>The buffer that holds the last result, followed by <see cref="LineReader.Slack"/> bytes.</summary>
    public byte[] Buffer => _cleaned;

    /// <summary>Cleans a line into <see cref="Buffer"/>, as Latin-1 if it is not UTF-8. Returns its length.</summary>
    public int Clean(ReadOnlySpan<byte> line)
    {
        if (_cleaned.Length < 2 * line.Length + LineReader.Slack)
            _cleaned = new byte[2 * line.Length + 4 * LineReader.Slack];

        bool isUtf8 = Utf8.IsValid(line);
        int length = 0;
        while (!line.IsEmpty)
        {
            var rune = new Rune(line[0]);
            int used = 1;
            if (isUtf8)
                Rune.DecodeFromUtf8(line, out rune, out used);
            line = line[used..];

            const int ByteOrderMark = 0xFEFF, EndOfFileMark = 0x1A, NextLine = 0x85;
            if (rune.Value is ByteOrderMark or EndOfFileMark or 0)
                continue;
            if (Rune.IsWhiteSpace(rune) && rune.Value is not ('\t' or NextLine))
                rune = new Rune(' ');
            length += rune.EncodeToUtf8(_cleaned.AsSpan(length));
        }
        return length;
    }
}
