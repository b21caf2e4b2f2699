using Coppice.Formats;

namespace Coppice;

/// <summary>A file is malformed, past a limit, or holds a kind of model that is not solved.</summary>
/// <param name="fileName">The file's name, as it was given.</param>
/// <param name="line">The line on which the fault was found, counted from 1.</param>
/// <param name="cause">What is wrong.</param>
public sealed class ModelFormatException(string fileName, long line, string cause)
    : FormatException(Quoting.Locate(fileName, line, cause))
{
    /// <summary>The file's name, as it was given.</summary>
    public string FileName { get; } = fileName;

    /// <summary>The line on which the fault was found, counted from 1.</summary>
    public long Line { get; } = line;

    /// <summary>What is wrong. Text quoted from the file is shortened, and has no control characters.</summary>
    public string Cause { get; } = cause;
}
