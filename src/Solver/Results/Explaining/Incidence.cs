using Coppice.Modeling;
using Coppice.Ordering;

namespace Coppice.Explaining;

/// <summary>
/// A problem as a graph: its rows, then its columns, then its blocks. A column is joined to its rows, to its block and
/// to the columns that Q multiplies it with.
/// </summary>
internal static class Incidence
{
    public static Graph Of(Problem problem)
    {
        int rows = problem.Rows, firstBlock = rows + problem.Columns;
        int[] blockOf = problem.Blocks.BlockOf(problem.Columns);
        SparseMatrix byRows = problem.Matrix.Transpose();
        List<int> start = [0], adjacent = [];
        for (int row = 0; row < rows; row++, start.Add(adjacent.Count))
            AddColumns(byRows.RowsOf(row));
        for (int column = 0; column < problem.Columns; column++, start.Add(adjacent.Count))
        {
            adjacent.AddRange(problem.Matrix.RowsOf(column));
            AddColumns(problem.Quadratic is { } q ? q.RowsOf(column) : [], except: column);
            if (blockOf[column] >= 0)
                adjacent.Add(firstBlock + blockOf[column]);
        }
        for (int block = 0; block < problem.Blocks.Count; block++, start.Add(adjacent.Count))
            AddColumns(problem.Blocks[block]);
        return new Graph(start.Count - 1, [.. start], [.. adjacent]);

        void AddColumns(ReadOnlySpan<int> columns, int except = -1)
        {
            foreach (int column in columns)
            {
                if (column != except)
                    adjacent.Add(rows + column);
            }
        }
    }

    /// <summary>
    /// The problem with the rows and columns of some vertices emptied, so that all keep their numbers.
    /// </summary>
    public static Problem Without(Problem problem, IEnumerable<int> vertices)
    {
        bool[] gone = new bool[problem.Rows + problem.Columns];
        foreach (int vertex in vertices)
            gone[vertex] = true;
        return problem with
        {
            Matrix = Filter(problem.Matrix, 0),
            Quadratic = problem.Quadratic is { } q ? Filter(q, problem.Rows) : null,
        };

        SparseMatrix Filter(SparseMatrix matrix, int firstVertex)
        {
            int[] start = new int[matrix.Columns + 1], index = new int[matrix.Count];
            double[] value = new double[matrix.Count];
            for (int j = 0, used = 0; j < matrix.Columns; start[++j] = used)
            {
                for (int k = matrix.Start[j]; k < matrix.Start[j + 1] && !gone[problem.Rows + j]; k++)
                {
                    if (!gone[firstVertex + matrix.Index[k]])
                        (index[used], value[used++]) = (matrix.Index[k], matrix.Value[k]);
                }
            }
            return new SparseMatrix(matrix.Rows, start, index, value);
        }
    }
}
