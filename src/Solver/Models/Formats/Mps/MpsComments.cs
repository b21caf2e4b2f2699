using System.Globalization;
using System.Text;

namespace Coppice.Formats;

/// <summary>What the comments at the head of an MPS file say about its model, and about its writer.</summary>
internal sealed class MpsComments(LineReader lines)
{
    private long _maximizeLine;
    private bool _isFromGlpk;

    /// <summary>Reads the current line, for PuLP's "*SENSE:Maximize" and GLPK's "* Format: Free MPS".</summary>
    public void Read()
    {
        ReadOnlySpan<byte> line = lines.Line;
        int colon = line.IndexOf((byte)':');
        if (colon < 0)
            return;
        ReadOnlySpan<byte> key = line[..colon].Trim("* \t"u8), value = line[(colon + 1)..].Trim(" \t"u8);
        if (Ascii.EqualsIgnoreCase(key, "SENSE"u8) && SenseWords.Find(value) == Sense.Maximize)
            _maximizeLine = lines.Number;
        _isFromGlpk |= key.SequenceEqual("Format"u8)
            && (value.SequenceEqual("Free MPS"u8) || value.SequenceEqual("Fixed MPS"u8));
    }

    /// <summary>The sense of a file that has no OBJSENSE.</summary>
    public Sense ChooseSense()
    {
        if (_maximizeLine == 0)
            return Sense.Minimize;
        lines.Warn(_maximizeLine, "maximising, as this comment asks; other solvers ignore it and minimise");
        return Sense.Maximize;
    }

    /// <summary>Warns of the objective's constant if the writer gives it the other sign.</summary>
    public void CheckConstant(double offset, long line)
    {
        if (!_isFromGlpk || offset == 0)
            return;
        lines.Warn(line, string.Create(CultureInfo.InvariantCulture,
            $"the objective's constant is read as {offset}, minus this right-hand side; "
            + $"GLPK, whose header the file has, means {-offset}"));
    }
}
