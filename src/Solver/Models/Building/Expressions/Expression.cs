using System.Runtime.CompilerServices;
using Coppice.Building;

namespace Coppice;

/// <summary>
/// A formula over the variables of one <see cref="ModelBuilder"/>, written with operators and <see cref="Terms"/>.
/// Its value never changes, so it may be used any number of times. Every operator takes constant time.
/// </summary>
/// <remarks>The comparisons make a <see cref="Relation"/>. Test for null with <c>is null</c>.</remarks>
public abstract class Expression
{
    private byte _parents;

    private protected Expression(ModelBuilder? owner, bool isAffine) => (Owner, IsAffine) = (owner, isAffine);

    /// <summary>The builder of its variables; null for a constant.</summary>
    internal ModelBuilder? Owner { get; }

    internal bool IsAffine { get; }

    /// <summary>Whether a walk over some expression might reach this one along several paths.</summary>
    internal bool IsShared => _parents > 1;

    /// <summary>A constant.</summary>
    public static implicit operator Expression(double value) => new Constant(value);

    /// <summary>The sum.</summary>
    public static Expression operator +(Expression left, Expression right) => Combination.Of(1, left, 1, right);

    /// <summary>The difference.</summary>
    public static Expression operator -(Expression left, Expression right) => Combination.Of(1, left, -1, right);

    /// <summary>The negation.</summary>
    public static Expression operator -(Expression operand) => Combination.Of(-1, operand);

    /// <summary>A multiple.</summary>
    public static Expression operator *(double factor, Expression operand) => Combination.Of(factor, operand);

    /// <summary>A multiple.</summary>
    public static Expression operator *(Expression operand, double factor) => Combination.Of(factor, operand);

    /// <summary>The product of two affine expressions.</summary>
    public static Expression operator *(Expression left, Expression right) => Product.Of(left, right);

    /// <summary>A multiple by the reciprocal.</summary>
    public static Expression operator /(Expression operand, double divisor) =>
        Require.Finite(divisor, "A divisor") == 0
            ? throw new ArgumentException("An expression cannot be divided by zero.")
            : Combination.Of(1 / divisor, operand);

    /// <summary>An upper bound.</summary>
    public static Relation operator <=(Expression left, double right) => left.Between(double.NegativeInfinity, right);

    /// <summary>A lower bound.</summary>
    public static Relation operator >=(Expression left, double right) => left.Between(right, double.PositiveInfinity);

    /// <summary>A lower bound, which may go on as a range: <c>1 &lt;= x &lt;= 2</c>.</summary>
    public static Relation operator <=(double left, Expression right) => (right >= left).OpenOnTheRight();

    /// <summary>An upper bound, which may go on as a range: <c>2 &gt;= x &gt;= 1</c>.</summary>
    public static Relation operator >=(double left, Expression right) => (right <= left).OpenOnTheRight();

    /// <summary>The relation left − right ≤ 0; or, if only the left is constant, right − left ≥ 0.</summary>
    public static Relation operator <=(Expression left, Expression right) =>
        IsBackwards(left, right) ? right - left >= 0 : left - right <= 0;

    /// <summary>The relation left − right ≥ 0; or, if only the left is constant, right − left ≤ 0.</summary>
    public static Relation operator >=(Expression left, Expression right) =>
        IsBackwards(left, right) ? right - left <= 0 : left - right >= 0;

    /// <summary>The equation left − right = 0; or, if only the left is constant, right − left = 0.</summary>
    public static Relation operator ==(Expression left, Expression right) =>
        (IsBackwards(left, right) ? right - left : left - right).Between(0, 0);

    /// <summary>An equation.</summary>
    public static Relation operator ==(double left, Expression right) => right.Between(left, left);

    /// <summary>Not a convex constraint. C# demands it beside <c>==</c>.</summary>
    [Obsolete(NotConvex, error: true)]
    public static Relation operator !=(Expression left, Expression right) => throw new NotSupportedException(NotConvex);

    /// <summary>Not a convex constraint. C# demands it beside <c>==</c>.</summary>
    [Obsolete(NotConvex, error: true)]
    public static Relation operator !=(double left, Expression right) => throw new NotSupportedException(NotConvex);

    private const string NotConvex = "!= is not a convex constraint. To test for null, write 'is not null'.";

    /// <summary>The relation lower ≤ this ≤ upper. An infinity is a missing bound.</summary>
    public Relation Between(double lower, double upper) => new(this, lower, upper);

    /// <summary>Whether the other is this very object.</summary>
    public sealed override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public sealed override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    internal void CountParent()
    {
        if (_parents < 2)
            _parents++;
    }

    /// <summary>A constant is the right-hand side wherever it stands, as a number is.</summary>
    private static bool IsBackwards(Expression left, Expression right) =>
        left is { Owner: null } && right is { Owner: not null };
}
