using Coppice.Modeling;

namespace Coppice.Formats;

/// <summary>
/// Turns a file's cones into bounds and blocks. A cone of constraints becomes Ax − M·u = 0, with new columns u in a
/// block; M is the identity unless the cone is a linear image of the block's set. Variables lie in the block
/// themselves where M is the identity.
/// </summary>
/// <param name="structure">The cones.</param>
/// <param name="matrix">A, to which the auxiliary entries are added.</param>
internal sealed class CbfBlocks(CbfStructure structure, Triplets matrix)
{
    private static readonly (double Lower, double Upper) Free = (double.NegativeInfinity, double.PositiveInfinity);

    private readonly Intervals _columns = new();
    private readonly Intervals _rows = new();
    private readonly List<ConvexSet> _sets = [];
    private readonly List<int> _start = [0];
    private readonly List<int> _members = [];
    private readonly Dictionary<(CbfKind, int), ConvexSet> _known = [];

    /// <summary>The problem with no objective and with b = 0.</summary>
    public Problem Build(Func<double, Triplet, double> repeated)
    {
        foreach (CbfCone cone in structure.Variables.Cones)
            _columns.Add(cone.Bounds, cone.Size);
        foreach (CbfCone cone in structure.Constraints.Cones)
            _rows.Add(cone.IsLinear ? cone.Bounds : (0, 0), cone.Size);
        ForEachNonlinear(structure.Variables, ConstrainColumns);
        ForEachNonlinear(structure.Constraints, ConstrainRows);

        return new Problem
        {
            Matrix = matrix.ToMatrix(_rows.Count, _columns.Count, repeated),
            Cost = new double[_columns.Count],
            ColumnLower = _columns.Lower.MoveToArray(),
            ColumnUpper = _columns.Upper.MoveToArray(),
            RowLower = _rows.Lower.MoveToArray(),
            RowUpper = _rows.Upper.MoveToArray(),
            Blocks = _sets.Count == 0 ? BlockList.Empty : new BlockList([.. _sets], [.. _start], [.. _members]),
        };
    }

    private static void ForEachNonlinear(CbfAxis axis, Action<CbfCone, int> constrain)
    {
        int first = 0;
        foreach (CbfCone cone in axis.Cones)
        {
            if (!cone.IsLinear)
                constrain(cone, first);
            first += cone.Size;
        }
    }

    private void ConstrainColumns(CbfCone cone, int first)
    {
        if (cone.Kind is CbfKind.DualExponential or CbfKind.DualPower)
        {
            int row = _rows.Add((0, 0), cone.Size);
            for (int k = 0; k < cone.Size; k++)
                Entry(row + k, first + k, 1);
            ConstrainRows(cone, row);
        }
        else if (cone.Kind == CbfKind.Semidefinite)
        {
            for (int k = 0; k < cone.Size; k++)
                _members.Add(cone.ScaleAt(k) == 1 ? first + k : Copy(first + k, CbfCone.OffDiagonal));
            EndBlock(SetOf(cone.Kind, cone.Parameter));
        }
        else
        {
            AddBlocks(cone, first);
        }
    }

    /// <summary>
    /// (t, s, r) is in EXP* when it is (u₀, −u₁ − u₂, −u₁) for some u in EXP. A point is in POW* when it is in POW
    /// after each weighted entry is divided by its share.
    /// </summary>
    private void ConstrainRows(CbfCone cone, int row)
    {
        int slack = _columns.Add(Free, cone.Size);
        if (cone.Kind == CbfKind.DualExponential)
        {
            Entry(row, slack, -1);
            Entry(row + 1, slack + 1, 1);
            Entry(row + 1, slack + 2, 1);
            Entry(row + 2, slack + 1, 1);
        }
        else
        {
            double[] shares = cone.Kind == CbfKind.DualPower ? structure.WeightsOf(cone).Shares : [];
            for (int k = 0; k < cone.Size; k++)
                Entry(row + k, slack + k, k < shares.Length ? -shares[k] : -cone.ScaleAt(k));
        }
        AddBlocks(cone, slack);
    }

    private void AddBlocks(CbfCone cone, int first)
    {
        if (cone.Kind is CbfKind.Power or CbfKind.DualPower)
        {
            AddPowerChain(structure.WeightsOf(cone), first, cone.Size);
            return;
        }
        AddMembers(first, cone.Size);
        EndBlock(SetOf(cone.Kind, cone.Kind == CbfKind.Semidefinite ? cone.Parameter : cone.Size));
    }

    /// <summary>Each link bounds a new column by the mean so far, and hands a copy of it to the next.</summary>
    private void AddPowerChain(PowerWeights weights, int first, int size)
    {
        int mean = first, normLength = size - weights.Count;
        for (int k = 1; k < weights.Count; k++)
        {
            bool isEnd = k == weights.Count - 1 && normLength == 1;
            int bounded = isEnd ? first + size - 1 : _columns.Add(Free, 1);
            _members.AddRange([mean, first + k, bounded]);
            EndBlock(weights.Links[k - 1]);
            if (isEnd)
                return;
            mean = Copy(bounded, 1);
        }
        _members.Add(mean);
        AddMembers(first + weights.Count, normLength);
        EndBlock(SetOf(CbfKind.SecondOrder, 1 + normLength));
    }

    /// <summary>A new column u with column = scale·u.</summary>
    private int Copy(int column, double scale)
    {
        int copy = _columns.Add(Free, 1), row = _rows.Add((0, 0), 1);
        Entry(row, column, 1);
        Entry(row, copy, -scale);
        return copy;
    }

    private void Entry(int row, int column, double value) => matrix.Add(row, column, value, line: 0);

    private void AddMembers(int first, int count)
    {
        for (int k = 0; k < count; k++)
            _members.Add(first + k);
    }

    private void EndBlock(ConvexSet set)
    {
        _sets.Add(set);
        _start.Add(_members.Count);
    }

    private ConvexSet SetOf(CbfKind kind, int size) => _known.TryGetValue((kind, size), out ConvexSet? set)
        ? set
        : _known[(kind, size)] = kind switch
        {
            CbfKind.SecondOrder => ConvexSet.SecondOrder(size),
            CbfKind.Rotated => ConvexSet.Rotated(size),
            CbfKind.Semidefinite => ConvexSet.Semidefinite(size),
            _ => ConvexSet.Exponential,
        };

    /// <summary>The bounds of a growing list of columns or rows.</summary>
    private sealed class Intervals
    {
        public ChunkedList<double> Lower { get; } = new();

        public ChunkedList<double> Upper { get; } = new();

        public int Count => Lower.Count;

        /// <summary>Appends equal intervals, and returns the place of the first.</summary>
        public int Add((double Lower, double Upper) bounds, int count)
        {
            for (int k = 0; k < count; k++)
            {
                Lower.Add(bounds.Lower);
                Upper.Add(bounds.Upper);
            }
            return Count - count;
        }
    }
}
