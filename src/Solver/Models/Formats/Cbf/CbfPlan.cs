using Coppice.Modeling;

namespace Coppice.Formats;

/// <summary>Scale times a row, or times one column, plus a constant. With neither, it is the constant alone.</summary>
internal readonly record struct CbfExpression(int Row, int Column, double Scale, double Constant);

/// <summary>
/// Lays a model out as CBF's cones. Its columns and rows keep their order; what their own cones cannot say follows in
/// further constraints.
/// </summary>
internal sealed class CbfPlan
{
    private readonly Problem _data;
    private readonly Dictionary<double, int> _alphaPlaces = [];
    private readonly List<(CbfCone Cone, CbfExpression Expression)> _limits = [];
    private readonly List<int> _scattered = [];

    public CbfPlan(Model model)
    {
        _data = model.Data;
        VariableOf = new int[_data.Columns];
        int[] blockAtColumn = new int[_data.Columns], blockAtRow = new int[_data.Rows];
        Array.Fill(blockAtColumn, -1);
        Array.Fill(blockAtRow, -1);
        for (int block = 0; block < _data.Blocks.Count; block++)
        {
            ReadOnlySpan<int> columns = _data.Blocks[block];
            SetKind kind = _data.Blocks.Sets[block].Kind;
            if (kind != SetKind.Ball && FirstSlackRow(block, model.ColumnCount, blockAtRow) is int row)
            {
                blockAtRow.AsSpan(row, columns.Length).Fill(block);
                foreach (int column in columns)
                    VariableOf[column] = -1;
            }
            else if (kind is not (SetKind.Ball or SetKind.Semidefinite) && IsConsecutive(columns))
            {
                blockAtColumn[columns[0]] = block;
            }
            else
            {
                _scattered.Add(block);
            }
        }

        PlaceColumns(blockAtColumn);
        PlaceRows(blockAtRow);
        foreach ((CbfCone cone, CbfExpression expression) in _limits)
            Constrain(cone).Add(expression);
        _scattered.ForEach(PlaceScattered);
    }

    /// <summary>Each column's variable, or −1 for a slack that its rows' cone replaces.</summary>
    public int[] VariableOf { get; }

    /// <summary>The first weight of each entry of POWCONES.</summary>
    public List<double> Alphas { get; } = [];

    public List<CbfCone> VariableCones { get; } = [];

    public List<CbfCone> ScalarCones { get; } = [];

    public List<CbfExpression> Scalars { get; } = [];

    public List<CbfCone> MatrixCones { get; } = [];

    public List<CbfExpression> MatrixEntries { get; } = [];

    private static bool IsConsecutive(ReadOnlySpan<int> columns)
    {
        for (int k = 1; k < columns.Length; k++)
        {
            if (columns[k] != columns[0] + k)
                return false;
        }
        return true;
    }

    private static void Append(List<CbfCone> cones, CbfCone cone)
    {
        if (cone.IsLinear && cones.Count > 0 && cones[^1].Kind == cone.Kind)
            cones[^1] = cone with { Size = cones[^1].Size + cone.Size };
        else
            cones.Add(cone);
    }

