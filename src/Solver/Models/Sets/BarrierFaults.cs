namespace Coppice.Modeling;

/// <summary>The mistakes in a user's barrier that show at its interior point, before any solve depends on it.</summary>
internal static class BarrierFaults
{
    /// <summary>A block is dense, so its cost grows with the cube of this.</summary>
    public const int LargestDimension = 1024;

    /// <summary>What is wrong, as the rest of a sentence that starts with the barrier's name; or null.</summary>
    public static string? Find<TBarrier>(TBarrier barrier, string name, ReadOnlySpan<double> parameters)
        where TBarrier : struct, IBarrier
    {
        int n = barrier.Dimension;
        if (string.IsNullOrWhiteSpace(name) || SetNames.IsBuiltIn(name))
            return "needs a name of its own";
        if (n is < 1 or > LargestDimension)
            return $"has {n} variables, but must have from 1 to {LargestDimension}";
        if (barrier.Nu is not (>= 1 and < double.PositiveInfinity))
            return FormattableString.Invariant($"has ν = {barrier.Nu}, but ν must be finite and at least 1");
        if (!AreFinite(parameters))
            return "has a parameter that is not finite";

        double[] x = new double[n], gradient = new double[n], factor = new double[n * n];
        barrier.InteriorPoint(x);
        if (!AreFinite(x) || !barrier.Contains(x))
            return "does not contain its own interior point";
        barrier.Gradient(x, gradient);
        barrier.InverseFactor(x, factor);
        if (!AreFinite(gradient) || !Inverts(barrier, x, factor))
            return "is not smooth and strictly convex at its interior point";

        double decrement = 0;
        for (int j = 0; j < n; j++)
        {
            double sum = 0;
            for (int i = 0; i < n; i++)
                sum += gradient[i] * factor[i * n + j];
            decrement += sum * sum;
        }
        return decrement <= 1.001 * barrier.Nu ? null : FormattableString.Invariant(
            $"has ν = {barrier.Nu}, but its interior point shows that ν is at least {decrement:G4}");
    }

    /// <summary>Whether each column of the factor has a length near one, as it cannot if a pivot was floored.</summary>
    private static bool Inverts<TBarrier>(TBarrier barrier, double[] x, double[] factor)
        where TBarrier : struct, IBarrier
    {
        int n = x.Length;
        double[] hessian = new double[n * n], lengths = new double[n];
        barrier.Hessian(x, hessian);
        for (int entry = 0; entry < hessian.Length; entry++)
        {
            var (i, j) = Math.DivRem(entry, n);
            for (int k = 0; k < n; k++)
                lengths[k] += factor[i * n + k] * hessian[entry] * factor[j * n + k];
        }
        return Array.TrueForAll(lengths, length => length is > 0.5 and < 2);
    }

    private static bool AreFinite(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
                return false;
        }
        return true;
    }
}
