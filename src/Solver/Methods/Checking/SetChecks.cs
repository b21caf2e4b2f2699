using Coppice.Kernels;
using Coppice.Modeling;

namespace Coppice.Checking;

/// <summary>
/// What a block's multiplier z proves: that z·x is at least Value over the set, if z is moved by Violation.
/// </summary>
internal readonly record struct Support(double Value, double Violation);

/// <summary>Measures one block's values and multipliers against its set.</summary>
internal static class SetChecks
{
    /// <summary>How far x is outside the set: for a cone, the multiple of its central point that brings x in.</summary>
    public static double Violation(ConvexSet set, ReadOnlySpan<double> x) => set.Kind switch
    {
        SetKind.Ball => Math.Max(0, Math.Sqrt(Small.Dot(x, x)) - 1),
        SetKind.Custom => set.Boxed.Contains(x) ? 0 : double.PositiveInfinity,
        _ => ConeViolation(set.Boxed, x, dual: false),
    };

    /// <summary>
    /// Whether a direction never leaves the set, if each entry may change by a share. Of a user's set, none is known.
    /// </summary>
    public static bool IsRay(ConvexSet set, ReadOnlySpan<double> ray, double slack)
    {
        if (set.Kind is SetKind.Ball or SetKind.Custom)
            return !ray.ContainsAnyExcept(0);
        double[] room = Array.ConvertAll(ray.ToArray(), entry => slack * Math.Abs(entry));
        return Reaches(set.Boxed, ray, room, dual: false)
            || Reaches(set.Boxed, ray, new double[ray.Length], dual: false);
    }

    /// <summary>A lower bound on z·x over the set, or −∞. Each entry of z may move by its room.</summary>
    public static double Least(ConvexSet set, ReadOnlySpan<double> z, ReadOnlySpan<double> room)
    {
        bool vanishes = true;
        for (int k = 0; k < z.Length; k++)
            vanishes &= Math.Abs(z[k]) <= room[k];
        return vanishes ? 0 : set.Kind switch
        {
            SetKind.Ball => -Math.Sqrt(Small.Dot(z, z)),
            SetKind.Custom => new BarrierBound(set.Boxed).Least(z),
            _ => Reaches(set.Boxed, z, room, dual: true) ? 0 : double.NegativeInfinity,
        };
    }

    /// <param name="set">The set.</param>
    /// <param name="x">A point of the set; a user's set needs one that is close to the central path of z.</param>
    /// <param name="z">The multiplier.</param>
    /// <param name="negligible">
    /// How far the multiplier of a user's set may move, which is then a violation.
    /// </param>
    public static Support SupportOf(ConvexSet set, ReadOnlySpan<double> x, ReadOnlySpan<double> z, double negligible)
    {
        double norm = Math.Sqrt(Small.Dot(z, z));
        return set.Kind switch
        {
            SetKind.Ball => new(-norm, 0),
            SetKind.Custom when norm > negligible =>
                new BarrierBound(set.Boxed).Near(x, z, negligible) is { Value: > double.NegativeInfinity } found
                    ? found
                    : new(0, norm),
            SetKind.Custom => new(0, norm),
            _ => new(0, ConeViolation(set.Boxed, z, dual: true)),
        };
    }

    private static bool Inside(IBarrier cone, ReadOnlySpan<double> v, bool dual) =>
        dual && cone is INonsymmetricCone nonsymmetric ? nonsymmetric.DualContains(v) : cone.Contains(v);

    /// <summary>Found by bisection of its exponent, from above and to a few per cent.</summary>
    private static double ConeViolation(IBarrier cone, ReadOnlySpan<double> v, bool dual)
    {
        double size = Math.Sqrt(Small.Dot(v, v)), outside = 1e-18, inside = 100;
        if (size == 0 || Inside(cone, v, dual))
            return 0;
        double[] centre = new double[v.Length], moved = new double[v.Length];
        cone.InteriorPoint(centre);
        while (inside > 1.05 * outside)
        {
            double middle = Math.Sqrt(inside * outside);
            Small.Combine(1 / size, v, middle, centre, moved);
            (outside, inside) = Inside(cone, moved, dual) ? (outside, middle) : (middle, inside);
        }
        return inside * size;
    }

    /// <summary>
    /// Whether v is in the closed cone once its nonnegative coordinates are raised, and the others shrunk, each by its
    /// own room. A common allowance would let t ≥ exp(x) with x ≥ 40 pass for infeasible.
    /// </summary>
    private static bool Reaches(IBarrier cone, ReadOnlySpan<double> v, ReadOnlySpan<double> room, bool dual)
    {
        double[] centre = new double[v.Length], moved = new double[v.Length];
        cone.InteriorPoint(centre);
        double size = Math.Sqrt(Small.Dot(v, v));
        for (int k = 0; k < v.Length; k++)
        {
            double entry = centre[k] > 0 ? v[k] + room[k] : v[k] - Math.Clamp(v[k], -room[k], room[k]);
            moved[k] = entry / size + 1e-150 * centre[k];
        }
        return size == 0 || Inside(cone, moved, dual);
    }
}