    /// <summary>Where a block's columns are nothing but the slacks of consecutive equations, the first.</summary>
    private int? FirstSlackRow(int block, int namedColumns, int[] blockAtRow)
    {
        ReadOnlySpan<int> columns = _data.Blocks[block];
        CbfCone cone = ConeOf(block);
        int first = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            int column = columns[k];
            if (column < namedColumns || _data.Cost[column] != 0 || _data.Matrix.RowsOf(column) is not [int row])
                return null;
            first = k == 0 ? row : first;
            if (row != first + k || blockAtRow[row] >= 0 || _data.RowLower[row] != _data.RowUpper[row]
                || Math.Abs(_data.Matrix.ValuesOf(column)[0]) != cone.ScaleAt(k))
            {
                return null;
            }
        }
        return first;
    }

    private void PlaceColumns(int[] blockAt)
    {
        for (int column = 0, count = 0, blockEnd = 0; column < _data.Columns; column++)
        {
            if (VariableOf[column] < 0)
                continue;
            VariableOf[column] = count++;
            if (blockAt[column] >= 0)
            {
                VariableCones.Add(ConeOf(blockAt[column]));
                blockEnd = column + VariableCones[^1].Size;
            }
            if (column >= blockEnd)
                PlaceBounds(column, _data.ColumnLower[column], _data.ColumnUpper[column]);
        }
    }

    private void PlaceBounds(int column, double lower, double upper)
    {
        Append(VariableCones, new CbfCone((lower, upper) switch
        {
            (0, 0) => CbfKind.Zero,
            (0, _) => CbfKind.Nonnegative,
            (_, 0) => CbfKind.Nonpositive,
            _ => CbfKind.Free,
        }, 1));
        if (lower != 0 && double.IsFinite(lower))
            Limit(lower == upper ? CbfKind.Zero : CbfKind.Nonnegative, -1, column, lower);
        if (upper != 0 && double.IsFinite(upper) && lower != upper)
            Limit(CbfKind.Nonpositive, -1, column, upper);
    }

    private void PlaceRows(int[] blockAt)
    {
        for (int row = 0; row < _data.Rows;)
        {
            if (blockAt[row] < 0)
            {
                PlaceLinear(row, _data.RowLower[row], _data.RowUpper[row]);
                row++;
                continue;
            }
            List<CbfExpression> target = Constrain(ConeOf(blockAt[row]));
            foreach (int slack in _data.Blocks[blockAt[row]])
            {
                double sign = -Math.Sign(_data.Matrix.ValuesOf(slack)[0]);
                target.Add(new CbfExpression(row, -1, sign, -sign * _data.RowLower[row++]));
            }
        }
    }

    private void PlaceLinear(int row, double lower, double upper)
    {
        (CbfKind kind, double side) = lower == upper ? (CbfKind.Zero, lower)
            : double.IsFinite(lower) ? (CbfKind.Nonnegative, lower)
            : double.IsFinite(upper) ? (CbfKind.Nonpositive, upper)
            : (CbfKind.Free, 0);
        Constrain(new CbfCone(kind, 1)).Add(new CbfExpression(row, -1, 1, -side));
        if (kind == CbfKind.Nonnegative && double.IsFinite(upper))
            Limit(CbfKind.Nonpositive, row, -1, upper);
    }

    /// <summary>A ball is the second-order cone over (1, x).</summary>
    private void PlaceScattered(int block)
    {
        CbfCone cone = ConeOf(block);
        List<CbfExpression> target = Constrain(cone);
        ReadOnlySpan<int> columns = _data.Blocks[block];
        if (_data.Blocks.Sets[block].Kind == SetKind.Ball)
            target.Add(new CbfExpression(-1, -1, 0, 1));
        for (int k = 0; k < columns.Length; k++)
            target.Add(new CbfExpression(-1, columns[k], cone.ScaleAt(k), 0));
    }

    private void Limit(CbfKind kind, int row, int column, double bound) =>
        _limits.Add((new CbfCone(kind, 1), new CbfExpression(row, column, 1, -bound)));

    /// <summary>Declares a cone of constraints, and returns the list that its expressions go to.</summary>
    private List<CbfExpression> Constrain(CbfCone cone)
    {
        bool isMatrix = cone.Kind == CbfKind.Semidefinite;
        Append(isMatrix ? MatrixCones : ScalarCones, cone);
        return isMatrix ? MatrixEntries : Scalars;
    }

    private CbfCone ConeOf(int block)
    {
        ConvexSet set = _data.Blocks.Sets[block];
        if (set.Kind == SetKind.Power && _alphaPlaces.TryAdd(set.Parameters[0], Alphas.Count))
            Alphas.Add(set.Parameters[0]);
        return set.Kind switch
        {
            SetKind.SecondOrder => new CbfCone(CbfKind.SecondOrder, set.Dimension),
            SetKind.Ball => new CbfCone(CbfKind.SecondOrder, set.Dimension + 1),
            SetKind.Rotated => new CbfCone(CbfKind.Rotated, set.Dimension),
            SetKind.Exponential => new CbfCone(CbfKind.Exponential, 3),
            SetKind.Power => new CbfCone(CbfKind.Power, 3, _alphaPlaces[set.Parameters[0]]),
            SetKind.Semidefinite => new CbfCone(CbfKind.Semidefinite, set.Dimension, (int)Math.Sqrt(2 * set.Dimension)),
            _ => throw new System.Diagnostics.UnreachableException("A user's set is refused before it is planned."),
        };
    }
}
