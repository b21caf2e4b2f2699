using Coppice.Building;
using Coppice.Modeling;

namespace Coppice;

/// <summary>
/// A sparse matrix for building models in bulk. It checks and copies the arrays that it is made from. Indices start at
/// 0 and may come in any order; entries at the same place are summed.
/// </summary>
public sealed class CompressedMatrix
{
    private CompressedMatrix(SparseMatrix data) => Data = data;

    /// <summary>The number of rows.</summary>
    public int RowCount => Data.Rows;

    /// <summary>The number of columns.</summary>
    public int ColumnCount => Data.Columns;

    internal SparseMatrix Data { get; }

    /// <summary>
    /// From compressed sparse columns: column j has the entries from <c>starts[j]</c> up to <c>starts[j + 1]</c>.
    /// </summary>
    /// <exception cref="ArgumentException">The arrays do not fit together, or a value is not finite.</exception>
    public static CompressedMatrix FromColumns(
        int rowCount, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, ReadOnlySpan<double> values) =>
        new(Copy(rowCount, starts, rows, values, "column", "row"));

    /// <summary>
    /// From compressed sparse rows: row i has the entries from <c>starts[i]</c> up to <c>starts[i + 1]</c>.
    /// </summary>
    /// <exception cref="ArgumentException">The arrays do not fit together, or a value is not finite.</exception>
    public static CompressedMatrix FromRows(
        int columnCount, ReadOnlySpan<int> starts, ReadOnlySpan<int> columns, ReadOnlySpan<double> values) =>
        new(Copy(columnCount, starts, columns, values, "row", "column").Transpose());

    private static SparseMatrix Copy(
        int size, ReadOnlySpan<int> starts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values, string line,
        string across)
    {
        if (size < 0)
            throw new ArgumentException($"The number of {across}s must not be negative.");
        if (starts is not [0, ..])
            throw new ArgumentException(
                $"The starts must begin with 0, and have one entry more than there are {line}s.");
        Require.Length(indices.Length, starts[^1], $"the {across} indices");
        Require.Length(values.Length, starts[^1], "the values");
        for (int i = 0; i + 1 < starts.Length; i++)
        {
            if (starts[i + 1] < starts[i] || starts[i + 1] > indices.Length)
                throw new ArgumentException(
                    $"The starts must ascend, but {line} {i} runs from {starts[i]} to {starts[i + 1]}.");
            for (int k = starts[i]; k < starts[i + 1]; k++)
            {
                if ((uint)indices[k] >= (uint)size)
                    throw new ArgumentException(
                        $"An entry of {line} {i} is in {across} {indices[k]}, but there are {size} {across}s.");
                if (!double.IsFinite(values[k]))
                    Require.Finite(values[k], $"The entry in {line} {i} and {across} {indices[k]}");
            }
        }
        return MatrixFiller.SumDuplicates(
            new SparseMatrix(size, starts.ToArray(), indices.ToArray(), values.ToArray()));
    }
}
