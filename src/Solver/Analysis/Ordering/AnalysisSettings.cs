namespace Coppice.Ordering;

/// <summary>What a method asks of the analysis.</summary>
internal sealed record AnalysisSettings
{
    /// <summary>
    /// How many subtrees to cut, where the tree has that many leaves. By default it follows the model.
    /// </summary>
    public int? Subtrees { get; init; }

    /// <summary>Dissect all the way down, for a tree of height O(width·log n) at the price of some fill.</summary>
    public bool ShortTree { get; init; }

    /// <summary>The user's decomposition, if the tree is to be built from one.</summary>
    public Guide? Guide { get; init; }
}
