using System.Text;

namespace Coppice.Formats;

internal enum LpSection
{
    None,
    Constraints,
    LazyConstraints,
    Bounds,
    Generals,
    Binaries,
    Unsupported,
    End,
}

/// <summary>A keyword: the section that it opens, its length in the text, and any refusal of its content.</summary>
internal readonly record struct LpKeyword(LpSection Section, int Length, string? Refusal);

/// <summary>The words that open the sections of an LP file after its objective.</summary>
internal static class LpKeywords
{
    /// <summary>A space stands for any run of blanks. A phrase comes before its own first word.</summary>
    private static readonly (string Words, LpSection Section, string? Refusal)[] Keywords =
    [
        ("subject to", LpSection.Constraints, null),
        ("such that", LpSection.Constraints, null),
        ("st", LpSection.Constraints, null),
        ("st.", LpSection.Constraints, null),
        ("s.t.", LpSection.Constraints, null),
        ("s.t", LpSection.Constraints, null),
        ("lazy constraints", LpSection.LazyConstraints, null),
        ("user cuts", LpSection.Unsupported, Refusals.UserCuts),
        ("general constraints", LpSection.Unsupported, Refusals.GeneralConstraints),
        ("gencons", LpSection.Unsupported, Refusals.GeneralConstraints),
        ("pwl", LpSection.Unsupported, Refusals.GeneralConstraints),
        ("pwlobj", LpSection.Unsupported, Refusals.PiecewiseObjective),
        ("bounds", LpSection.Bounds, null),
        ("bound", LpSection.Bounds, null),
        ("generals", LpSection.Generals, null),
        ("general", LpSection.Generals, null),
        ("gen", LpSection.Generals, null),
        ("integers", LpSection.Generals, null),
        ("integer", LpSection.Generals, null),
        ("int", LpSection.Generals, null),
        ("binaries", LpSection.Binaries, null),
        ("binary", LpSection.Binaries, null),
        ("bin", LpSection.Binaries, null),
        ("semi-continuous", LpSection.Unsupported, Refusals.SemiContinuous),
        ("semis", LpSection.Unsupported, Refusals.SemiContinuous),
        ("semi", LpSection.Unsupported, Refusals.SemiContinuous),
        ("sos", LpSection.Unsupported, Refusals.OrderedSets),
        ("end", LpSection.End, null),
    ];

    /// <summary>Whether this reader or another may take the name for a part of the syntax.</summary>
    public static bool IsReserved(string name) => name.Length <= 8 && char.IsAsciiLetter(name[0])
        && !char.IsAsciiDigit(name[^1]) && IsReserved(Encoding.ASCII.GetBytes(name.ToLowerInvariant()));

    /// <summary>
    /// The keyword that begins <paramref name="text"/>, if any. Columns are called "gen" or "bin" often enough, so a
    /// word counts only if what follows it could not follow a column.
    /// </summary>
    public static LpKeyword Find(ReadOnlySpan<byte> text)
    {
        foreach ((string words, LpSection section, string? refusal) in Keywords)
        {
            if (words[0] != (text[0] | 0x20) || Match(text, words) is not (> 0 and int length))
                continue;
            ReadOnlySpan<byte> rest = text[length..].TrimStart(" \t"u8);
            bool isColumn = rest switch
            {
                [(byte)'<' or (byte)'>' or (byte)'=' or (byte)'*' or (byte)'^', ..] => true,
                [(byte)'+' or (byte)'-', ..] => section is not (LpSection.Constraints or LpSection.Bounds),
                _ => Match(rest, "free") > 0,
            };
            if (rest is [(byte)':', ..])
                length = text.Length - rest.Length + 1;
            if (!isColumn)
                return new LpKeyword(section, length, refusal);
        }
        return default;
    }

    /// <summary>The length of <paramref name="words"/> at the start of the text, as whole words, or 0.</summary>
    public static int Match(ReadOnlySpan<byte> text, string words)
    {
        int at = 0;
        foreach (char expected in words)
        {
            int start = at;
            while (expected == ' ' && at < text.Length && text[at] <= ' ')
                at++;
            if (expected != ' ' && at < text.Length && (text[at] | 0x20) == expected && text[at] > ' ')
                at++;
            if (at == start)
                return 0;
        }
        return at < text.Length && LpNames.IsPart(text[at]) ? 0 : at;
    }

    private static bool IsReserved(ReadOnlySpan<byte> word) =>
        Find(word).Section != LpSection.None || SenseWords.Find(word) is not null || Numbers.IsInfinity(word)
        || Encoding.ASCII.GetString(word) is "free" or "subject" or "such" or "lazy" or "user" or "nan";
}
