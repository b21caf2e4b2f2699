using Coppice.Modeling;
using Coppice.Solving;

namespace Coppice.Cli;

/// <summary>Reads a model with what goes with it, and refuses one that no solve could take.</summary>
internal sealed class JobInput(bool relax, DecompositionInput? decomposition, Action<string> warn)
{
    /// <param name="file">The model's file.</param>
    /// <param name="options">The options for all files.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <param name="read">Hears of the model when the files are read, before it is checked.</param>
    /// <exception cref="BadFileException">A file is at fault.</exception>
    public (Model Model, SolveOptions Options) Read(string file, SolveOptions options, CancellationToken cancellation,
        Action<Model>? read = null)
    {
        Model model =
            InputFiles.Read(file, new ReadOptions { Relax = relax, Warning = warn, Cancellation = cancellation });
        options = options with { Decomposition = decomposition?.For(model, file, cancellation) };
        read?.Invoke(model);
        InputFiles.WarnOfRanges(file, model, warn);
        string? fault = MemoryGuard.Run(model.Data, () => Convexity.Fault(model, new Workers(1, cancellation)))
            ?? options.MethodFault(model);
        return fault is null ? (model, options) : throw new BadFileException($"{file}: {fault}");
    }
}
