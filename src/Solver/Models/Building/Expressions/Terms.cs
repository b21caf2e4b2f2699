using Coppice.Building;

namespace Coppice;

/// <summary>
/// Sums, and convex functions of affine expressions; meant for <c>using static Coppice.Terms</c>. A sum of convex terms
/// with nonnegative weights may be minimised or bounded above, and a concave one maximised or bounded below.
/// </summary>
public static class Terms
{
    /// <summary>The sum of some expressions; 0 if there are none.</summary>
    public static Expression Sum(IEnumerable<Expression> terms)
    {
        ArgumentNullException.ThrowIfNull(terms);
        Expression sum = 0;
        foreach (Expression term in terms)
            sum += term;
        return sum;
    }

    /// <summary>The sum of <c>term(i)</c> for i from 0 to <paramref name="count"/> − 1.</summary>
    public static Expression Sum(int count, Func<int, Expression> term) => Sum(Enumerable.Range(0, count).Select(term));

    /// <summary>The sum of <c>weights[i]·terms[i]</c>.</summary>
    public static Expression Dot(ReadOnlySpan<double> weights, IReadOnlyList<Expression> terms)
    {
        ArgumentNullException.ThrowIfNull(terms);
        Require.Length(weights.Length, terms.Count, nameof(weights));
        Expression sum = 0;
        for (int i = 0; i < weights.Length; i++)
            sum = Combination.Of(1, sum, Require.Finite(weights[i], "A coefficient"), terms[i]);
        return sum;
    }

    /// <summary>x².</summary>
    public static Expression Square(Expression x) => Term.Of(TermKind.Square, x);

    /// <summary>|x|.</summary>
    public static Expression Abs(Expression x) => Term.Of(TermKind.Abs, x);

    /// <summary>The Euclidean norm, √(x₀² + x₁² + …).</summary>
    public static Expression Norm(params IEnumerable<Expression> x) => Building.Norm.Of([.. x]);

    /// <summary>Huber's loss with the threshold δ: x²/2 where |x| ≤ δ, and δ·(|x| − δ/2) elsewhere.</summary>
    public static Expression Huber(Expression x, double threshold = 1) =>
        Require.Finite(threshold, "Huber's threshold") > 0
            ? Term.Of(TermKind.Huber, x, threshold)
            : throw new ArgumentException("Huber's threshold must be positive.");

    /// <summary>eˣ.</summary>
    public static Expression Exp(Expression x) => Term.Of(TermKind.Exp, x);

    /// <summary>The logistic loss, ln(1 + eˣ).</summary>
    public static Expression Logistic(Expression x) => Term.Of(TermKind.Logistic, x);

    /// <summary>−x·ln x, which is concave. It also keeps x ≥ 0, unless its weight is zero.</summary>
    public static Expression Entropy(Expression x) => Term.Of(TermKind.Entropy, x);
}
