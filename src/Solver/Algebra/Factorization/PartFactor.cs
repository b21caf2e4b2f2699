using System.Runtime.CompilerServices;
using Coppice.Barriers;
using Coppice.Kernels;
using Coppice.Modeling;

namespace Coppice.Factorization;

/// <summary>
/// One part's share of the multifrontal LDLᵀ factor of A·diag(weights)·Aᵀ + E + diag(diagonal), where E holds the
/// edges of kept columns. Assembly is fused with elimination: the matrix itself is never stored.
/// </summary>
/// <remarks>
/// A pivot is rounding noise once it is tiny beside the largest value that its diagonal entry has had in any front.
/// That magnitude is tracked per node, and crosses to the trunk in front of each exported triangle.
/// </remarks>
internal sealed unsafe class PartFactor
{
    /// <summary>
    /// Each pivot is raised by Lift times its magnitude, and fails if it is still below Noise times that.
    /// </summary>
    private const double Lift = 2e-15, Noise = 1e-15;

    /// <summary>A failed pivot becomes this many times its floor, which all but drops a dependent row.</summary>
    private const double Boost = 1e4;

    private readonly FrontPlan _plan;
    private readonly SparseMatrix _matrix;
    private readonly bool _indefinite;
    private readonly AssemblyMap _map;
    private readonly FrontShape[] _shapes;
    private readonly double[] _factor, _front, _stack, _floors, _magnitudes, _exports;
    private readonly int[] _exportStart, _importStart;
    private readonly int _maxOrder;
    private double _boost = Boost;
    private FrontKernels? _kernels;
    private Workers? _workers;

    public PartFactor(FrontPlan plan, SparseMatrix matrix, Edge[] edges, SetBatch[] batches, CapacityLink[]? links =
        null)
    {
        (_plan, _matrix, _indefinite) = (plan, matrix, edges.Length > 0 || links?.Length > 0);
        _map = new AssemblyMap(plan, matrix, edges, batches, links ?? []);
        _shapes = new FrontShape[plan.Fronts];
        long entries = 0, depth = 0, deepest = 0;
        for (int front = 0; front < plan.Fronts; front++)
        {
            int pivots = plan.PivotsOf(front), order = plan.OrderOf(front);
            _shapes[front] = new FrontShape
            {
                Panel = entries,
                Pivots = pivots,
                Order = order,
                FirstPivot = plan.FirstPivot[front],
                UpdateStart = plan.Updates.Start[front],
            };
            entries += FrontKernels.PanelLength(pivots, order);
            depth -= _map.Steps[front].Stacked;
            deepest = Math.Max(deepest, depth + Packed.Length(order - pivots));
            depth += plan.Target[front] < plan.Fronts ? Packed.Length(order - pivots) : 0;
            _maxOrder = Math.Max(_maxOrder, order);
        }

        (_factor, _front, _stack) = (Buffer(entries), Buffer(Packed.Length(_maxOrder)), Buffer(deepest));
        _floors = Buffer(_maxOrder);
        _magnitudes = new double[plan.Nodes + plan.Boundary];
        (_exportStart, _importStart) = (MessageLayout(plan.Exports), MessageLayout(plan.Imports));
        _exports = new double[_exportStart[^1]];
    }

    /// <summary>Factors the part's own nodes, and returns the Schur complements that it exports.</summary>
    /// <param name="weights">H⁻¹ by column, followed by a one, and then by those of the links.</param>
    /// <param name="diagonal">By own node: positive on rows, negative on kept columns.</param>
    /// <param name="imports">In the trunk, what the subtrees exported, in order.</param>
    /// <param name="workers">Threads for large fronts.</param>
    public double[] Factor(double[] weights, double[] diagonal, double[] imports, Workers workers)
    {
        if (workers != _workers)
            (_workers, _kernels) = (workers, new FrontKernels(FrontKernels.Best, _maxOrder, workers));
        Array.Clear(_magnitudes);
        Array.Clear(_exports);
        EliminateFronts(weights, diagonal, imports, workers.Cancellation);
        for (int export = 0; export < _plan.Exports.Count; export++)
        {
            int place = _exportStart[export];
            foreach (int node in _plan.Exports[export])
                _exports[place++] = _magnitudes[node];
        }
        return _exports;
    }

