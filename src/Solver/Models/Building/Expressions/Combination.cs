namespace Coppice.Building;

/// <summary>A number. Whatever has no variable is folded into one at once.</summary>
internal sealed class Constant(double value) : Expression(null, isAffine: true)
{
    public double Value { get; } = Require.Finite(value, "A constant");
}

/// <summary>
/// <c>LeftWeight·Left + RightWeight·Right + Offset</c>. It points at its operands and copies nothing, so sums form a
/// graph without cycles, which <see cref="Flattener"/> reads.
/// </summary>
/// <remarks>An operand is never a constant nor a combination of one operand: those melt into their parent.</remarks>
internal sealed class Combination : Expression
{
    /// <summary>A graph of this size is summed up if it has few leaves, and is otherwise left alone for good.</summary>
    private const int CondensedAt = 200, FewLeaves = 32;

    private const ushort Wide = ushort.MaxValue;

    /// <summary>The leaves below it, counted once for each path; or <see cref="Wide"/>.</summary>
    private ushort _paths;

    private Combination(Weighted left, Weighted right, double offset)
        : base(Require.SameOwner(left.Node.Owner, right.Node?.Owner),
        left.Node.IsAffine && right.Node?.IsAffine != false)
    {
        (Left, LeftWeight) = (left.Node, Require.Finite(left.Weight, "A coefficient"));
        (Right, RightWeight) = (right.Node, Require.Finite(right.Weight, "A coefficient"));
        Offset = Require.Finite(offset, "A constant");
        _paths = (ushort)Math.Min(Paths(Left) + Paths(Right), Wide);
        if (Right is not null)
        {
            Left.CountParent();
            Right.CountParent();
        }
    }

    public Expression Left { get; }

    public double LeftWeight { get; }

    public Expression? Right { get; }

    public double RightWeight { get; }

    public double Offset { get; }

    public static Expression Of(double factor, Expression operand)
    {
        double offset = 0;
        Weighted? only = Melt(Require.Finite(factor, "A coefficient"), operand, ref offset);
        return only is null ? new Constant(offset) : new Combination(only.Value, default, offset);
    }

    public static Expression Of(double leftWeight, Expression left, double rightWeight, Expression right)
    {
        double offset = 0;
        Weighted? first = Melt(leftWeight, left, ref offset), second = Melt(rightWeight, right, ref offset);
        return first is not null ? new Combination(first.Value, second ?? default, offset).Condensed()
            : second is not null ? new Combination(second.Value, default, offset)
            : new Constant(offset);
    }

    private static int Paths(Expression? node) => node is Combination sum ? sum._paths : node is null ? 0 : 1;

    /// <summary>
    /// A recurrence over a few variables would drag its whole history into every constraint that uses a step of it.
    /// Summing it up now and then keeps each step's cost constant.
    /// </summary>
    private Combination Condensed()
    {
        if (_paths is < CondensedAt or Wide)
            return this;
        var flattener = new Flattener();
        double offset = flattener.Flatten(this);
        OrderedDictionary<Expression, double> weights = [];
        foreach ((Expression leaf, double weight) in flattener.Leaves)
        {
            weights[leaf] = weights.GetValueOrDefault(leaf) + weight;
            if (weights.Count > FewLeaves)
            {
                _paths = Wide;
                return this;
            }
        }

        Weighted sum = new(weights.GetAt(0).Key, weights.GetAt(0).Value);
        foreach ((Expression leaf, double weight) in weights.Skip(1))
            sum = new(new Combination(sum, new(leaf, weight), 0), 1);
        return new Combination(sum, default, offset);
    }

    private static Weighted? Melt(double weight, Expression operand, ref double offset)
    {
        ArgumentNullException.ThrowIfNull(operand);
        switch (operand)
        {
            case Constant constant:
                offset += weight * constant.Value;
                return null;
            case Combination { Right: null } single:
                offset += weight * single.Offset;
                return new Weighted(single.Left, weight * single.LeftWeight);
            default:
                return new Weighted(operand, weight);
        }
    }
}

/// <summary>A multiple of an expression.</summary>
internal readonly record struct Weighted(Expression Node, double Weight);
