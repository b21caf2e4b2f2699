namespace Coppice.Barriers;

/// <summary>Asks the generator for the passes of a <see cref="BoundBatch"/> with one bound or two.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class BoundBarrierAttribute(int sides) : Attribute
{
    public int Sides => sides;
}

/// <summary>Columns with x ≥ 0.</summary>
[BoundBarrier(sides: 1)]
internal sealed partial class NonnegativeBatch(int first, int count) : BoundBatch(first, count);

/// <summary>Columns with 0 ≤ x ≤ u.</summary>
[BoundBarrier(sides: 2)]
internal sealed partial class BoxBatch(int count) : BoundBatch(0, count);

/// <summary>Scalar columns under a logarithmic barrier. The passes of an iteration are generated.</summary>
internal abstract class BoundBatch(int firstColumn, int count) : BlockBatch(firstColumn, count)
{
    public sealed override double Degree => Sides * (End - First);

    protected abstract int Sides { get; }

    public sealed override void Shift(Point point, double primal, double dual)
    {
        foreach (var (slacks, duals) in Pairs(point))
        {
            for (int j = First; j < End; j++)
                (slacks[j], duals[j]) = (slacks[j] + primal, duals[j] + dual);
        }
    }

    public sealed override void Survey(Point point, ref Tally tally)
    {
        foreach (var (slacks, duals) in Pairs(point))
        {
            for (int j = First; j < End; j++)
                tally.Survey(slacks[j], duals[j]);
        }
    }

    public sealed override void Scale(Point point, in Regularisation regularisation, double[] weights) =>
        Scale((nuint)First, (nuint)End, point, regularisation, weights);

    public sealed override void Condense(
        in Aim aim, Point point, Residual residual, double[] weights, Point last, Point next)
    {
        if (aim.Kind == AimKind.Affine)
            CondenseAffine((nuint)First, (nuint)End, aim, point, residual, weights, last, next);
        else if (aim.Kind == AimKind.Corrector)
            CondenseCorrector((nuint)First, (nuint)End, aim, point, residual, weights, last, next);
        else
            CondenseCentrality((nuint)First, (nuint)End, aim, point, residual, weights, last, next);
    }

    public sealed override void Expand(Point point, double[] weights, double[] image, Point next) =>
        Expand((nuint)First, (nuint)End, point, weights, image, next);

    public sealed override void Measure(Point point, Point direction, ref Tally tally) =>
        Measure((nuint)First, (nuint)End, point, direction, ref tally);

    protected abstract void Scale(
        nuint first, nuint end, Point point, in Regularisation regularisation, double[] weights);

    protected abstract void CondenseAffine(
        nuint first, nuint end, in Aim aim, Point point, Residual residual, double[] weights, Point last, Point next);

    protected abstract void CondenseCorrector(
        nuint first, nuint end, in Aim aim, Point point, Residual residual, double[] weights, Point last, Point next);

    protected abstract void CondenseCentrality(
        nuint first, nuint end, in Aim aim, Point point, Residual residual, double[] weights, Point last, Point next);

    protected abstract void Expand(nuint first, nuint end, Point point, double[] weights, double[] image, Point next);

    protected abstract void Measure(nuint first, nuint end, Point point, Point next, ref Tally tally);

    private (double[] Slacks, double[] Duals)[] Pairs(Point point) =>
        Sides == 2 ? [(point.X, point.Z), (point.W, point.V)] : [(point.X, point.Z)];
}
