using Coppice.Modeling;

namespace Coppice.Formats;

/// <summary>A matrix entry, and the line of the file that gave it.</summary>
internal readonly record struct Triplet(int Row, int Column, double Value, long Line);

/// <summary>Collects the entries of a matrix in any order.</summary>
internal sealed class Triplets
{
    private readonly ChunkedList<Triplet> _entries = new();

    public int Count => _entries.Count;

    public Triplet this[int index] => _entries[index];

    public void Add(int row, int column, double value, long line) =>
        _entries.Add(new Triplet(row, column, value, line));

    /// <summary>Adds an entry of a symmetric matrix in both of its places.</summary>
    public void AddMirrored(int row, int column, double value, long line)
    {
        Add(row, column, value, line);
        if (row != column)
            Add(column, row, value, line);
    }

    /// <summary>The matrix without its zeros. Each column keeps the order in which its entries came.</summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="merge">Gives the value of a place from what it holds and a later entry for it, or throws.</param>
    public SparseMatrix ToMatrix(int rows, int columns, Func<double, Triplet, double> merge)
    {
        int[] keys = GC.AllocateUninitializedArray<int>(Count);
        for (int k = 0; k < keys.Length; k++)
            keys[k] = _entries[k].Column;
        var byColumn = new Buckets(keys, columns);

        int[] start = new int[columns + 1], index = keys, latest = new int[rows];
        double[] value = GC.AllocateUninitializedArray<double>(Count);
        Array.Fill(latest, -1);
        for (int column = 0, count = 0; column < columns; start[++column] = count)
        {
            foreach (int k in byColumn[column])
            {
                Triplet entry = _entries[k];
                ref int place = ref latest[entry.Row];
                if (place >= start[column])
                {
                    value[place] = merge(value[place], entry);
                    continue;
                }
                place = count++;
                (index[place], value[place]) = (entry.Row, entry.Value);
            }
        }
        return Compaction.DropZeros(new SparseMatrix(rows, start, index, value));
    }
}
