namespace Coppice.Formats;

/// <summary>
/// The limits for formats in which one line declares any number of rows or columns. Their readers allocate nothing by
/// such a count until the whole file has been read and has backed it with data.
/// </summary>
internal static class DeclaredSizes
{
    public const int Largest = 200_000_000;

    private const int Unbacked = 1 << 20;
    private const int PerEntry = 4;

    /// <summary>Refuses a size out of all proportion to the file's entries.</summary>
    public static void RequireBacked(LineReader lines, long line, long size, string noun, long entries)
    {
        if (size > Unbacked + PerEntry * entries)
        {
            throw lines.Error(line, $"the file declares {size} {noun} but holds only {entries} entries; the limit is "
                + $"{Unbacked} and {PerEntry} more for each entry");
        }
    }
}
