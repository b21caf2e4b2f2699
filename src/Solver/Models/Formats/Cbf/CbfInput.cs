namespace Coppice.Formats;

/// <summary>The lines of a CBF file, each of which must have the shape that its section announces.</summary>
internal sealed class CbfInput(LineReader lines)
{
    public Records Records { get; } = new(lines, '#');

    /// <summary>The keyword of the section that is being read.</summary>
    public string Section { get; set; } = "";

    /// <summary>Moves to a line that must come, with this many fields.</summary>
    public Records Next(int fields, string expected)
    {
        if (!Records.MoveNext())
            throw lines.Error($"the file ends inside {Section}, so it is incomplete");
        return Records.Count == fields ? Records : throw Records.Unexpected($"{expected} in {Section}");
    }

    public int NextCount() => Next(1, "a count").Size(0);
}
