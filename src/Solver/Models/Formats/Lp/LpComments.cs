using System.Globalization;
using System.Text;

namespace Coppice.Formats;

/// <summary>What the comments of an LP file say about its model.</summary>
internal sealed class LpComments(LineReader lines)
{
    private (double Value, long Line)? _constant;

    /// <summary>The name that a comment gives the model.</summary>
    public string? Title { get; private set; }

    /// <summary>Reads a comment at the head of the file, without its backslash.</summary>
    public void ReadTitle(ReadOnlySpan<byte> comment)
    {
        comment = comment.Trim(" \t"u8);
        if (LpKeywords.Match(comment, "problem name") is > 0 and int length && comment[length..] is [(byte)':', ..])
            Title ??= Encoding.UTF8.GetString(comment[(length + 1)..].TrimStart(" \t"u8));
    }

    /// <summary>Reads a comment at the objective, where GLPK writes "\* constant term = 7 *\".</summary>
    public void ReadConstant(ReadOnlySpan<byte> comment)
    {
        comment = comment.Trim(" \t*\\"u8);
        if (LpKeywords.Match(comment, "constant term") is > 0 and int length
            && comment[length..].TrimStart(" \t"u8) is [(byte)'=', .. var number]
            && Numbers.TryParse(number.TrimStart(" \t"u8), out double value))
        {
            _constant = (value, lines.Number);
        }
    }

    /// <summary>Warns if a comment holds a constant that the objective lacks.</summary>
    public void CheckConstant(double offset)
    {
        if (_constant is (double value, long line) && value != 0 && value != offset)
        {
            lines.Warn(line, string.Create(CultureInfo.InvariantCulture,
                $"this comment is ignored; GLPK means by it that the constant {value} is added to the objective"));
        }
    }
}
