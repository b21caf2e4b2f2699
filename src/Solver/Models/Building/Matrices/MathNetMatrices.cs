using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace Coppice;

/// <summary>
/// Takes matrices from MathNet.Numerics. They are named only here, so that other programs never load it.
/// </summary>
public static class MathNetMatrices
{
    /// <summary>Copies a matrix, in time linear in the entries that it stores: a sparse one stays sparse.</summary>
    /// <exception cref="ArgumentException">An entry is not finite.</exception>
    public static CompressedMatrix ToCompressed(this Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        var rows = matrix.Storage as SparseCompressedRowMatrixStorage<double>
            ?? SparseCompressedRowMatrixStorage<double>.OfMatrix(matrix.Storage);
        return CompressedMatrix.FromRows(matrix.ColumnCount, rows.RowPointers,
            rows.ColumnIndices.AsSpan(0, rows.ValueCount), rows.Values.AsSpan(0, rows.ValueCount));
    }
}
