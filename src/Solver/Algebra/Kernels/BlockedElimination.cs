using System.Runtime.CompilerServices;
using Coppice.Modeling;

namespace Coppice.Kernels;

/// <summary>
/// Eliminates a large front, right-looking, one block of pivots at a time: factor the block's diagonal part, solve the
/// rows below it, and subtract their product from the rest. Rows are shared among threads in bands; an entry gets the
/// same arithmetic in whichever band it falls.
/// </summary>
internal sealed unsafe class BlockedElimination(KernelSet set, Workers workers)
{
    /// <summary>The most pivots in a block: a tile's right operand then stays in the first-level cache.</summary>
    internal const int BlockPivots = 128;

    /// <summary>The rows in a band, whose left operand stays in the second-level cache. Whole tiles.</summary>
    internal const int BandRows = 192;

    /// <summary>Fewer multiply-adds than this are over before another thread has woken.</summary>
    private const long LeastSharedWork = 2_000_000;

    private const int CacheLine = 64;

    private double[] _buffer = [];

    // The current block. Rows and columns count from its first pivot.
    private double* _front;
    private double* _panel;
    private int _order;
    private int _pivots;
    private double* _rest;
    private PackedRows _diagonalRows;
    private PackedRows _lowerRows;

    private Action<int>? _solveBand;
    private Action<int>? _updateBand;

    private int Bands => (_order - _pivots + BandRows - 1) / BandRows;

    /// <inheritdoc cref="FrontKernels.Eliminate"/>
    public void Eliminate(
        double* front, int pivots, int order, double* panel, double* update, double* floors, double boost)
    {
        // Blocks of equal size, since a thin last one would pass over the whole rest for little work.
        int blocks = (pivots + BlockPivots - 1) / BlockPivots;
        int depth = Math.Min(pivots, RoundUp((pivots + blocks - 1) / blocks, set.Strips.Length));

        // An odd number of vectors keeps the groups in different cache sets. An edge reads a whole tile's columns.
        int stride = (depth | 1) * set.Lanes;
        int diagonalLength = RoundUp(depth + set.TileColumns, set.Lanes) / set.Lanes * stride;
        int length = checked(diagonalLength + RoundUp(order + set.TileColumns, set.Lanes) / set.Lanes * stride);
        int needed = checked(2 * length + CacheLine / sizeof(double));
        if (_buffer.Length < needed)
            _buffer = new double[needed + needed / 4];

        fixed (double* buffer = _buffer)
        {
            double* left = (double*)(((nint)buffer + CacheLine - 1) & -CacheLine), right = left + length;
            _diagonalRows = new PackedRows(left, right, stride);
            _lowerRows = new PackedRows(left + diagonalLength, right + diagonalLength, stride);
            for (int done = 0; done < pivots; done += depth)
            {
                long offset = FrontKernels.PanelLength(done, order);
                _front = front + offset;
                _panel = panel + offset;
                _order = order - done;
                _pivots = Math.Min(depth, pivots - done);
                _rest = done + _pivots == pivots ? update : Column(_pivots) + _pivots;
                EliminateBlock(floors + done, boost);
            }
        }
    }

    private static int RoundUp(int value, int unit) => (value + unit - 1) / unit * unit;

    private void EliminateBlock(double* floors, double boost)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        FactorDiagonal(floors, boost);
        long rows = _order - _pivots;
        ForEachBand(rows * _pivots * _pivots / 2, _solveBand ??= SolveBand);

