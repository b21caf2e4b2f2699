using System.Runtime.CompilerServices;

namespace Coppice.Barriers;

/// <summary>
/// Columns without bounds. They have no barrier, so their Hessian is a proximal term: that of a bound as far away
/// as the column is large. Refinement removes what it leaves in the dual equation.
/// </summary>
internal sealed class FreeBatch(int first, int count) : BlockBatch(first, count)
{
    public override double Degree => 0;

    public override void Shift(Point point, double primal, double dual)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Scale(Point point, in Regularisation regularisation, double[] weights)
    {
        double[] x = point.X;
        for (int j = First; j < End; j++)
        {
            double square = x[j] * x[j], size = 1 + square, faded = 1 + regularisation.Fade * square;
            weights[j] = size * faded / (regularisation.FreeAtZero * faded + regularisation.Free * size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Condense(in Aim aim, Point point, Residual residual, double[] weights, Point last, Point next)
    {
        for (int j = First; j < End; j++)
            next.X[j] = weights[j] * (aim.DualShare * residual.Dual[j]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(Point point, double[] weights, double[] image, Point next)
    {
        for (int j = First; j < End; j++)
            next.X[j] = weights[j] * image[j] - next.X[j];
    }

    public override void Measure(Point point, Point direction, ref Tally tally)
    {
    }
}
