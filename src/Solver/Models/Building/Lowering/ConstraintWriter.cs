using Coppice.Modeling;

namespace Coppice.Building;

/// <summary>Turns relations and memberships into rows and blocks. One that is refused leaves nothing behind.</summary>
internal sealed class ConstraintWriter(ColumnList variables)
{
    private readonly LinearForm _sum = new(), _left = new(), _right = new();
    private readonly Epigraphs _epigraphs = new();
    private readonly List<Weighted> _squares = [];
    private readonly Dictionary<int, ConvexSet> _rotated = [];

    /// <summary>The rows that the user sees.</summary>
    public RowList Rows { get; } = new();

    public Auxiliaries Auxiliaries { get; } = new(variables);

    /// <summary>Returns the relation's row.</summary>
    public int Add(Relation relation)
    {
        Auxiliaries.Extent before = Auxiliaries.Size;
        try
        {
            _sum.Read(relation.Body);
            if (_sum.Terms.Count > 0)
                ReplaceTerms(relation);
            return Rows.Add(_sum, relation.Lower, relation.Upper);
        }
        catch (ArgumentException)
        {
            Auxiliaries.Truncate(before);
            throw;
        }
    }

    /// <summary>
    /// Returns <see cref="Membership.Sources"/>. The copies' rows are the user's, since they carry the duals.
    /// </summary>
    public int[] Add(Expression[] entries, ConvexSet set)
    {
        (Auxiliaries.Extent before, int rows) = (Auxiliaries.Size, Rows.Count);
        try
        {
            Auxiliaries.StartBlock(set);
            int[] sources = new int[entries.Length];
            for (int i = 0; i < entries.Length; i++)
                sources[i] = Auxiliaries.AddMember(_sum.Read(entries[i]), Rows);
            return sources;
        }
        catch (ArgumentException)
        {
            Auxiliaries.Truncate(before);
            Rows.Truncate(rows);
            throw;
        }
    }

    /// <summary>
    /// Adds a row for each column of <paramref name="transposed"/>. A variable may be in x more than once.
    /// </summary>
    public void Add(
        SparseMatrix transposed, IReadOnlyList<Variable> x, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        int before = Rows.Count;
        try
        {
            for (int row = 0; row < transposed.Columns; row++)
            {
                _sum.Clear();
                for (int k = transposed.Start[row]; k < transposed.Start[row + 1]; k++)
                    _sum.Add(x[transposed.Index[k]].Index, transposed.Value[k]);
                Rows.Add(_sum, lower[row], upper[row]);
            }
        }
        catch (ArgumentException)
        {
            Rows.Truncate(before);
            throw;
        }
    }

    private void ReplaceTerms(Relation relation)
    {
        bool above = double.IsFinite(relation.Upper), below = double.IsFinite(relation.Lower);
        if (above && below)
            throw new ArgumentException("An equation or a range must be affine, or it would not be convex.");
        if (!above && !below)
        {
            // A free column stands for the terms, so that no edit can take the row for affine and give it a side.
            _sum.Add(Auxiliaries.AddColumn(), 1);
            return;
        }

        int sign = above ? 1 : -1;
        _squares.Clear();
        foreach (Weighted given in _sum.Terms)
        {
            Weighted term = given.Node is Product product ? AsSquare(product, given.Weight) : given;
            if (term.Weight == 0)
                continue;
            Epigraphs.CheckCurvature(term, sign, above ? "what is bounded above" : "what is bounded below");
            if (term.Node is Term { Kind: TermKind.Square or TermKind.Huber })
                _squares.Add(term);
            else
                _epigraphs.Add(term, _sum, Auxiliaries);
        }
        if (_squares.Count > 0)
            AddSquares(sign, (above ? relation.Upper : relation.Lower) - _sum.Constant);
    }

    /// <summary>
    /// With f = r·e + d, the product e·f is r·e² + d·e. This adds d·e to the sum and returns the square.
    /// </summary>
    private Weighted AsSquare(Product product, double weight)
    {
        double ratio = _right.Read(product.Right).RatioTo(_left.Read(product.Left));
        if (ratio == 0 && !_left.Entries.IsEmpty && !_right.Entries.IsEmpty)
        {
            throw new ArgumentException("In a constraint, a product must be a square. Write a convex quadratic as "
                + "a sum of squares, and a bound on x·y with ConvexSet.Rotated.");
        }
        (LinearForm e, LinearForm f) = _left.Entries.IsEmpty ? (_right, _left) : (_left, _right);
        double rest = weight * (f.Constant - ratio * e.Constant);
        if (rest * e.Constant == 0)
        {
            foreach ((int column, double value) in e.Entries)
                _sum.Add(column, rest * value);
        }
        else
        {
            // Through a copy, e's constant stays out of the row's side, which the user reads and edits.
            int copy = Auxiliaries.AddColumn();
            Auxiliaries.Rows.Add(e.Add(copy, -1), 0, 0);
            _sum.Add(copy, rest);
        }
        return new(Terms.Square(product.Left), Require.NoOverflow(weight * ratio));
    }

    /// <summary>
    /// Puts all squares into one rotated cone: Σ wᵢ·eᵢ² ≤ 2·w·s·t, as (t, s, √(wᵢ/w)·eᵢ), where w is the largest
    /// weight. The constant s is chosen to equal t where the squares alone reach the bound, which centres the cone.
    /// </summary>
    private void AddSquares(int sign, double bound)
    {
        double largest = _squares.Max(WeightOfSquare);
        double side = sign * bound > 0 ? Math.Sqrt(sign * bound / (2 * largest)) : 0;
        if (side == 0 || !_sum.DropZeros().Entries.IsEmpty)
            side = Math.Max(side, 1);
        if (!_rotated.TryGetValue(_squares.Count, out ConvexSet? cone))
            _rotated.Add(_squares.Count, cone = ConvexSet.Rotated(_squares.Count + 2));

        Auxiliaries.StartBlock(cone);
        _sum.Add(Auxiliaries.AddMember(), 2 * sign * largest * side);
        Auxiliaries.AddMember(_left.Clear().AddConstant(side));
        foreach (Weighted square in _squares)
        {
            double scale = Math.Sqrt(WeightOfSquare(square) / largest);
            if (square.Node is Term { Kind: TermKind.Square } plain)
                Auxiliaries.AddMember(_left.Read(plain.Argument, scale));
            else
                _epigraphs.AddHuberTail(square, new(Auxiliaries.AddMember(), 1 / scale), _sum, Auxiliaries);
        }
    }

    private static double WeightOfSquare(Weighted term) =>
        Math.Abs(term.Weight) / (term.Node is Term { Kind: TermKind.Huber } ? 2 : 1);
}