    /// <summary>
    /// The first node whose pivot lacks the sign of its diagonal, or −1. The factor is of no use after.
    /// </summary>
    public int FirstFailedPivot(double[] weights, double[] diagonal, Workers workers)
    {
        _boost = double.PositiveInfinity;
        Factor(weights, diagonal, [], workers);
        return NodesWhere(inverse => inverse == 0).FirstOrDefault(-1);
    }

    /// <summary>The own nodes whose pivots, in the last factor, were positive and smaller than a limit.</summary>
    public IEnumerable<int> NodesWithPivotsBelow(double limit) => NodesWhere(inverse => inverse * limit > 1);

    /// <summary>Solves with L·D on the own nodes, and subtracts their share from the boundary.</summary>
    public void Forward(double[] vector)
    {
        fixed (double* factor = _factor, x = vector)
        fixed (int* nodes = _plan.Updates.Nodes)
            _kernels!.ForwardSweep(_shapes, factor, nodes, x);
    }

    /// <summary>Solves with Lᵀ on the own nodes, given the solution on the boundary.</summary>
    public void Backward(double[] vector)
    {
        fixed (double* factor = _factor, x = vector)
        fixed (int* nodes = _plan.Updates.Nodes)
            _kernels!.BackwardSweep(_shapes, factor, nodes, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateFronts(double[] weights, double[] diagonal, double[] imports, CancellationToken cancellation)
    {
        fixed (double* front = _front, stack = _stack, factor = _factor, floors = _floors, weight = weights)
        fixed (double* shift = diagonal, magnitudes = _magnitudes)
        fixed (AssemblyMap.Term* terms = _map.Terms)
        fixed (ushort* entries = _map.Entries)
        fixed (int* updateNodes = _plan.Updates.Nodes)
        {
            double* top = stack;
            AssemblyMap.Term* term = terms;
            ushort* entry = entries;
            int longColumn = 0, visit = 0;
            for (int f = 0; f < _shapes.Length; f++)
            {
                ref readonly var shape = ref _shapes[f];
                ref readonly var step = ref _map.Steps[f];
                int order = shape.Order;
                new Span<double>(front, (int)Packed.Length(order)).Clear();
                Cache.Ahead(factor + shape.Panel, (long)shape.Pivots * order);
                Cache.Ahead(entry, step.Stacked);
                for (var end = terms + step.TermEnd; term < end; term++)
                {
                    Cache.Ahead(term);
                    front[term->Place] += term->Product * weight[term->Weight];
                }
                for (; longColumn < step.LongColumnEnd; longColumn++)
                    AddLongColumn(front, order, _map.LongColumns[longColumn], weight);
                for (; visit < step.VisitEnd; visit++)
                {
                    var (batch, first, last) = _map.Visits[visit];
                    batch.AddUpdates(first, last, _front, order);
                }

                top -= step.Stacked;
                if (order <= AssemblyMap.MappedOrder)
                {
                    for (nint k = 0; k < step.Stacked; k++)
                        front[entry[k]] += top[k];
                    entry += step.Stacked;
                }
                else
                {
                    cancellation.ThrowIfCancellationRequested();
                    AddChildren(front, f, top);
                }
                if (imports.Length > 0)
                    AddImports(front, f, imports);

                if (_indefinite)
                    EstimatePivotGrowth(front, shape, shift + shape.FirstPivot, magnitudes + shape.FirstPivot, floors);
                SetFloors(front, shape, updateNodes + shape.UpdateStart, shift + shape.FirstPivot, magnitudes, floors);
                _kernels!.Eliminate(front, shape.Pivots, order, factor + shape.Panel, top, floors, _boost);
                if (_plan.Target[f] < _shapes.Length)
                    top += Packed.Length(order - shape.Pivots);
                else
                    Export(f, top);
            }
        }
    }

    /// <summary>
    /// A pivot makes later ones of the other sign grow, and that growth may cancel again within the front, unseen.
    /// So this follows the elimination on the diagonal alone.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EstimatePivotGrowth(
        double* column, in FrontShape shape, double* shift, double* magnitudes, double* grown)
    {
        new Span<double>(grown, shape.Pivots).Clear();
        for (nint k = 0; k < shape.Pivots; column += shape.Order - k++)
        {
            double pivot = grown[k] + Math.Abs(*column + shift[k]) + Lift * magnitudes[k];
            magnitudes[k] = double.MaxNative(magnitudes[k], pivot);
            for (nint i = k + 1; i < shape.Pivots; i++)
            {
                if (shift[i] * shift[k] < 0)
                    grown[i] += column[i - k] * column[i - k] / pivot;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SetFloors(
        double* entry, in FrontShape shape, int* updateNodes, double* shift, double* magnitudes, double* floors)
    {
        nint height = shape.Order;
        for (nint k = 0; k < shape.Pivots; k++, entry += height--)
        {
            double magnitude = double.MaxNative(magnitudes[shape.FirstPivot + k], Math.Abs(*entry));
            magnitude = Math.CopySign(magnitude, shift[k]);
            floors[k] = Noise * magnitude + 0.5 * shift[k];
            *entry += shift[k] + Lift * magnitude;
        }
        for (; height > 0; updateNodes++, entry += height--)
            magnitudes[*updateNodes] = double.MaxNative(magnitudes[*updateNodes], Math.Abs(*entry));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLongColumn(double* front, int order, int column, double* weights)
    {
        int first = _matrix.Start[column];
        fixed (double* values = &_matrix.Value[first])
        fixed (int* places = &_map.RowPlaces[first])
            Packed.AddOuter(front, order, weights[column], values, places, _matrix.Start[column + 1] - first);
    }

    private void AddChildren(double* front, int f, double* update)
    {
        foreach (int child in _map.Children[f])
        {
            AddUpdate(front, _shapes[f].Order, child, update);
            update += Packed.Length(_plan.Updates[child].Length);
        }
    }

    private void Export(int root, double* update)
    {
        int export = _plan.Target[root] - _plan.Fronts, order = _plan.Exports[export].Length;
        fixed (double* message = &_exports[_exportStart[export]])
            AddUpdate(message + order, order, root, update);
    }

    private void AddUpdate(double* target, int order, int child, double* update)
    {
        fixed (int* places = &_map.UpdatePlaces[_plan.Updates.Start[child]])
            Packed.ExtendAdd(target, order, update, places, _plan.Updates[child].Length);
    }

    private void AddImports(double* front, int f, double[] imports)
    {
        foreach (int import in _map.Imports[f])
        {
            var nodes = _plan.Imports[import];
            var message = imports.AsSpan(_importStart[import].._importStart[import + 1]);
            for (int k = 0; k < nodes.Length; k++)
                _magnitudes[nodes[k]] = Math.Max(_magnitudes[nodes[k]], message[k]);
            fixed (double* update = message[nodes.Length..])
            fixed (int* places = &_map.ImportPlaces[_plan.Imports.Start[import]])
                Packed.ExtendAdd(front, _shapes[f].Order, update, places, nodes.Length);
        }
    }

    /// <param name="holds">A test of the inverse of a node's pivot.</param>
    private IEnumerable<int> NodesWhere(Predicate<double> holds)
    {
        foreach (var shape in _shapes)
        {
            for (int k = 0; k < shape.Pivots; k++)
            {
                if (holds(_factor[shape.Panel + _kernels!.PlaceOfInversePivot(k, shape.Pivots, shape.Order)]))
                    yield return shape.FirstPivot + k;
            }
        }
    }

    private static int[] MessageLayout(NodeLists lists)
    {
        int[] start = new int[lists.Count + 1];
        for (int k = 0; k < lists.Count; k++)
            start[k + 1] = Length(start[k] + lists[k].Length + Packed.Length(lists[k].Length));
        return start;
    }

    private static double[] Buffer(long length) =>
        GC.AllocateUninitializedArray<double>(Length(length + FrontKernels.Slack));

    private static int Length(long length) => length <= Array.MaxLength ? (int)length
        : throw new InsufficientMemoryException("The factor is too large: one part of it passes 2³¹ entries.");
}
