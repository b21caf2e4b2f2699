namespace Coppice.Modeling;

/// <summary>The calculus that the exponential and power cones share.</summary>
internal static class ConeCalculus
{
    /// <summary>Newton's method starts close to a conjugate point, and takes about five steps.</summary>
    public const int NewtonLimit = 50;

    /// <summary>After a relative step this small, the error is its square.</summary>
    public const double NewtonTolerance = 1e-9;

    public static double Square(double value) => value * value;

    /// <summary>log(1 + x), accurate for small x, which <see cref="double.LogP1"/> is not.</summary>
    public static double LogOnePlus(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>
    /// The third derivative along u and v of −log ψ, where ψ is homogeneous and concave, with
    /// ψ″[u, v] = −bend·(u₀/x₀ − u₁/x₁)·(v₀/x₀ − v₁/x₁).
    /// </summary>
    /// <param name="x">The point.</param>
    /// <param name="u">One direction.</param>
    /// <param name="v">The other.</param>
    /// <param name="gap">ψ.</param>
    /// <param name="slope">∇ψ.</param>
    /// <param name="bend">The factor in ψ″.</param>
    /// <param name="bendSlope">Its gradient.</param>
    public static Triple ThirdOfLog(
        Triple x, Triple u, Triple v, double gap, Triple slope, double bend, Triple bendSlope)
    {
        var skew = new Triple(1 / x.A, -1 / x.B, 0);
        double skewU = skew.Dot(u), skewV = skew.Dot(v), rateU = slope.Dot(u) / gap, rateV = slope.Dot(v) / gap;
        var mixed = skewV * u + skewU * v;
        var turn = new Triple(-mixed.A / Square(x.A), mixed.B / Square(x.B), 0);
        return 1 / gap * (skewU * skewV * bendSlope + bend * turn
            + -bend * (skewU * rateV + skewV * rateU) * skew
            + -(bend * skewU * skewV / gap + 2 * rateU * rateV) * slope);
    }

    /// <summary>The third derivative along u and v of −first·log x₀ − second·log x₁.</summary>
    public static Triple ThirdOfBounds(Triple x, Triple u, Triple v, double first, double second) =>
        new(-2 * first * (u.A / x.A) * (v.A / x.A) / x.A, -2 * second * (u.B / x.B) * (v.B / x.B) / x.B, 0);
}
