using Coppice.Ordering;

namespace Coppice;

// Models that keep the analysis of their matrix.
public sealed partial class Model
{
    /// <summary>One for each set of options that a user is likely to alternate between.</summary>
    private const int MostTrees = 8;

    /// <summary>Where the separator trees of a prepared model are kept.</summary>
    internal TreeShelf? Trees => (TreeShelf?)KeptAnalysis;

    /// <summary>
    /// The same model, for solving many times with other costs, bounds and right-hand sides. The first solve finds the
    /// ordering and the symbolic factor. Later ones reuse them, as do those of every model edited from this one.
    /// </summary>
    /// <remarks>Presolve is then limited to rules that look at the matrix alone.</remarks>
    public Model Prepare() => IsPrepared ? this : With(Data, new TreeShelf(new TreeCache(MostTrees)));
}
