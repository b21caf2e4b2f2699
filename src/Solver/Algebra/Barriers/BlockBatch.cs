using Coppice.Kernels;

namespace Coppice.Barriers;

/// <summary>What keeps the Newton system away from singularity.</summary>
/// <param name="Bounded">Added to the Hessian of a bounded column.</param>
/// <param name="Free">The least Hessian of a free column.</param>
/// <param name="FreeAtZero">Added to that at zero; it falls as the column grows.</param>
/// <param name="Rows">Added to the diagonal of A·H⁻¹·Aᵀ.</param>
/// <param name="Fade">Bounded and Free are divided by 1 + Fade·x², so that a huge column can still move.</param>
internal readonly record struct Regularisation(
    double Bounded, double Free, double FreeAtZero, double Rows, double Fade = 0);

/// <summary>
/// Consecutive column blocks of one kind: all that the barrier method knows of their domain. There is one virtual
/// call per batch and pass.
/// </summary>
/// <remarks>
/// Each block linearises its complementarity to dz − dv = t − H·dx. With the dual equation Aᵀdy + dz − dv = r this
/// gives dx = H⁻¹·Aᵀdy − h, where h = H⁻¹·(r − t).
/// </remarks>
internal abstract class BlockBatch(int first, int count)
{
    public int First => first;

    public int End => first + count;

    /// <summary>The sum of the blocks' barrier parameters ν.</summary>
    public abstract double Degree { get; }

    /// <summary>Adds multiples of the blocks' central points to the primal and the dual.</summary>
    public abstract void Shift(Point point, double primal, double dual);

    /// <summary>
    /// Tallies how far a point is outside the domain, as the shift that would bring it in, and its products with
    /// the central points.
    /// </summary>
    public virtual void Survey(Point point, ref Tally tally)
    {
    }

    /// <summary>Tallies the blocks' share of the duality gap.</summary>
    public virtual void Evaluate(Point point, ref Tally tally) =>
        tally.Products += Vectors.Dot(point.X.AsSpan(first, count), point.Z.AsSpan(first));

    /// <summary>Computes H⁻¹, of which scalar columns store their entry in <paramref name="weights"/>.</summary>
    public abstract void Scale(Point point, in Regularisation regularisation, double[] weights);

    /// <summary>Stores h in <c>next.X</c>, and what <see cref="Expand"/> needs in the rest of it.</summary>
    public abstract void Condense(in Aim aim, Point point, Residual residual, double[] weights, Point last, Point next);

    /// <summary>Completes the direction, given <paramref name="image"/> = Aᵀdy.</summary>
    public abstract void Expand(Point point, double[] weights, double[] image, Point next);

    /// <summary>Tallies how far a direction may be followed, and how it changes the products.</summary>
    public abstract void Measure(Point point, Point direction, ref Tally tally);

    /// <summary>
    /// How far from the central path a step would leave the worst block, where the mean product is then
    /// <paramref name="mu"/>. More than one is too far. Symmetric cones need no such care.
    /// </summary>
    public virtual double Proximity(Point point, Point direction, double step, double mu) => 0;

    /// <summary>Adjusts whatever the blocks derive from a point, after a step.</summary>
    public virtual void Settle(Point point)
    {
    }
}