        // Each entry of the rest is moved as well, which costs about as much as eight multiply-adds.
        ForEachBand(rows * rows * (_pivots + 8) / 2, _updateBand ??= UpdateBand);
    }

    private void ForEachBand(long work, Action<int> body) =>
        (work >= LeastSharedWork ? workers : Workers.Serial).For(Bands, body);

    /// <summary>Factors the block's own rows, left-looking by strips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorDiagonal(double* floors, double boost)
    {
        for (int first = 0; first < _pivots; first += set.Strips.Length)
        {
            int width = Math.Min(set.Strips.Length, _pivots - first), below = first + width;
            var own = Skip(_diagonalRows, first);
            if (first > 0)
                Subtract(first, _pivots, own.Left, first, below, own.Right, depth: first, shift: 0);
            set.Strips[width - 1].Cholesky(Column(first) + first, _order - first, Strip(first), floors + first, boost);
            if (below < _pivots)
                SolveStrip(first, width, below, _pivots, Skip(_diagonalRows, below));
        }
    }

    /// <summary>Solves one band of the rows below the block, left-looking by strips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveBand(int band)
    {
        int top = _pivots + band * BandRows, bottom = Math.Min(top + BandRows, _order);
        var rows = Skip(_lowerRows, top - _pivots);
        for (int first = 0; first < _pivots; first += set.Strips.Length)
        {
            int width = Math.Min(set.Strips.Length, _pivots - first);
            if (first > 0)
                Subtract(top, bottom, rows.Left, first, first + width, Skip(_diagonalRows, first).Right, first, 0);
            SolveStrip(first, width, top, bottom, rows);
        }
    }

    /// <summary>Updates one band of the rest. The lowest, which are the longest, come first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateBand(int turn)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        int top = _pivots + (Bands - 1 - turn) * BandRows, bottom = Math.Min(top + BandRows, _order);
        nint shift = (nint)((byte*)_rest - (byte*)(Column(_pivots) + _pivots));
        Subtract(top, bottom, Skip(_lowerRows, top - _pivots).Left, _pivots, bottom, _lowerRows.Right, _pivots, shift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SolveStrip(int first, int width, int top, int bottom, PackedRows rows)
    {
        int below = first + width, offset = first * set.Lanes;
        double* strip = Strip(first), target = strip + width * (width + 1) / 2 + (top - below);
        var packed = new PackedRows(rows.Left + offset, rows.Right + offset, rows.Stride);
        set.Strips[width - 1].Pack(
            Column(first) + top, _order - first - 1, bottom - top, strip, target, _order - below, packed);
    }

    /// <summary>
    /// Subtracts left·rightᵀ from the rows [top, bottom) of the columns [first, end), on and below the diagonal, and
    /// writes the result <paramref name="shift"/> bytes from where it read. The operands start at top and at first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(int top, int bottom, double* left, int first, int end, double* right, int depth, nint shift)
    {
        int lanes = set.Lanes, tileRows = set.TileRows, tileColumns = set.TileColumns;
        nint stride = _lowerRows.Stride, perRow = stride / lanes;
        for (int column = first; column < end; column += tileColumns, right += tileColumns * perRow)
        {
            int columns = Math.Min(tileColumns, end - column), step = _order - column - 1;
            double* source = Column(column), target = (double*)((byte*)source + shift);
            for (int row = Math.Max(top, column); row < bottom;)
            {
                double* operand = left + (row - top) * perRow;
                if (columns == tileColumns && row >= column + columns && row + tileRows <= bottom)
                {
                    set.Tile(source + row, target + row, step, operand, right, stride, depth);
                    row += tileRows;
                }
                else
                {
                    set.Edge(
                        source + row, target + row, step, operand, right, stride, depth,
                        column - row, bottom - row, columns);
                    row += lanes;
                }
            }
        }
    }

    /// <summary>Where a column of the front would have its row 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Column(int column) => _front + FrontKernels.PanelLength(column, _order) - column;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Strip(int firstPivot) => _panel + FrontKernels.PanelLength(firstPivot, _order);

    /// <summary>Leaves out the first <paramref name="count"/> rows, a whole number of groups.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PackedRows Skip(PackedRows rows, int count)
    {
        nint offset = count / set.Lanes * rows.Stride;
        return new PackedRows(rows.Left + offset, rows.Right + offset, rows.Stride);
    }
}
