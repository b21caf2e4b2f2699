using System.Collections.Immutable;

namespace Coppice.Modeling;

/// <summary>What the methods know of a set beyond its barrier. The numbers are stored: only append.</summary>
internal enum SetKind
{
    /// <summary>x₀ ≥ ‖x₁…‖.</summary>
    SecondOrder,

    /// <summary>2·x₀·x₁ ≥ ‖x₂…‖², with x₀, x₁ ≥ 0.</summary>
    Rotated,

    /// <summary>x₀ ≥ x₁·exp(x₂/x₁), with x₁ ≥ 0.</summary>
    Exponential,

    /// <summary>x₀^α·x₁^(1−α) ≥ |x₂|, where α is the first parameter.</summary>
    Power,

    /// <summary>
    /// The lower triangle of a semidefinite matrix by columns, with √2 times each off-diagonal entry.
    /// </summary>
    Semidefinite,

    /// <summary>‖x‖ ≤ 1.</summary>
    Ball,

    /// <summary>A user's set, known by its barrier alone.</summary>
    Custom,
}

/// <summary>Code that is generic in a barrier's type, so that its kernels are called directly.</summary>
internal interface IBarrierVisitor<out TResult>
{
    TResult Visit<TBarrier>(BarrierSet<TBarrier> set)
        where TBarrier : struct, IBarrier;
}

/// <summary>A set with its barrier.</summary>
internal class BarrierSet<TBarrier>(SetKind kind, string name, TBarrier barrier, ImmutableArray<double> parameters)
    : ConvexSet(kind, name, barrier.Dimension, parameters)
    where TBarrier : struct, IBarrier
{
    public TBarrier Barrier => barrier;

    internal sealed override IBarrier Boxed => field ??= barrier;

    internal sealed override TResult Accept<TResult>(IBarrierVisitor<TResult> visitor) => visitor.Visit(this);
}
