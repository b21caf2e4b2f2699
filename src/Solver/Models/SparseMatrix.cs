namespace Coppice.Modeling;

/// <summary>
/// A matrix by compressed columns. Column j holds the entries from <c>Start[j]</c> up to <c>Start[j + 1]</c>, in any
/// order, with no zero and no row twice. The arrays are shared and never changed.
/// </summary>
internal sealed record SparseMatrix(int Rows, int[] Start, int[] Index, double[] Value)
{
    public int Columns => Start.Length - 1;

    public int Count => Start[^1];

    public ReadOnlySpan<int> RowsOf(int column) => Index.AsSpan(Start[column], Start[column + 1] - Start[column]);

    public ReadOnlySpan<double> ValuesOf(int column) => Value.AsSpan(Start[column], Start[column + 1] - Start[column]);

    /// <summary>The transpose, with each of its columns sorted.</summary>
    public SparseMatrix Transpose()
    {
        int[] start = new int[Rows + 1];
        foreach (int row in Index.AsSpan(0, Count))
            start[row + 1]++;
        for (int row = 0; row < Rows; row++)
            start[row + 1] += start[row];

        int[] next = start[..Rows];
        int[] index = GC.AllocateUninitializedArray<int>(Count);
        double[] value = GC.AllocateUninitializedArray<double>(Count);
        for (int column = 0; column < Columns; column++)
        {
            for (int k = Start[column]; k < Start[column + 1]; k++)
            {
                int place = next[Index[k]]++;
                index[place] = column;
                value[place] = Value[k];
            }
        }
        return new SparseMatrix(Columns, start, index, value);
    }

    /// <summary>A·x.</summary>
    public double[] Multiply(ReadOnlySpan<double> x)
    {
        double[] product = new double[Rows];
        for (int column = 0; column < Columns; column++)
        {
            for (int k = Start[column]; k < Start[column + 1]; k++)
                product[Index[k]] += Value[k] * x[column];
        }
        return product;
    }

    /// <summary>One entry of Aᵀ·y.</summary>
    public double Dot(int column, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int k = Start[column]; k < Start[column + 1]; k++)
            sum += Value[k] * y[Index[k]];
        return sum;
    }
}
