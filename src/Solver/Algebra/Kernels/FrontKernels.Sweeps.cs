using System.Runtime.CompilerServices;

namespace Coppice.Kernels;

internal sealed unsafe partial class FrontKernels
{
    /// <summary>Runs <see cref="Forward"/> on each front that has pivots, first to last.</summary>
    public void ForwardSweep(ReadOnlySpan<FrontShape> fronts, double* factor, int* updateNodes, double* x) =>
        Sweep(fronts, factor, updateNodes, x, forward: true);

    /// <summary>Runs <see cref="Backward"/> on each front that has pivots, last to first.</summary>
    public void BackwardSweep(ReadOnlySpan<FrontShape> fronts, double* factor, int* updateNodes, double* x) =>
        Sweep(fronts, factor, updateNodes, x, forward: false);

    /// <summary>
    /// Solves with one front's L, subtracts from the entries x[<paramref name="updateNodes"/>], and leaves D⁻¹·L⁻¹·x in
    /// the pivots' entries, which start at <paramref name="firstPivot"/>. It needs no slack.
    /// </summary>
    public void Forward(double* panel, int pivots, int order, int firstPivot, int* updateNodes, double* x) =>
        ForwardSweep([new() { Pivots = pivots, Order = order, FirstPivot = firstPivot }], panel, updateNodes, x);

    /// <summary>Solves with one front's Lᵀ for the pivots' entries, given the others. It needs no slack.</summary>
    public void Backward(double* panel, int pivots, int order, int firstPivot, int* updateNodes, double* x) =>
        BackwardSweep([new() { Pivots = pivots, Order = order, FirstPivot = firstPivot }], panel, updateNodes, x);

    /// <summary>
    /// Where shapes are irregular, the jump to a front's kernel and the kernel's loop are often mispredicted. So the
    /// kernel and the row count are looked up one front ahead, which lets the processor see its mistake sooner.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(ReadOnlySpan<FrontShape> fronts, double* factor, int* updateNodes, double* x, bool forward)
    {
        if (fronts.IsEmpty)
            return;
        fixed (FrontShape* start = fronts)
        {
            FrontShape* end = start + fronts.Length - 1;
            FrontShape* next = forward ? start : end, last = forward ? end : start, front;
            nint step = forward ? 1 : -1;
            var nextKernel = KernelFor(next->Pivots, forward);
            nint nextRows = next->Order - next->Pivots;
            do
            {
                front = next;
                var kernel = nextKernel;
                nint rows = nextRows;
                if (front != last)
                    next += step;
                nextKernel = KernelFor(next->Pivots, forward);
                nextRows = next->Order - next->Pivots;

                double* panel = factor + front->Panel, own = x + front->FirstPivot;
                int* nodes = updateNodes + front->UpdateStart;
                if ((void*)kernel != null)
                    kernel(panel, rows, own, nodes, x);
                else if (front->Pivots == 0)
                    continue;
                else if (forward)
                    ForwardWide(panel, front->Pivots, front->Order, own, nodes, x);
                else
                    BackwardWide(panel, front->Pivots, front->Order, own, nodes, x);
            }
            while (front != last);
        }
    }

    /// <summary>The solve for a front of one strip, or null for any other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private delegate*<double*, nint, double*, int*, double*, void> KernelFor(int pivots, bool forward)
    {
        var strips = _strips;
        if ((uint)(pivots - 1) >= (uint)strips.Length)
            return null;
        return forward ? strips[pivots - 1].Forward : strips[pivots - 1].Backward;
    }

    /// <summary>
    /// The full strips work on a gathered copy of the entries. The last strip is a small front of its own, and going
    /// through the index there saves compiling a dense kernel for every width.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForwardWide(double* panel, int pivots, int order, double* own, int* nodes, double* x)
    {
        CheckShape(pivots, order);
        int width = _strips.Length, rows = order - pivots, done = 0;
        fixed (double* entries = _scratch)
        {
            Gather(entries, own, pivots, nodes, rows, x);
            for (; done + width < pivots; done += width)
                _set.ForwardDense(panel + PanelLength(done, order), order - done - width, entries + done);
            for (nint i = 0; i < pivots; i++)
                own[i] = entries[i];
            for (nint i = 0; i < rows; i++)
                x[nodes[i]] = entries[pivots + i];
        }
        _strips[pivots - done - 1].Forward(panel + PanelLength(done, order), rows, own + done, nodes, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardWide(double* panel, int pivots, int order, double* own, int* nodes, double* x)
    {
        CheckShape(pivots, order);
        int width = _strips.Length, rows = order - pivots, dense = (pivots - 1) / width * width;
        _strips[pivots - dense - 1].Backward(panel + PanelLength(dense, order), rows, own + dense, nodes, x);
        fixed (double* entries = _scratch)
        {
            Gather(entries, own, pivots, nodes, rows, x);
            for (int first = dense - width; first >= 0; first -= width)
                _set.BackwardDense(panel + PanelLength(first, order), order - first - width, entries + first);
            for (nint i = 0; i < dense; i++)
                own[i] = entries[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(double* entries, double* own, nint pivots, int* nodes, nint rows, double* x)
    {
        for (nint i = 0; i < pivots; i++)
            entries[i] = own[i];
        for (nint i = 0; i < rows; i++)
            entries[pivots + i] = x[nodes[i]];
    }
}
