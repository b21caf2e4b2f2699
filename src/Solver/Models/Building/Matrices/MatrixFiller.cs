using Coppice.Modeling;

namespace Coppice.Building;

/// <summary>
/// Makes compressed columns from entries in any order, which are gone through twice: to count, and to put.
/// </summary>
internal sealed class MatrixFiller(int columns)
{
    private readonly int[] _start = new int[columns + 1];
    private int[] _index = [];
    private double[] _value = [];

    /// <summary>
    /// Sums entries at the same place and drops zeros. It reuses the arrays, which must not be shared yet.
    /// </summary>
    public static SparseMatrix SumDuplicates(SparseMatrix matrix)
    {
        (int rows, int[] start, int[] index, double[] value) = matrix;
        double[] sums = new double[rows];
        int count = 0;
        for (int column = 0, from = 0; column < matrix.Columns; column++)
        {
            int to = start[column + 1];
            for (int k = from; k < to; k++)
                sums[index[k]] += value[k];
            for (int k = from; k < to; k++)
            {
                int row = index[k];
                if (sums[row] != 0)
                    (index[count], value[count++], sums[row]) = (row, Require.NoOverflow(sums[row]), 0);
            }
            (start[column + 1], from) = (count, to);
        }
        Array.Resize(ref index, count);
        Array.Resize(ref value, count);
        return new SparseMatrix(rows, start, index, value);
    }

    public void Count(int column) => _start[column + 1]++;

    public void Allocate()
    {
        // Each column's start sits one place late, and moves to its end, the next one's start, as it is filled.
        int total = 0;
        for (int column = 1; column < _start.Length; column++)
            (_start[column], total) = (total, checked(total + _start[column]));
        _index = GC.AllocateUninitializedArray<int>(total);
        _value = GC.AllocateUninitializedArray<double>(total);
    }

    public void Put(int row, int column, double value)
    {
        int place = _start[column + 1]++;
        (_index[place], _value[place]) = (row, value);
    }

    public SparseMatrix Finish(int rows) => new(rows, _start, _index, _value);
}
