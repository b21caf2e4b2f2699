using System.Collections.Immutable;

namespace Coppice;

/// <summary>A constraint or a variable of a model.</summary>
/// <param name="IsRow">Whether it is a constraint.</param>
/// <param name="Index">Its number in the model.</param>
/// <param name="Name">Its name.</param>
/// <param name="Nonzeros">The coefficients that presolve leaves it, and its products in the objective.</param>
public readonly record struct RowOrColumn(bool IsRow, int Index, string Name, int Nonzeros);

/// <summary>Where a model's width comes from.</summary>
public sealed record Bottleneck
{
    internal Bottleneck()
    {
    }

    /// <summary>
    /// The few constraints and variables that are far denser than the rest, or that join distant parts of the model,
    /// the densest first. A model that is equally wide throughout has none.
    /// </summary>
    public ImmutableArray<RowOrColumn> Links { get; internal init; } = [];

    /// <summary>The width that can be had without the links.</summary>
    public int WidthWithoutLinks { get; internal init; }

    /// <summary>
    /// The constraints, then the variables, in the largest dense block of the factor. They cut the model apart where
    /// it is widest.
    /// </summary>
    public ImmutableArray<RowOrColumn> Separator { get; internal init; } = [];
}
