using Coppice.Modeling;

namespace Coppice;

public abstract partial class ConvexSet
{
    /// <summary>
    /// A bounded convex set of one to three variables that is known only by a test. The test is called here and never
    /// again, to find a polytope inside the set, which takes its place.
    /// </summary>
    /// <param name="name">The name by which files and silos know the set.</param>
    /// <param name="contains">Whether a point is in the set. It is called on this thread.</param>
    /// <param name="interiorPoint">A point inside, best near the middle. Its length is the dimension.</param>
    /// <param name="innerRadius">The set holds the ball of this radius around the interior point.</param>
    /// <param name="outerRadius">The ball of this radius around the interior point holds the set.</param>
    /// <param name="accuracy">
    /// The polytope, enlarged by this share about the interior point, must hold the set. From 1e-9 to 0.1; by default
    /// 1e-9 in one dimension, 1e-6 in two and 5e-4 in three.
    /// </param>
    /// <exception cref="ArgumentException">
    /// An argument is out of its range, or the test is seen to contradict the interior point, a radius or convexity.
    /// </exception>
    public static ConvexSet FromMembership(string name, Func<ReadOnlySpan<double>, bool> contains,
        ReadOnlySpan<double> interiorPoint, double innerRadius, double outerRadius, double? accuracy = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(contains);
        if (interiorPoint.Length is < 1 or > 3 || !double.IsFinite(Offset.Of(interiorPoint).Length))
            throw new ArgumentException("The point must be one to three finite numbers.", nameof(interiorPoint));
        if (!(innerRadius >= 1e-100 && innerRadius <= outerRadius && outerRadius <= 1e100))
            throw new ArgumentException("The radii must satisfy 1e-100 ≤ inner ≤ outer ≤ 1e100.", nameof(innerRadius));
        if (accuracy is not (null or (>= 1e-9 and <= 0.1)))
            throw new ArgumentException("The accuracy must be between 1e-9 and 0.1.", nameof(accuracy));
        return MembershipSet.Create(name, new Oracle(name, contains, interiorPoint, innerRadius, outerRadius),
            accuracy ?? interiorPoint.Length switch { 1 => 1e-9, 2 => 1e-6, _ => 5e-4 });
    }
}
