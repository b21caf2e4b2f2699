using Coppice.Solving;

namespace Coppice.Cli;

/// <summary>Reads the files that the user names, and says what is wrong with them.</summary>
internal static class InputFiles
{
    public static void WarnOfRanges(string file, Model model, Action<string> warn)
    {
        foreach (CoefficientRange range in MemoryGuard.Run(model.Data, () => CoefficientRange.FindExtreme(model)))
            warn($"{file}: {range}");
    }

    /// <exception cref="BadFileException">The file cannot be read, or holds no model.</exception>
    public static Model Read(string file, ReadOptions options) => Read(file, options, ModelFile.Read);

    /// <exception cref="BadFileException">The file cannot be read, or is malformed.</exception>
    public static T Read<T>(string file, ReadOptions options, Func<string, ReadOptions, T> read)
    {
        try
        {
            return read(file, options);
        }
        catch (ModelFormatException error)
        {
            throw new BadFileException(error.Message);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadFileException($"{file}: {BadFileException.Cause(file, error)}");
        }
    }
}

/// <summary>A file that the user named cannot be used. The message begins with its name.</summary>
internal sealed class BadFileException(string message) : Exception(message)
{
    public static string Cause(string path, Exception error) => error switch
    {
        _ when Directory.Exists(path) => "this is a folder, not a file",
        FileNotFoundException or ArgumentException => "there is no such file",
        DirectoryNotFoundException => "there is no such folder",
        UnauthorizedAccessException => "permission is denied",
        _ => error.Message,
    };
}
