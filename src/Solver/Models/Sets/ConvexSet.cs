using System.Collections.Immutable;
using Coppice.Modeling;

namespace Coppice;

/// <summary>A closed convex set with an interior, in which a few variables must lie together.</summary>
public abstract partial class ConvexSet
{
    private protected ConvexSet(SetKind kind, string name, int dimension, ImmutableArray<double> parameters) =>
        (Kind, Name, Dimension, Parameters) = (kind, name, dimension, parameters);

    /// <summary>The name by which files and silos know this kind of set.</summary>
    public string Name { get; }

    /// <summary>The number of variables.</summary>
    public int Dimension { get; }

    internal SetKind Kind { get; }

    /// <summary>What else, with the name and the dimension, determines the set.</summary>
    internal ImmutableArray<double> Parameters { get; }

    /// <summary>The relative accuracy to which the set is known; zero if its barrier is exact.</summary>
    internal virtual double Accuracy => 0;

    /// <summary>The barrier, for code that is not hot.</summary>
    internal abstract IBarrier Boxed { get; }

    /// <summary>Hands the set's barrier, as its own struct type, to code that is generic in it.</summary>
    internal abstract TResult Accept<TResult>(IBarrierVisitor<TResult> visitor);
}
