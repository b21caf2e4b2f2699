using Coppice.Formats;

namespace Coppice;

/// <summary>Reads tree decompositions in the PACE <c>.td</c> format, plain or gzipped.</summary>
public static class DecompositionFile
{
    /// <summary>Reads a file. Whether it fits a model is checked when the two meet.</summary>
    /// <exception cref="ModelFormatException">The file is malformed, or past a limit.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static TreeDecomposition Read(string path, ReadOptions? options = null)
    {
        using Stream stream = WholeFile.Open(path);
        return Read(stream, path, options);
    }

    /// <summary>Reads a stream, which need not be seekable, to its end and leaves it open.</summary>
    /// <param name="stream">The file's bytes.</param>
    /// <param name="fileName">The name for messages.</param>
    /// <param name="options">How to read.</param>
    /// <exception cref="ModelFormatException">The file is malformed, or past a limit.</exception>
    public static TreeDecomposition Read(Stream stream, string fileName, ReadOptions? options = null) =>
        WholeFile.Read(stream, fileName, options, lines => new PaceReader(lines).Read(), "the bags have more entries");
}
