using System.Globalization;

namespace Coppice.Formats;

/// <summary>Buffers UTF-8 text on its way to a stream. Numbers get the fewest digits that read back exactly.</summary>
internal sealed class TextOutput(Stream stream)
{
    private const int LongestNumber = 32;

    private readonly byte[] _buffer = new byte[1 << 16];
    private int _used;

    /// <summary>The bytes written since the last line end.</summary>
    public int Column { get; private set; }

    /// <summary>Writes a piece of a line, far shorter than the buffer.</summary>
    public TextOutput Write(ReadOnlySpan<byte> text)
    {
        if (text.Length > _buffer.Length - _used)
            Flush();
        text.CopyTo(_buffer.AsSpan(_used));
        _used += text.Length;
        Column += text.Length;
        return this;
    }

    /// <summary>Writes a number, without its leading zero if it is longer than <paramref name="width"/>.</summary>
    public TextOutput Write(double value, int width = LongestNumber)
    {
        if (value < 0)
            Write("-"u8);
        if (double.IsInfinity(value))
            return Write("1e30"u8);

        Span<byte> digits = stackalloc byte[LongestNumber];
        Math.Abs(value).TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        bool dropZero = digits[0] == '0' && length + (value < 0 ? 1 : 0) > width;
        return Write(digits[(dropZero ? 1 : 0)..length]);
    }

    /// <summary>Writes a count or an index.</summary>
    public TextOutput Write(long value)
    {
        Span<byte> digits = stackalloc byte[LongestNumber];
        value.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        return Write(digits[..length]);
    }

    public TextOutput PadTo(int column)
    {
        while (Column < column)
            Write(" "u8);
        return this;
    }

    public void EndLine(ReadOnlySpan<byte> text = default)
    {
        Write(text).Write("\n"u8);
        Column = 0;
    }

    public void Flush()
    {
        stream.Write(_buffer, 0, _used);
        _used = 0;
    }
}
