namespace Coppice;

/// <summary>
/// A self-concordant barrier φ of a convex set, with the kernels that the methods need. Mark a formula with
/// <c>[Barrier]</c> to have them generated. Matrices are dense, square and by rows.
/// </summary>
public interface IBarrier
{
    /// <summary>The number of variables.</summary>
    int Dimension { get; }

    /// <summary>The parameter ν, which bounds ∇φᵀ·(∇²φ)⁻¹·∇φ.</summary>
    double Nu { get; }

    /// <summary>Writes a point well inside the set.</summary>
    void InteriorPoint(Span<double> x);

    /// <summary>Whether the point is strictly inside the set.</summary>
    bool Contains(ReadOnlySpan<double> x);

    /// <summary>φ(x). Solving needs only its derivatives; this is for checking them.</summary>
    double Value(ReadOnlySpan<double> x);

    /// <summary>Writes ∇φ(x).</summary>
    void Gradient(ReadOnlySpan<double> x, Span<double> gradient);

    /// <summary>Writes ∇²φ(x).</summary>
    void Hessian(ReadOnlySpan<double> x, Span<double> hessian);

    /// <summary>Writes a matrix G, not always triangular, with G·Gᵀ = ∇²φ(x)⁻¹.</summary>
    void InverseFactor(ReadOnlySpan<double> x, Span<double> factor);

    /// <summary>
    /// The step along a direction that reaches the boundary, or <paramref name="limit"/> if that is shorter. Where it
    /// has to be searched for, it may fall short by a part in a million.
    /// </summary>
    double StepToBoundary(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, double limit);

    /// <summary>Adds the block's A·G·Gᵀ·Aᵀ into a lower triangle that is packed by columns.</summary>
    /// <param name="factor">G.</param>
    /// <param name="rows">The rows of A that the block touches, each with <see cref="Dimension"/> entries.</param>
    /// <param name="places">Each row's place in the triangle, ascending.</param>
    /// <param name="scratch">Room for as many numbers as <paramref name="rows"/> has.</param>
    /// <param name="triangle">The triangle.</param>
    /// <param name="order">Its order.</param>
    void AddUpdate(ReadOnlySpan<double> factor, ReadOnlySpan<double> rows, ReadOnlySpan<int> places,
        Span<double> scratch, Span<double> triangle, int order);
}
