using Coppice.Modeling;

namespace Coppice.Formats;

/// <summary>Tidies a matrix that a reader still owns.</summary>
internal static class Compaction
{
    /// <summary>Removes the zeros in place. The argument cannot be used afterwards.</summary>
    public static SparseMatrix DropZeros(SparseMatrix matrix)
    {
        (_, int[] start, int[] index, double[] value) = matrix;
        int kept = 0;
        for (int column = 0, k = 0; column < matrix.Columns; start[++column] = kept)
        {
            for (; k < start[column + 1]; k++)
            {
                if (value[k] != 0)
                    (index[kept], value[kept++]) = (index[k], value[k]);
            }
        }
        return kept == index.Length ? matrix : matrix with { Index = index[..kept], Value = value[..kept] };
    }
}
