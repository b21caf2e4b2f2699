using Coppice.Modeling;

namespace Coppice.Formats;

/// <summary>What every reader does around its parser.</summary>
internal static class WholeFile
{
    /// <summary>The line reader has a buffer of its own.</summary>
    public static Stream Open(string path) =>
        new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);

    /// <summary>Parses a stream. If a count overflows, <paramref name="excess"/> says of what there is more.</summary>
    public static T Read<T>(
        Stream stream, string fileName, ReadOptions? options, Func<LineReader, T> parse, string excess)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(fileName);
        using var lines = new LineReader(stream, fileName, options ?? new ReadOptions());
        try
        {
            return parse(lines);
        }
        catch (OverflowException)
        {
            throw lines.Error($"{excess} than the limit of two billion");
        }
        catch (OutOfMemoryException error)
        {
            throw Shortage.Of($"{lines.Number:N0} lines read", error);
        }
        catch (ModelFormatException error)
        {
            // Damaged gzip unpacks to nonsense well before its checksum says so.
            if (lines.IsDamaged())
                throw lines.Error(error.Line, CheckedGzipStream.Damaged);
            throw;
        }
    }
}
