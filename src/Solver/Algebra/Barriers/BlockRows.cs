using Coppice.Modeling;

namespace Coppice.Barriers;

/// <summary>
/// Each block's share of A as a dense matrix over the rows that it touches, for its update of a front.
/// </summary>
internal sealed class BlockRows
{
    /// <param name="matrix">A part's columns, each sorted.</param>
    /// <param name="first">The first column of the first block.</param>
    /// <param name="dimension">The columns in a block.</param>
    /// <param name="blocks">The number of blocks.</param>
    public BlockRows(SparseMatrix matrix, int first, int dimension, int blocks)
    {
        Start = new int[blocks + 1];
        int[] nodes = matrix.Index[matrix.Start[first]..matrix.Start[first + blocks * dimension]];
        int used = 0;
        for (int block = 0; block < blocks; block++)
        {
            int from = matrix.Start[first + block * dimension], to = matrix.Start[first + (block + 1) * dimension];
            var own = nodes.AsSpan(from - matrix.Start[first], to - from);
            own.Sort();
            int last = -1;
            foreach (int node in own)
            {
                if (node != last)
                    nodes[used++] = last = node;
            }
            Start[block + 1] = used;
            MostRows = Math.Max(MostRows, used - Start[block]);
        }

        Places = nodes[..used];
        Values = new double[checked(used * dimension)];
        for (int column = 0; column < blocks * dimension; column++)
        {
            int row = Start[column / dimension];
            for (int k = matrix.Start[first + column]; k < matrix.Start[first + column + 1]; k++)
            {
                while (Places[row] != matrix.Index[k])
                    row++;
                Values[row * dimension + column % dimension] = matrix.Value[k];
            }
        }
    }

    /// <summary>Where each block's rows start, with the end as last entry.</summary>
    public int[] Start { get; }

    /// <summary>Each row's node, ascending within a block; the factor replaces it by its place in the front.</summary>
    public int[] Places { get; }

    /// <summary>The rows, one after the other.</summary>
    public double[] Values { get; }

    public int MostRows { get; }

    public Span<int> PlacesOf(int block) => Places.AsSpan(Start[block], Start[block + 1] - Start[block]);
}
