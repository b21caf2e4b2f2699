namespace Coppice.Modeling;

/// <summary>
/// A three-dimensional cone that is not its own dual, with what a primal-dual scaling needs beyond the barrier.
/// </summary>
internal interface INonsymmetricCone : IBarrier
{
    /// <summary>Whether the point is strictly inside the dual cone.</summary>
    bool DualContains(ReadOnlySpan<double> s);

    /// <summary><see cref="IBarrier.StepToBoundary"/> in the dual cone.</summary>
    double DualStepToBoundary(ReadOnlySpan<double> s, ReadOnlySpan<double> direction, double limit);

    /// <summary>Writes the x with −∇φ(x) = s, for an s strictly inside the dual cone.</summary>
    void ConjugatePoint(ReadOnlySpan<double> s, Span<double> x);

    /// <summary>Writes the vector φ‴(x)[u, v].</summary>
    void ThirdDerivative(ReadOnlySpan<double> x, ReadOnlySpan<double> u, ReadOnlySpan<double> v, Span<double> result);

    /// <summary>uᵀ·∇²φ(x)·u, as a sum of squares.</summary>
    double HessianForm(ReadOnlySpan<double> x, ReadOnlySpan<double> u);
}
