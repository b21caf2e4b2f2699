using System.Globalization;
using System.Text;

namespace Coppice;

/// <summary>Puts a user's text into messages, where it must stay short and must not steer a terminal.</summary>
internal static class Quoting
{
    private const int MostCharacters = 80;

    public static string Quote(ReadOnlySpan<byte> text)
    {
        string decoded = Encoding.UTF8.GetString(text[..Math.Min(text.Length, 4 * MostCharacters + 4)]);
        return $"'{Escape(decoded.Length > MostCharacters ? decoded[..MostCharacters] + "..." : decoded)}'";
    }

    public static string Quote(string name) => Quote(Encoding.UTF8.GetBytes(name));

    public static string NotANumber(ReadOnlySpan<byte> word) =>
        $"{Quote(word)} is not a number{(word.Contains((byte)',') ? "; write a decimal point and no commas" : "")}";

    public static string Locate(string fileName, long line, string text) =>
        string.Create(CultureInfo.InvariantCulture, $"{Escape(fileName)}:{line}: {text}");

    public static string Size(long bytes) => bytes switch
    {
        > 0 when bytes % (1 << 30) == 0 => $"{bytes >> 30} GiB",
        > 0 when bytes % (1 << 20) == 0 => $"{bytes >> 20} MiB",
        _ => string.Create(CultureInfo.InvariantCulture, $"{bytes} bytes"),
    };

    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool invisible = Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            escaped.Append(invisible ? $"\\u{rune.Value:X4}" : rune.ToString());
        }
        return escaped.ToString();
    }
}
