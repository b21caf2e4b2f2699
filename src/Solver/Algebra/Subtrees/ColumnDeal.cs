using Coppice.Factorization;
using Coppice.Modeling;
using Coppice.Standard;

namespace Coppice.Subtrees;

/// <summary>
/// Gives each column to the part of its lowest node, scaled and renumbered, where it stands by kind and then length.
/// </summary>
/// <remarks>
/// This is a counting sort that reads the model in order, twice. Having each part fetch its own columns would miss
/// the cache several times per column.
/// </remarks>
internal sealed class ColumnDeal
{
    private const int Lengths = PartMatrix.Long + 1, Kinds = (int)ColumnKind.Block, PilesPerPart = Kinds * Lengths;
    private const int LeastChunk = 1 << 13, MostChunks = 16;

    private readonly StandardForm _form;
    private readonly SparseMatrix _matrix;
    private readonly TreeParts _parts;
    private readonly int[][] _blocks;
    private readonly int _chunk;

    /// <summary>By chunk and pile: first how many columns and entries it has, then where the next ones go.</summary>
    private readonly (int Column, int Entry)[][] _cursors;

    public ColumnDeal(StandardForm form, TreeParts parts, Workers workers)
    {
        (_form, _matrix, _parts) = (form, form.Problem.Matrix, parts);
        int columns = form.Columns.Length;
        _chunk = Math.Max(LeastChunk, columns / MostChunks + 1);
        _cursors = new (int, int)[columns / _chunk + 1][];
        Homes = GC.AllocateUninitializedArray<(int, int)>(columns);
        Shares = new Share[parts.Count];
        _blocks = BlockDeal.Of(form.Problem, parts);
        workers.For(_cursors.Length, Count);
        workers.For(parts.Count, Allocate);
        workers.For(_cursors.Length, Copy);
    }

    /// <summary>Each column's part and its place there. A fixed column has the part −1.</summary>
    public (int Part, int Place)[] Homes { get; }

    public Share[] Shares { get; }

    /// <summary>A vector by column, from one for each part.</summary>
    public double[] Collect(double[][] slices)
    {
        double[] values = GC.AllocateUninitializedArray<double>(Homes.Length);
        for (int j = 0; j < values.Length; j++)
            values[j] = Homes[j].Part < 0 ? 0 : slices[Homes[j].Part][Homes[j].Place];
        return values;
    }

    /// <summary>Leaves each column's pile in its home, for now.</summary>
    private void Count(int chunk)
    {
        var counts = _cursors[chunk] = new (int Column, int Entry)[_parts.Count * PilesPerPart];
        int[] nodeOfRow = _parts.Tree.NodeOfRow;
        for (int j = chunk * _chunk, end = Math.Min(Homes.Length, j + _chunk); j < end; j++)
        {
            var kind = _form.Columns[j].Kind;
            if (kind >= ColumnKind.Block)
            {
                Homes[j] = (-1, 0);
                continue;
            }
            var rows = RowsOf(j, out int lowest);
            foreach (int row in rows)
            {
                // The smaller of the two, without a branch that shuffled rows would defeat.
                int difference = nodeOfRow[row] - lowest;
                lowest += difference & (difference >> 31);
            }
            int part = lowest == int.MaxValue ? 0 : _parts.OwnerOf(lowest);
            int pile = part * PilesPerPart + (int)kind * Lengths + Math.Min(rows.Length, PartMatrix.Long);
            Homes[j] = (part, pile);
            counts[pile].Column++;
            counts[pile].Entry += rows.Length;
        }
    }

