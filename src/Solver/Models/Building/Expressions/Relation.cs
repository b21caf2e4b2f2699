using Coppice.Building;

namespace Coppice;

/// <summary>
/// Bounds on an expression, made by <c>&lt;=</c>, <c>&gt;=</c> or <c>==</c>. It binds nothing until it is given to
/// <see cref="ModelBuilder.Add(Relation, string?)"/>.
/// </summary>
public readonly struct Relation
{
    internal Relation(Expression body, double lower, double upper)
    {
        Require.Bounds(lower, upper);
        (Body, Lower, Upper) = (body, lower, upper);
    }

    internal Expression Body { get; }

    internal double Lower { get; }

    internal double Upper { get; }

    /// <summary>Whether it was written with a number first, so that another number may follow.</summary>
    private bool IsOpen { get; init; }

    /// <summary>Completes the range <c>lower &lt;= expression &lt;= upper</c>.</summary>
    public static Relation operator <=(Relation start, double upper) =>
        start.IsOpen && start.Upper == double.PositiveInfinity ? new(start.Body, start.Lower, upper) : throw NoRange();

    /// <summary>Completes the range <c>upper &gt;= expression &gt;= lower</c>.</summary>
    public static Relation operator >=(Relation start, double lower) =>
        start.IsOpen && start.Lower == double.NegativeInfinity ? new(start.Body, lower, start.Upper) : throw NoRange();

    internal Relation OpenOnTheRight() => this with { IsOpen = true };

    private static ArgumentException NoRange() =>
        new("A range has a number at each end and both signs the same way round, as in 1 <= x <= 2.");
}
