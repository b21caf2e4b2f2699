namespace Coppice.Presolve;

/// <summary>The ends of an interval.</summary>
[Flags]
internal enum Sides : byte
{
    None = 0,
    Lower = 1,
    Upper = 2,
    Both = Lower | Upper,
}

/// <summary>A pair of bounds, either of which may be infinite.</summary>
internal readonly record struct Interval(double Lower, double Upper)
{
    public bool IsPoint => Lower == Upper;

    public bool HasLower => Lower > double.NegativeInfinity;

    public bool HasUpper => Upper < double.PositiveInfinity;

    public bool IsFree => !(HasLower | HasUpper);

    public Sides FiniteSides => SidesOf(HasLower, HasUpper);

    /// <summary>The directions in which one can move for ever.</summary>
    public Interval Cone => new(HasLower ? 0 : Lower, HasUpper ? 0 : Upper);

    public static Sides SidesOf(bool lower, bool upper) => (Sides)((lower ? 1 : 0) + 2 * (upper ? 1 : 0));

    public static Interval Point(double value) => new(value, value);

    public static Interval operator +(Interval a, Interval b) =>
        new(Tolerances.Sum(a.Lower, b.Lower), Tolerances.Sum(a.Upper, b.Upper));

    public static Interval operator -(Interval a, Interval b) => a + new Interval(-b.Upper, -b.Lower);

    public static Interval operator *(double factor, Interval a) =>
        new(double.MinNative(factor * a.Lower, factor * a.Upper), double.MaxNative(factor * a.Lower, factor * a.Upper));

    public static Interval operator /(Interval a, double divisor) =>
        divisor > 0 ? new(a.Lower / divisor, a.Upper / divisor) : new(a.Upper / divisor, a.Lower / divisor);

    public double Clamp(double value) => value < Lower ? Lower : value > Upper ? Upper : value;

    /// <summary>
    /// The part of this interval inside <paramref name="other"/>, or its nearest end if there is none. A sliver of the
    /// size of rounding becomes a point, since a barrier method would find no interior in it.
    /// </summary>
    public Interval Within(Interval other)
    {
        double lower = Clamp(other.Lower), upper = Clamp(other.Upper);
        if (Tolerances.Sum(upper, -lower) != 0 || (lower == Lower && upper == Upper))
            return new Interval(lower, upper);
        return Point(upper == Upper ? upper : lower);
    }

    /// <summary>The ends at which this interval is strictly inside <paramref name="other"/>.</summary>
    public Sides TighterThan(Interval other) => SidesOf(Lower > other.Lower, Upper < other.Upper);
}
