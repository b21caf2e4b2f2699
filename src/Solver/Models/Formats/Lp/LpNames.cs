using System.Runtime.CompilerServices;

namespace Coppice.Formats;

/// <summary>
/// Finds where a name in an LP file ends. Modelling tools put any text into a subscript, as in flow[a,-1] or
/// p(00:00+01:00), so an operator is part of a name if brackets enclose it with no blank between them.
/// </summary>
internal static class LpNames
{
    /// <summary>How far to look for the end of a label or of a bracket, which keeps the work linear.</summary>
    private const int Lookahead = 255;

    /// <summary>Whether the character belongs to a name wherever it stands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsPart(byte character)
    {
        const ulong Operators =
            1UL << '+' | 1UL << '-' | 1UL << '*' | 1UL << '<' | 1UL << '=' | 1UL << '>' | 1UL << ':';
        return character < 64
            ? character > ' ' && (Operators >> character & 1) == 0
            : character is not ((byte)'\\' or (byte)'^');
    }

    /// <summary>The length of the name that begins <paramref name="text"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Length(ReadOnlySpan<byte> text)
    {
        int at = 1;
        while (at < text.Length && (IsPart(text[at]) || (text[at] > ' ' && IsInSubscript(text, at))))
            at++;
        return at;
    }

    /// <summary>The same among quadratic terms, where a ] that the name did not open ends it.</summary>
    public static int LengthInBrackets(ReadOnlySpan<byte> text)
    {
        int length = Length(text);
        for (int at = 0, depth = 0; at < length; at++)
        {
            depth += text[at] == '[' ? 1 : text[at] == ']' ? -1 : 0;
            if (depth < 0)
                return at;
        }
        return length;
    }

    /// <summary>
    /// The length of the label that begins a line, or 0. It may hold what a column's name may not, as in "2030-peak:".
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int LabelLength(ReadOnlySpan<byte> text)
    {
        for (int at = 0; at < text.Length && at <= Lookahead; at++)
        {
            if (text[at] is <= (byte)' ' or (byte)'\\')
                return 0;
            if (text[at] is (byte)':' or (>= (byte)'<' and <= (byte)'>') && !IsInSubscript(text, at))
                return text[at] == ':' ? at : 0;
        }
        return 0;
    }

    /// <summary>A bracket that begins the text opens no subscript: it groups terms.</summary>
    private static bool IsInSubscript(ReadOnlySpan<byte> text, int place)
    {
        if (place > Lookahead || !IsClosedAhead(text[place..]))
            return false;
        for (int at = place - 1, depth = 0; at > 0; at--)
        {
            if ((depth += Nesting(text[at])) > 0)
                return true;
        }
        return false;
    }

    /// <summary>Whether a bracket that is open here closes before the next blank or comment.</summary>
    private static bool IsClosedAhead(ReadOnlySpan<byte> text)
    {
        int end = Math.Min(text.Length, Lookahead);
        for (int at = 0, depth = 0; at < end && text[at] is > (byte)' ' and not (byte)'\\'; at++)
        {
            if ((depth += Nesting(text[at])) < 0)
                return true;
        }
        return false;
    }

    private static int Nesting(byte character) => (char)character switch
    {
        '(' or '[' => 1,
        ')' or ']' => -1,
        _ => 0,
    };
}
