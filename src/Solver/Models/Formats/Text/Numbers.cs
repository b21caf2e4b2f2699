using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Coppice.Formats;

/// <summary>Parses decimal numbers, correctly rounded and under any locale.</summary>
internal static class Numbers
{
    /// <summary>In MPS and LP, a bound or right-hand side of this magnitude or more is no bound at all.</summary>
    public const double InfiniteBound = 1e20;

    /// <summary>The same in CBF and DIMACS, whose writers do not mean infinity by 1e20.</summary>
    public const double WideInfiniteBound = 1e30;

    /// <summary>The powers of ten that a double holds exactly.</summary>
    private static ReadOnlySpan<double> PowersOfTen =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];

    public static double AsBound(double value, double limit = InfiniteBound) =>
        Math.Abs(value) < limit ? value : double.CopySign(double.PositiveInfinity, value);

    public static double AsWideBound(double value) => AsBound(value, WideInfiniteBound);

    public static bool IsInfinity(ReadOnlySpan<byte> word) =>
        Ascii.EqualsIgnoreCase(word, "inf"u8) || Ascii.EqualsIgnoreCase(word, "infinity"u8);

    /// <summary>Parses a word: a signed number, with E or D before its exponent, or infinity. Never NaN.</summary>
    public static bool TryParse(ReadOnlySpan<byte> word, out double value)
    {
        bool negative = word is [(byte)'-', ..];
        if (negative || word is [(byte)'+', ..])
            word = word[1..];
        int length = Scan(word, allowD: true, out value);
        if (length == 0)
            value = double.PositiveInfinity;
        if (negative)
            value = -value;
        return length == 0 ? IsInfinity(word) : length == word.Length;
    }

    /// <summary>
    /// Parses the unsigned number that begins <paramref name="text"/>, and returns its length, or 0. When the digits
    /// and the power of ten are both exact doubles, one multiplication or division rounds correctly.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Scan(ReadOnlySpan<byte> text, bool allowD, out double value)
    {
        ulong mantissa = 0;
        int at = 0;
        for (; at < text.Length && IsDigit(text[at]); at++)
            mantissa = 10 * mantissa + text[at] - '0';
        int digits = at;
        int exponent = 0;
        if (at < text.Length && text[at] == '.')
        {
            for (at++; at < text.Length && IsDigit(text[at]); at++, exponent--)
                mantissa = 10 * mantissa + text[at] - '0';
            digits -= exponent;
        }
        value = 0;
        if (digits == 0)
            return 0;

        int mark = at;
        if (at + 1 < text.Length && ((text[at] | 0x20) == 'e' || (allowD && (text[at] | 0x20) == 'd')))
        {
            int first = text[at + 1] is (byte)'+' or (byte)'-' ? at + 2 : at + 1;
            int power = 0;
            for (int k = first; k < text.Length && IsDigit(text[k]); at = ++k)
                power = Math.Min(10 * power + text[k] - '0', 100_000);
            exponent += text[mark + 1] == '-' ? -power : power;
        }

        if (digits > 19 || mantissa > 1UL << 53 || exponent is < -22 or > 22)
            value = ParseSlowly(text[..at], mark);
        else
            value = exponent < 0 ? (long)mantissa / PowersOfTen[-exponent] : (long)mantissa * PowersOfTen[exponent];
        return at;
    }

    private static bool IsDigit(byte character) => (uint)(character - '0') <= 9;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double ParseSlowly(ReadOnlySpan<byte> number, int exponentMark)
    {
        if (exponentMark < number.Length && (number[exponentMark] | 0x20) == 'd')
        {
            byte[] copy = number.ToArray();
            copy[exponentMark] = (byte)'e';
            number = copy;
        }
        return double.Parse(number, NumberStyles.Float, CultureInfo.InvariantCulture);
    }
}
