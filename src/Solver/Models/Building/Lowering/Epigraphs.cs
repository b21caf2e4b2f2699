namespace Coppice.Building;

/// <summary>
/// Replaces terms by linear functions of auxiliary columns, which bound convex terms above and concave ones below.
/// Squares differ between objectives and constraints, and are left to those.
/// </summary>
internal sealed class Epigraphs
{
    private readonly LinearForm _argument = new();
    private readonly Dictionary<int, ConvexSet> _secondOrder = [];

    /// <summary>Refuses a term that bends the wrong way.</summary>
    /// <param name="term">The term and its weight.</param>
    /// <param name="sign">1 where the sum must be convex, and −1 where it must be concave.</param>
    /// <param name="place">That place, in words.</param>
    public static void CheckCurvature(Weighted term, int sign, string place)
    {
        bool convex = term.Weight > 0 != term.Node is Term { Kind: TermKind.Entropy };
        if (convex == sign > 0)
            return;
        string name = term.Node switch { Term known => $"{known.Kind}", Norm => "Norm", _ => "Square" };
        throw new ArgumentException(FormattableString.Invariant($"The term {term.Weight}·{name}(…) is ")
            + $"{(convex ? "convex" : "concave")}, but {place} must be {(convex ? "concave" : "convex")}.");
    }

    /// <summary>Adds a term's stand-in to a sum. The term is none of the square, the product and Huber's.</summary>
    public void Add(Weighted term, LinearForm sum, Auxiliaries target)
    {
        switch (term.Node)
        {
            case Term { Kind: TermKind.Abs } abs:
                AddAbs(_argument.Read(abs.Argument), term.Weight, sum, target);
                break;
            case Term { Kind: TermKind.Exp } exp:
                sum.Add(Exp(exp.Argument, target), term.Weight);
                break;
            case Term { Kind: TermKind.Logistic } logistic:
                sum.Add(NegatedLogistic(logistic.Argument, target), -term.Weight);
                break;
            case Term { Kind: TermKind.Entropy } entropy:
                sum.Add(Entropy(entropy.Argument, target), term.Weight);
                break;
            default:
                sum.Add(NormBound(((Norm)term.Node).Entries, target), term.Weight);
                break;
        }
    }

    /// <summary>
    /// Huber(e) is the least u²/2 + δ·|e − u|. This adds the second part, where u is a multiple of a given column.
    /// </summary>
    public void AddHuberTail(Weighted term, Coefficient u, LinearForm sum, Auxiliaries target)
    {
        var huber = (Term)term.Node;
        AddAbs(_argument.Read(huber.Argument).Add(u.Column, -u.Value), term.Weight * huber.Threshold, sum, target);
    }

    /// <summary>|e| ≤ p + m, where e = p − m and p, m ≥ 0: one row, and no free column.</summary>
    private static void AddAbs(LinearForm e, double weight, LinearForm sum, Auxiliaries target)
    {
        int plus = target.AddColumn(lower: 0), minus = target.AddColumn(lower: 0);
        target.Rows.Add(e.Add(plus, -1).Add(minus, 1), 0, 0);
        sum.Add(plus, weight).Add(minus, weight);
    }

    /// <summary>‖e‖ ≤ t.</summary>
    private int NormBound(Expression[] entries, Auxiliaries target)
    {
        if (!_secondOrder.TryGetValue(entries.Length, out ConvexSet? cone))
            _secondOrder.Add(entries.Length, cone = ConvexSet.SecondOrder(entries.Length + 1));
        target.StartBlock(cone);
        int t = target.AddMember();
        foreach (Expression entry in entries)
            target.AddMember(_argument.Read(entry));
        return t;
    }

    /// <summary>exp(e) ≤ t, as (t, 1, e) in the exponential cone.</summary>
    private int Exp(Expression e, Auxiliaries target)
    {
        int t = StartExp(target);
        target.AddMember(_argument.Read(e));
        return t;
    }

    /// <summary>ln(1 + exp(e)) ≤ −s, as exp(s) ≤ u and exp(e + s) ≤ v with u + v = 1.</summary>
    private int NegatedLogistic(Expression e, Auxiliaries target)
    {
        int u = StartExp(target), s = target.AddMember(), v = StartExp(target);
        target.AddMember(_argument.Read(e).Add(s, 1));
        target.Rows.Add(_argument.Clear().Add(u, 1).Add(v, 1), 1, 1);
        return s;
    }

    /// <summary>−e·ln e ≥ t, as (1, e, t) in the exponential cone.</summary>
    private int Entropy(Expression e, Auxiliaries target)
    {
        target.StartBlock(ConvexSet.Exponential);
        target.AddMember(_argument.Clear().AddConstant(1));
        target.AddMember(_argument.Read(e));
        return target.AddMember();
    }

    /// <summary>Starts the block (t, 1, …), and returns t.</summary>
    private int StartExp(Auxiliaries target)
    {
        target.StartBlock(ConvexSet.Exponential);
        int t = target.AddMember();
        target.AddMember(_argument.Clear().AddConstant(1));
        return t;
    }
}
