namespace Coppice.Bench.Harness;

/// <summary>A model to measure.</summary>
/// <param name="Set">The set that it belongs to, as Markdown.</param>
/// <param name="Name">Its name, as Markdown.</param>
/// <param name="File">Returns its path, after generating the file if need be.</param>
/// <param name="Expected">Its answer, if that is on record.</param>
internal sealed record Case(string Set, string Name, Func<string> File, Answer? Expected)
{
    /// <summary>The model, with any integer columns relaxed.</summary>
    public Model Read() => ModelFile.Read(File(), new ReadOptions { Relax = true });
}
