using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Coppice.Modeling;

namespace Coppice.Kernels;

/// <summary>
/// Factors dense fronts as L·D·Lᵀ and solves with them. A front is a packed lower triangle by columns. Its panel is a
/// run of strips, each laid out as <see cref="StripKernels"/> says. An instance owns scratch, so it serves one caller
/// at a time.
/// </summary>
internal sealed unsafe partial class FrontKernels
{
    /// <summary>The doubles after a front, panel or update that <see cref="Eliminate"/> may read and write.</summary>
    public const int Slack = 8;

    /// <summary>Up to this order a front stays in the nearest cache, and packing it for tiles does not pay.</summary>
    internal const int LargestSmallOrder = 80;

    /// <summary>The same limit for a front of one strip, which passes over its entries only once.</summary>
    internal const int LargestStripOrder = 160;

    private readonly KernelSet _set;
    private readonly StripKernels[] _strips;
    private readonly Workers _workers;
    private readonly int _maxOrder;

    /// <summary>A small front between two strips, or the entries of a wide front during a solve.</summary>
    private readonly double[] _scratch;

    private BlockedElimination? _blocked;

    public FrontKernels(VectorPath path, int maxOrder, Workers workers)
        : this(SetOf(path), maxOrder, workers)
    {
    }

    public FrontKernels(KernelSet set, int maxOrder, Workers workers)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxOrder);
        _set = set;
        _strips = set.Strips;
        _workers = workers;
        _maxOrder = maxOrder;
        int rest = Math.Min(maxOrder, LargestSmallOrder) - _strips.Length;
        _scratch = rest > 0 ? new double[Math.Max(maxOrder, rest * (rest + 1) / 2 + Slack)] : [];
    }

    /// <summary>The widest path that this machine supports.</summary>
    public static VectorPath Best =>
        IsSupported(VectorPath.Avx512) ? VectorPath.Avx512
        : IsSupported(VectorPath.Avx2) ? VectorPath.Avx2
        : VectorPath.Portable;

    public static bool IsSupported(VectorPath path) => path switch
    {
        VectorPath.Portable => true,
        VectorPath.Avx2 => Avx2.IsSupported && Fma.IsSupported,
        VectorPath.Avx512 => Avx512F.IsSupported && IsSupported(VectorPath.Avx2),
        _ => false,
    };

    /// <summary>The doubles in a front's panel: exactly the entries of its first columns, with no padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long PanelLength(int pivots, int order) => pivots * (2L * order - pivots + 1) >> 1;

    /// <summary>Where a panel holds the inverse of one of its pivots.</summary>
    public long PlaceOfInversePivot(int pivot, int pivots, int order)
    {
        int first = pivot - pivot % _strips.Length;
        return PanelLength(first, order) + PanelLength(pivot - first, Math.Min(_strips.Length, pivots - first));
    }

    /// <summary>
    /// Eliminates the first <paramref name="pivots"/> ≥ 1 columns of <paramref name="front"/>, which may be destroyed.
    /// The factor goes to <paramref name="panel"/> and the packed Schur complement to <paramref name="update"/>. The
    /// three must not overlap, and each has <see cref="Slack"/> after it. A pivot that is NaN or not beyond its entry
    /// of <paramref name="floors"/>, in that entry's sign, is replaced by the floor times <paramref name="boost"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Eliminate(
        double* front, int pivots, int order, double* panel, double* update, double* floors, double boost)
    {
        var strips = _strips;
        if ((uint)(pivots - 1) < (uint)strips.Length && order <= LargestStripOrder)
            strips[pivots - 1].Eliminate(front, order, panel, update, floors, boost);
        else
            EliminateInSteps(front, pivots, order, panel, update, floors, boost);
    }

    /// <summary>
    /// Compiles a path's kernels by running each once, the commonest first. Nothing needs this, but a spare thread that
    /// calls it while the model is read and ordered takes the compiler's time out of the first factorisation.
    /// </summary>
    public static void Compile(VectorPath path)
    {
        const int Order = LargestSmallOrder + 1, Length = Order * (Order + 1) / 2 + Slack;
        var kernels = new FrontKernels(path, Order, Workers.Serial);
        int width = kernels._strips.Length;
        fixed (double* memory = new double[3 * Length + 2 * Order])
        {
            double* panel = memory + Length, update = panel + Length, x = update + Length, floors = x + Order;
            new Span<double>(floors, Order).Fill(1);
            for (int pivots = 1; pivots <= width + 1; pivots++)
                kernels.Eliminate(memory, pivots, pivots, panel, update, floors, boost: 1);
            for (int pivots = 1; pivots <= width + 1; pivots++)
            {
                kernels.Forward(panel, pivots, pivots, 0, null, x);
                kernels.Backward(panel, pivots, pivots, 0, null, x);
            }
            for (int pivots = width + 1; pivots <= 2 * width; pivots++)
                kernels.Eliminate(memory, pivots, Order, panel, update, floors, boost: 1);
        }
    }

    private static KernelSet SetOf(VectorPath path) => path switch
    {
        _ when !IsSupported(path) => throw new PlatformNotSupportedException($"This machine lacks the {path} path."),
        VectorPath.Avx512 => Avx512Kernels.Set,
        VectorPath.Avx2 => Avx2Kernels.Set,
        _ => PortableKernels.Set,
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateInSteps(
        double* front, int pivots, int order, double* panel, double* update, double* floors, double boost)
    {
        CheckShape(pivots, order);
        if (order > LargestSmallOrder)
        {
            (_blocked ??= new BlockedElimination(_set, _workers))
                .Eliminate(front, pivots, order, panel, update, floors, boost);
            return;
        }

        // A strip cannot update in place, so the rest of the front goes to and fro between two buffers.
        int width = _strips.Length;
        fixed (double* scratch = _scratch)
        {
            for (double* spare = scratch; pivots > width; pivots -= width, order -= width, floors += width)
            {
                _strips[width - 1].Eliminate(front, order, panel, spare, floors, boost);
                panel += PanelLength(width, order);
                double* emptied = front;
                front = spare;
                spare = emptied;
            }
            _strips[pivots - 1].Eliminate(front, order, panel, update, floors, boost);
        }
    }

    /// <summary>Guards the scratch, which is sized for the largest order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CheckShape(int pivots, int order)
    {
        if (pivots < 1 || pivots > order || order > _maxOrder)
            ThrowBadShape(pivots, order, _maxOrder);
    }

    private static void ThrowBadShape(int pivots, int order, int maxOrder) => throw new ArgumentException(
        $"A front needs 1 ≤ pivots ≤ order ≤ {maxOrder}, but has {pivots} pivots and order {order}.");
}