    private void Allocate(int part)
    {
        int columns = 0, entries = 0;
        int[] ofKind = new int[Kinds];
        for (int pile = 0; pile < PilesPerPart; pile++)
        {
            foreach (var cursors in _cursors)
            {
                var count = cursors[part * PilesPerPart + pile];
                cursors[part * PilesPerPart + pile] = (columns, entries);
                (columns, entries) = (columns + count.Column, entries + count.Entry);
                ofKind[pile / Lengths] += count.Column;
            }
        }

        // A block's columns get their places here, as they must stay together and in order.
        var blocks = _form.Problem.Blocks;
        var sets = Array.ConvertAll(_blocks[part], block => blocks.Sets[block]);
        int[] start = new int[columns + sets.Sum(set => set.Dimension) + 1];
        foreach (int block in _blocks[part])
        {
            foreach (int column in blocks[block])
            {
                (Homes[column], start[columns]) = ((part, columns), entries);
                (columns, entries) = (columns + 1, entries + _matrix.RowsOf(column).Length);
            }
        }
        var matrix = new SparseMatrix(_parts[part].Nodes + _parts[part].Boundary.Length, start,
            GC.AllocateUninitializedArray<int>(entries), GC.AllocateUninitializedArray<double>(entries));
        matrix.Start[columns] = entries;
        Shares[part] = new Share(matrix, new double[columns], new double[ofKind[(int)ColumnKind.Boxed]],
            ofKind[(int)ColumnKind.Nonnegative], ofKind[(int)ColumnKind.Free], sets);
    }

    private void Copy(int chunk)
    {
        var cursors = _cursors[chunk];
        var (nodeOfRow, rowScale) = (_parts.Tree.NodeOfRow, _form.RowScale);
        for (int j = chunk * _chunk, end = Math.Min(Homes.Length, j + _chunk); j < end; j++)
        {
            var (part, pile) = Homes[j];
            if (part < 0)
                continue;
            var rows = RowsOf(j, out _);
            var (share, tree, column) = (Shares[part], _parts[part], _form.Columns[j]);
            var (place, first) = column.Kind == ColumnKind.Block ? (pile, share.Matrix.Start[pile]) : cursors[pile];
            if (column.Kind != ColumnKind.Block)
                (cursors[pile], Homes[j].Place) = ((place + 1, first + rows.Length), place);

            (share.Matrix.Start[place], share.Cost[place]) = (first, column.Cost);
            if (column.Kind == ColumnKind.Boxed)
                share.Upper[place] = column.Upper;
            var nodes = share.Matrix.Index.AsSpan(first, rows.Length);
            var values = share.Matrix.Value.AsSpan(first, rows.Length);
            for (int i = 0; i < rows.Length; i++)
            {
                nodes[i] = tree.Local(nodeOfRow[rows[i]]);
                values[i] = rowScale[rows[i]] * column.Scale
                    * (j < _matrix.Columns ? _matrix.Value[_matrix.Start[j] + i] : -1);
            }
            Sort(nodes, values);
        }
    }

    /// <summary>
    /// A column's rows in its part's matrix, and any other node that it touches: its capacity's or, if it is kept and
    /// so has no rows there, its own.
    /// </summary>
    private ReadOnlySpan<int> RowsOf(int column, out int node)
    {
        node = int.MaxValue;
        if (column >= _matrix.Columns)
            return _form.SlackRows.AsSpan(column - _matrix.Columns, 1);
        if (_form.VariableBounds.CapacityOf is [_, ..] capacityOf && capacityOf[column] >= 0)
            node = _parts.Tree.NodeOfBlock[capacityOf[column]];
        if (_parts.Tree.NodeOfBlock[column] < 0)
            return _matrix.RowsOf(column);
        node = _parts.Tree.NodeOfBlock[column];
        return [];
    }

    private static void Sort(Span<int> nodes, Span<double> values)
    {
        if (nodes.Length > 8)
        {
            nodes.Sort(values);
            return;
        }
        for (int i = 1; i < nodes.Length; i++)
        {
            for (int k = i; k > 0 && nodes[k] < nodes[k - 1]; k--)
                (nodes[k], nodes[k - 1], values[k], values[k - 1]) = (nodes[k - 1], nodes[k], values[k - 1], values[k]);
        }
    }

    /// <summary>One part's columns, as <see cref="PartData"/> holds them.</summary>
    public sealed record Share(
        SparseMatrix Matrix, double[] Cost, double[] Upper, int Nonnegative, int Free, ConvexSet[] Sets);
}
