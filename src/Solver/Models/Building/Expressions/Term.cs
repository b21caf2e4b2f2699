namespace Coppice.Building;

/// <summary>The functions of <see cref="Terms"/>, under the same names. All but the entropy are convex.</summary>
internal enum TermKind : byte
{
    Square,
    Abs,
    Huber,
    Exp,
    Logistic,
    Entropy,
}

/// <summary>A convex or concave function of one affine expression.</summary>
internal sealed class Term : Expression
{
    private Term(TermKind kind, Expression argument, double threshold)
        : base(argument.Owner, isAffine: false) => (Kind, Argument, Threshold) = (kind, argument, threshold);

    public TermKind Kind { get; }

    public Expression Argument { get; }

    /// <summary>Where Huber's function turns from a parabola into a line.</summary>
    public double Threshold { get; }

    public static Expression Of(TermKind kind, Expression argument, double threshold = 0)
    {
        Require.Affine(argument, "The argument of a term");
        var term = new Term(kind, argument, threshold);
        return argument is not Constant constant ? term
            : kind == TermKind.Entropy && constant.Value < 0
                ? throw new ArgumentException("The entropy of a negative constant is not defined.")
            : new Constant(term.At(constant.Value));
    }

    /// <summary>
    /// The function's value. A solution may miss the entropy's domain by its tolerance, which counts as 0.
    /// </summary>
    public double At(double x) => Kind switch
    {
        TermKind.Square => x * x,
        TermKind.Abs => Math.Abs(x),
        TermKind.Huber => Math.Abs(x) <= Threshold ? x * x / 2 : Threshold * (Math.Abs(x) - Threshold / 2),
        TermKind.Exp => Math.Exp(x),
        TermKind.Logistic => Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x))),
        _ => x > 0 ? -x * Math.Log(x) : 0,
    };
}

/// <summary>The Euclidean norm of two or more affine expressions.</summary>
internal sealed class Norm(ModelBuilder owner, Expression[] entries) : Expression(owner, isAffine: false)
{
    public Expression[] Entries => entries;

    public static Expression Of(Expression[] entries)
    {
        ModelBuilder? owner = null;
        foreach (Expression entry in entries)
            owner = Require.SameOwner(owner, Require.Affine(entry, "An entry of a norm").Owner);
        return owner is null ? entries.Aggregate(0.0, (norm, entry) => double.Hypot(norm, ((Constant)entry).Value))
            : entries.Length == 1 ? Term.Of(TermKind.Abs, entries[0])
            : new Norm(owner, entries);
    }
}

/// <summary>The product of two affine expressions.</summary>
internal sealed class Product(Expression left, Expression right)
    : Expression(Require.SameOwner(left.Owner, right.Owner), isAffine: false)
{
    public Expression Left => left;

    public Expression Right => right;

    public static Expression Of(Expression left, Expression right) =>
        left is Constant first ? first.Value * right
        : right is Constant second ? left * second.Value
        : new Product(Require.Affine(left, "A factor of a product"), Require.Affine(right, "A factor of a product"));
}
