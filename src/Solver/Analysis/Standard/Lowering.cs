using Coppice.Modeling;

namespace Coppice.Standard;

/// <summary>
/// Rewrites a problem so that every block is small, sparse and linear in the objective. It only appends columns and
/// rows.
/// </summary>
/// <remarks>
/// A block is eliminated whole, so its rows form a clique. A block's column that is dense or quadratic is therefore
/// replaced by a copy. A large second-order cone, Σxᵢ² ≤ 2·p·q, becomes xᵢ² ≤ 2·(k·p)·uᵢ for each i, with k·Σuᵢ = q:
/// one dense column and one dense row, wherever in the tree the xᵢ lie.
/// </remarks>
internal sealed class Lowering
{
    private const int LargestCone = 24;

    /// <summary>A column is dense if it is longer than this, and ten times the mean over the blocks' columns.</summary>
    private const int LongColumn = 64;

    private readonly Problem _original;
    private readonly Extension _extension;
    private readonly List<(int Column, int Copy)> _copies = [];
    private readonly List<ConvexSet> _sets = [];
    private readonly List<int> _start = [0], _members = [];

    public Lowering(Problem problem)
    {
        (_original, _extension) = (problem, new Extension(problem));
        var blocks = problem.Blocks;
        double dense = Math.Max(LongColumn, 10 * blocks.Columns.Select(Length).DefaultIfEmpty().Average());
        for (int b = 0; b < blocks.Count; b++)
            Lower(blocks.Sets[b], blocks[b], dense);
        Problem = _extension.IsEmpty ? problem
            : _extension.Build() with { Blocks = new BlockList([.. _sets], [.. _start], [.. _members]) };
    }

    public Problem Problem { get; }

    /// <summary>The original's columns. A copy is the one that lies in the set, so its value counts.</summary>
    public double[] Primal(double[] x)
    {
        foreach (var (column, copy) in _copies)
            x[column] = x[copy];
        return x.Length == _original.Columns ? x : x[.._original.Columns];
    }

    public double[] Dual(double[] y) => y.Length == _original.Rows ? y : y[.._original.Rows];

    private int Length(int column) => _original.Matrix.RowsOf(column).Length;

    private void Lower(ConvexSet set, ReadOnlySpan<int> columns, double dense)
    {
        if (set.Kind == SetKind.Ball)
        {
            int radius = _extension.NewColumn();
            _extension.Add(_extension.NewRow(1), radius, 1);
            Lower(ConvexSet.SecondOrder(set.Dimension + 1), [radius, .. columns], dense);
        }
        else if (set.Kind is SetKind.SecondOrder or SetKind.Rotated && set.Dimension > LargestCone)
        {
            bool rotated = set.Kind == SetKind.Rotated;
            Expand(columns[0], columns[rotated ? 1 : 0], rotated ? 1 : Math.Sqrt(0.5), columns[(rotated ? 2 : 1)..],
                dense);
        }
        else
        {
            foreach (int column in columns)
            {
                bool unfit = column < _original.Columns
                    && (Length(column) > dense || _original.Quadratic?.RowsOf(column).Length > 0);
                _members.Add(unfit ? Copy(column, 1) : column);
                if (unfit)
                    _copies.Add((column, _members[^1]));
            }
            _sets.Add(set);
            _start.Add(_members.Count);
        }
    }

    /// <summary>Σxᵢ² ≤ 2·(share·p)·(share·q).</summary>
    private void Expand(int p, int q, double share, ReadOnlySpan<int> tail, double dense)
    {
        double k = 1 / Math.Sqrt(tail.Length);
        int sum = _extension.NewRow(0);
        _extension.Add(sum, q, -share);
        var piece = ConvexSet.Rotated(3);
        foreach (int column in tail)
        {
            int u = _extension.NewColumn();
            _extension.Add(sum, u, k);
            Lower(piece, [Copy(p, k * share), u, column], dense);
        }
    }

    private int Copy(int column, double multiple)
    {
        int row = _extension.NewRow(0), copy = _extension.NewColumn();
        _extension.Add(row, column, -multiple);
        _extension.Add(row, copy, 1);
        return copy;
    }
}
