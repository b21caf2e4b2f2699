using Coppice.Kernels;
using Coppice.Modeling;

namespace Coppice.Checking;

/// <summary>Lower bounds on z·x over a set that is known only by its barrier, or −∞ where none is found.</summary>
/// <remarks>
/// If δ = ‖z/μ + ∇φ(x)‖ is below one in the local norm, for any μ, then by self-concordance z·x is within
/// μ·(ν + (δ + √ν)·δ/(1 − δ)) of the least value.
/// </remarks>
internal sealed class BarrierBound(IBarrier barrier)
{
    private const int MostSteps = 200;

    private readonly double[] _factor = new double[barrier.Dimension * barrier.Dimension];
    private readonly double[] _gradient = new double[barrier.Dimension], _price = new double[barrier.Dimension];
    private readonly double[] _error = new double[barrier.Dimension];

    /// <summary>
    /// The best bound from one point, which must be close to the central path of z. Along an axis on which the set is
    /// long, a trace of dual residual would spoil that; so z may move along such axes, by <paramref name="room"/>.
    /// </summary>
    public Support Near(ReadOnlySpan<double> x, ReadOnlySpan<double> z, double room)
    {
        var best = new Support(double.NegativeInfinity, 0);
        if (!barrier.Contains(x))
            return best;
        double[] lengths = Align(x, z), position = new double[x.Length];
        Small.MultiplyTransposed(_factor, x, position);
        double product = Small.Dot(x, z), mu = 1e-3 * Math.Sqrt(Small.Dot(_price, _price) / barrier.Nu);
        for (int trial = 0; trial < 120; trial++, mu *= 1.12)
        {
            Distance(mu);
            double value = product, moved = 0;
            for (int k = 0; k < x.Length; k++)
            {
                double move = mu * _error[k] / lengths[k];
                if (Math.Abs(move) <= room / x.Length)
                    (value, moved, _error[k]) = (value - move * position[k] / lengths[k], moved + Math.Abs(move), 0);
            }
            value -= Gap(mu, Math.Sqrt(Small.Dot(_error, _error)));
            best = value > best.Value ? new Support(value, moved) : best;
        }
        return best;
    }

    /// <summary>Follows that path from the interior point, by damped Newton steps.</summary>
    public double Least(ReadOnlySpan<double> z)
    {
        double[] x = new double[z.Length], move = new double[z.Length];
        barrier.InteriorPoint(x);
        Localise(x, z);
        double best = double.NegativeInfinity, mu = Math.Sqrt(Small.Dot(_price, _price)), end = 1e-12 * mu;
        for (int step = 0; step < MostSteps && mu > end && barrier.Contains(x); step++)
        {
            Localise(x, z);
            double delta = Distance(mu);
            if (delta < 0.5)
            {
                best = Math.Max(best, Small.Dot(x, z) - Gap(mu, delta));
                delta = Distance(mu /= 8);
            }
            Small.Multiply(_factor, _error, move);
            Small.Combine(1, x, -1 / (1 + delta), move, x);
        }
        return best;
    }

    private void Localise(ReadOnlySpan<double> x, ReadOnlySpan<double> z)
    {
        barrier.InverseFactor(x, _factor);
        Project(x, z);
    }

    /// <summary>
    /// Localises with the factor's columns along the axes of its ellipsoid, and returns their lengths.
    /// </summary>
    private double[] Align(ReadOnlySpan<double> x, ReadOnlySpan<double> z)
    {
        int n = x.Length;
        double[] gram = new double[n * n], axes = new double[n * n], lengths = new double[n], row = new double[n];
        barrier.InverseFactor(x, _factor);
        for (int k = 0; k < n * n * n; k++)
            gram[k / n] += _factor[k % n * n + k / n / n] * _factor[k % n * n + k / n % n];
        SmallMatrix.Eigen(gram, n, row, axes);
        for (int i = 0; i < n; i++)
        {
            Small.MultiplyTransposed(axes, _factor.AsSpan(i * n, n), row);
            row.CopyTo(_factor, i * n);
            for (int k = 0; k < n; k++)
                lengths[k] = double.Hypot(lengths[k], row[k]);
        }
        Project(x, z);
        return lengths;
    }

    private void Project(ReadOnlySpan<double> x, ReadOnlySpan<double> z)
    {
        barrier.Gradient(x, _error);
        Small.MultiplyTransposed(_factor, _error, _gradient);
        Small.MultiplyTransposed(_factor, z, _price);
    }

    private double Distance(double mu)
    {
        Small.Combine(1 / mu, _price, 1, _gradient, _error);
        return Math.Sqrt(Small.Dot(_error, _error));
    }

    private double Gap(double mu, double delta) => delta < 1
        ? mu * (barrier.Nu + (delta + Math.Sqrt(barrier.Nu)) * delta / (1 - delta))
        : double.PositiveInfinity;
}
