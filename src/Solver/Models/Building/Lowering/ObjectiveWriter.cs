namespace Coppice.Building;

/// <summary>
/// Turns an expression into an <see cref="Objective"/>. Squares and products go to Q, which needs no cone.
/// </summary>
internal sealed class ObjectiveWriter(Objective objective, ColumnList variables)
{
    /// <summary>A longer expression is squared through a copy: one row, where Q would have a dense block.</summary>
    private const int LongestExpanded = 3;

    /// <summary>
    /// Multiplying out w·(x − c)² gives terms of size w·c² that cancel near x = c. Up to this size their rounding is
    /// 1e-12, well below the tolerance. Past it the square goes through a copy, whose row holds c itself.
    /// </summary>
    private const double LargestCancelled = 1e4;

    /// <summary>The most entries of Q from one product, which is 2.5 GB once built.</summary>
    private const long LargestProduct = 50_000_000;

    private readonly LinearForm _sum = new(), _left = new(), _right = new();
    private readonly Epigraphs _epigraphs = new();
    private readonly Auxiliaries _target = objective.Auxiliaries;
    private readonly int _sign = objective.Sense == Sense.Minimize ? 1 : -1;

    private string Place => _sign > 0 ? "a minimised objective" : "a maximised objective";

    public void Write(Expression expression)
    {
        _sum.Read(expression);
        objective.WrittenCost = _sum.Terms.Count > 0 ? _sum.Entries.ToArray() : null;

        // Other products may be convex only together with the squares among them, which a copy would hide from Q.
        bool onlySquares = _sum.Terms.TrueForAll(term => term.Node is not Product product
            || _sign * term.Weight * _right.Read(product.Right).RatioTo(_left.Read(product.Left)) > 0);
        foreach (Weighted term in _sum.Terms)
        {
            if (term.Node is Product product)
                AddProduct(product, term.Weight, onlySquares);
            else
                AddTerm(term, onlySquares);
        }
        if (!onlySquares)
            CheckDiagonal();
        (objective.Offset, objective.Cost) = (_sum.Constant, _sum.Entries.ToArray());
    }

    private void AddTerm(Weighted term, bool onlySquares)
    {
        Epigraphs.CheckCurvature(term, _sign, Place);
        if (term.Node is Term { Kind: TermKind.Square } square)
        {
            AddSquare(_left.Read(square.Argument), term.Weight, onlySquares);
        }
        else if (term.Node is Term { Kind: TermKind.Huber })
        {
            int u = _target.AddColumn();
            objective.Quadratic.Add((u, u, term.Weight));
            _epigraphs.AddHuberTail(term, new(u, 1), _sum, _target);
        }
        else
        {
            _epigraphs.Add(term, _sum, _target);
        }
    }

    private void AddProduct(Product product, double weight, bool isSquare)
    {
        LinearForm e = _left.Read(product.Left), f = _right.Read(product.Right);
        if (!isSquare || (e.Entries.Length <= LongestExpanded && !Cancels(e, f, weight)))
        {
            Expand(e, f, weight);
            return;
        }

        // With f = r·e + d, the product is r·e² + d·e.
        double ratio = f.RatioTo(e), rest = f.Constant - ratio * e.Constant;
        _sum.Add(AddCopySquared(e, weight * ratio), weight * rest);
    }

    private static bool Cancels(LinearForm e, LinearForm f, double weight) =>
        Math.Abs(weight * e.Constant * f.Constant) > LargestCancelled;

    private void AddSquare(LinearForm e, double weight, bool onlySquares)
    {
        if (e.Entries.Length <= LongestExpanded && !(onlySquares && Cancels(e, e, weight)))
            Expand(e, e, weight);
        else
            AddCopySquared(e, weight);
    }

    private int AddCopySquared(LinearForm e, double weight)
    {
        int copy = _target.AddColumn();
        _target.Rows.Add(e.Add(copy, -1), 0, 0);
        objective.Quadratic.Add((copy, copy, Require.NoOverflow(2 * weight)));
        return copy;
    }

    private void Expand(LinearForm e, LinearForm f, double weight)
    {
        if ((long)e.Entries.Length * f.Entries.Length > LargestProduct)
        {
            throw new ArgumentException($"A product of sums of {e.Entries.Length} and {f.Entries.Length} variables "
                + "is too large to multiply out. Use Square, or give each sum a variable of its own.");
        }
        _sum.AddConstant(weight * e.Constant * f.Constant);
        foreach ((int column, double value) in f.Entries)
            _sum.Add(column, weight * e.Constant * value);
        foreach ((int row, double left) in e.Entries)
        {
            _sum.Add(row, weight * f.Constant * left);
            foreach ((int column, double right) in f.Entries)
                objective.Quadratic.Add(
                    (row, column, Require.NoOverflow((row == column ? 2 : 1) * weight * left * right)));
        }
    }

    /// <summary>Refuses what is plainly not convex. The full test needs a factorisation, and is the solver's.</summary>
    private void CheckDiagonal()
    {
        var diagonal = new (double Sum, double Size)[variables.Count];
        foreach ((int row, int column, double value) in objective.Quadratic)
        {
            if (row == column && row >= 0)
                diagonal[row] = (diagonal[row].Sum + _sign * value, diagonal[row].Size + Math.Abs(value));
        }
        int wrong = Array.FindIndex(diagonal, entry => entry.Sum < -1e-12 * entry.Size);
        if (wrong >= 0)
        {
            (string found, string needed) = _sign > 0 ? ("concave", "convex") : ("convex", "concave");
            throw new ArgumentException(
                $"The objective is {found} in {Quoting.Quote(variables.Names[wrong])}, but {Place} must be {needed}.");
        }
    }
}
