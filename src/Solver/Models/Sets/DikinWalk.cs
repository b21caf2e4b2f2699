namespace Coppice.Modeling;

/// <summary>
/// Finds where a line leaves a set that is known only by its barrier. A formula may be finite again beyond the
/// boundary, after a gap of any width, so no test of a far point is safe. But self-concordance puts the next
/// 1/√φ″ of the line inside the set. Such steps grow geometrically away from the boundary, and close in on a simple
/// logarithm quadratically. The walk ends once ν/φ′, which bounds the way that is left, is negligible.
/// </summary>
internal readonly ref struct DikinWalk<TBarrier>(
    TBarrier barrier, ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> point)
    where TBarrier : struct, IGeneratedBarrier
{
    private const double Tolerance = 5e-7;
    private const int StepLimit = 10_000;

    /// <summary>A line that is still inside after this many of its first step is taken never to leave.</summary>
    private const double Far = 1e20;

    private readonly ReadOnlySpan<double> _x = x;
    private readonly ReadOnlySpan<double> _direction = direction;
    private readonly Span<double> _point = point;

    public double StepToBoundary(double limit)
    {
        double inside = 0, first = 0, nu = barrier.Nu;
        var (slope, curvature) = barrier.Along(_x, _direction);
        for (int step = 0; step < StepLimit && slope * inside * Tolerance < nu; step++)
        {
            // The second bound holds for every barrier, and stands in where rounding has spoiled the first.
            double radius = 1 / Math.Sqrt(Math.Max(curvature, slope * slope / nu));
            double next = Math.Min(limit, inside + (1 - Tolerance / 8) * radius);
            first = step == 0 ? next : first;
            if (double.IsPositiveInfinity(next) || next > Far * first)
                return limit;
            if (!(next > inside))
                break;
            if (!MoveTo(next))
                return Bisect(inside, next);
            if ((inside = next) == limit)
                break;
            (slope, curvature) = barrier.Along(_point, _direction);
        }
        return inside;
    }

    /// <summary>Only rounding, or a formula that is not self-concordant, lets a step land outside.</summary>
    private double Bisect(double inside, double outside)
    {
        for (int step = 0; step < StepLimit && outside - inside > Tolerance * outside; step++)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = MoveTo(middle) ? (middle, outside) : (inside, middle);
        }
        return inside;
    }

    /// <summary>With one rounding per coordinate, a point keeps its digits as it nears a cone's apex.</summary>
    private bool MoveTo(double step)
    {
        for (int i = 0; i < _point.Length; i++)
            _point[i] = Math.FusedMultiplyAdd(step, _direction[i], _x[i]);
        return barrier.Contains(_point);
    }
}
