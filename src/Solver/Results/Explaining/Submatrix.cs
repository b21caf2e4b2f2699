using Coppice.Modeling;

namespace Coppice.Explaining;

/// <summary>Some columns of a matrix, over the rows that they touch. Its cost does not depend on the rest.</summary>
internal sealed class Submatrix
{
    /// <param name="whole">The matrix.</param>
    /// <param name="columns">The columns to take, in their new order.</param>
    /// <param name="otherRows">Rows to have even if none of them touches these.</param>
    public Submatrix(SparseMatrix whole, int[] columns, int[] otherRows)
    {
        List<int> start = [0], index = [];
        List<double> value = [];
        foreach (int column in columns)
        {
            index.AddRange(whole.RowsOf(column));
            value.AddRange(whole.ValuesOf(column));
            start.Add(index.Count);
        }
        Touched = [.. index.Union(otherRows).Order()];
        Matrix = new SparseMatrix(Touched.Length, [.. start], [.. index.Select(PlaceOf)], [.. value]);
    }

    /// <summary>The whole matrix's number of each row, ascending.</summary>
    public int[] Touched { get; }

    public SparseMatrix Matrix { get; }

    public int PlaceOf(int row) => Array.BinarySearch(Touched, row);
}
