namespace Coppice.Ordering;

/// <summary>
/// Orders rows and columns together, by minimum degree on the graph of both. A column that goes before all its rows is
/// eliminated as usual, and any other is kept as a node.
/// </summary>
/// <remarks>
/// This pays where inequalities outnumber the columns: an inequality that goes first joins its few columns, whereas a
/// column that goes first joins its many rows. An equation and a free column have only regularisation on the
/// diagonal, so each waits until a neighbour has given it a pivot.
/// </remarks>
internal static class JointOrdering
{
    /// <summary>A column this short only contracts an edge of the graph, so it is eliminated without asking.</summary>
    private const int ShortColumn = 2;

    public static (ConstraintGraph System, int[] Order) Find(ColumnPattern pattern, CancellationToken cancellation)
    {
        var whole = ConstraintGraph.Build(pattern, block => IsOpen(pattern, block), cancellation);
        var (graph, original, _) = whole.Levels;
        int[] order = MinimumDegree.Order(graph, cancellation, Waiting(pattern, whole));
        int[] place = Arrays.Uninitialized(order.Length);
        for (int k = 0; k < order.Length; k++)
            place[original[order[k]]] = k;

        bool[] kept = new bool[pattern.Blocks];
        for (int k = 0; k < whole.KeptBlocks.Length; k++)
        {
            int block = whole.KeptBlocks[k];
            kept[block] = pattern.Roles[block] == ColumnRole.Kept;
            foreach (int row in pattern.RowsOf(block))
                kept[block] |= place[row] < place[pattern.Rows + k];
        }

        var system = ConstraintGraph.Build(pattern, block => kept[block], cancellation);
        int[] vertexAt = Arrays.Filled(order.Length, -1), placeOfBlock = Arrays.Uninitialized(pattern.Blocks);
        for (int k = 0; k < whole.KeptBlocks.Length; k++)
            placeOfBlock[whole.KeptBlocks[k]] = place[pattern.Rows + k];
        for (int v = 0; v < system.Levels.Original.Length; v++)
        {
            int each = system.Levels.Original[v];
            vertexAt[each < pattern.Rows ? place[each] : placeOfBlock[system.KeptBlocks[each - pattern.Rows]]] = v;
        }
        return (system, Array.FindAll(vertexAt, vertex => vertex >= 0));
    }

    private static bool IsOpen(ColumnPattern pattern, int block) => pattern.Roles[block] switch
    {
        ColumnRole.Either => pattern.RowsOf(block).Length > ShortColumn,
        ColumnRole.Free => pattern.RowsOf(block).Length > 1,
        var role => role == ColumnRole.Kept,
    };

    /// <summary>By vertex: the free columns, and the equations that have no eliminated column.</summary>
    private static bool[] Waiting(ColumnPattern pattern, ConstraintGraph whole)
    {
        bool[] waits = new bool[pattern.Rows + whole.KeptBlocks.Length];
        pattern.Equations.CopyTo(waits, 0);
        for (int block = 0, next = pattern.Rows; block < pattern.Blocks; block++)
        {
            if (IsOpen(pattern, block))
            {
                waits[next++] = pattern.Roles[block] == ColumnRole.Free;
                continue;
            }
            foreach (int row in pattern.RowsOf(block))
                waits[row] = false;
        }
        return Array.ConvertAll(whole.Levels.Original, vertex => waits[vertex]);
    }
}
