using Coppice.Modeling;
using Coppice.Ordering;
using Coppice.Standard;

namespace Coppice.Solving;

/// <summary>
/// Splits each dense column into copies that are chained by equations, for a method that can keep no column as a node.
/// </summary>
/// <remarks>
/// A copy takes a few entries that are neighbours in a postorder of the tree that the other columns have. A subtree is
/// one run of that order, so the chain enters and leaves it once, and adds a few to the width at any length.
/// </remarks>
internal static class ColumnSplit
{
    private const int NeverDense = 32, OutlierRatio = 6, EntriesPerCopy = 3;

    public static Problem Of(Problem problem, TreeShelf? trees, Workers workers)
    {
        var matrix = problem.Matrix;
        double limit = Math.Max(NeverDense, OutlierRatio * (double)matrix.Count / Math.Max(1, matrix.Columns));
        SortedSet<int> dense = [.. Enumerable.Range(0, matrix.Columns)
            .Where(j => matrix.RowsOf(j).Length > limit
                && (trees is not null || problem.ColumnLower[j] < problem.ColumnUpper[j]))];
        dense.ExceptWith(problem.Blocks.Columns);
        if (dense.Count == 0)
            return problem;

        var extension = new Extension(problem);
        var rest = Patterns.Eliminating(extension.Build(dense));
        var dissection = new AnalysisSettings { Subtrees = 1, ShortTree = true };
        int[] nodeOfRow = trees.Analyse(rest, dissection, workers).Tree.NodeOfRow;
        var originals = new List<int>();
        foreach (int column in dense)
        {
            var pieces = Enumerable.Range(matrix.Start[column], matrix.RowsOf(column).Length)
                .OrderBy(k => nodeOfRow[matrix.Index[k]]).Chunk(EntriesPerCopy);
            int last = -1;
            foreach (int[] piece in pieces)
            {
                int copy = last < 0 ? column : extension.NewColumn();
                foreach (int k in piece.Order())
                    extension.Add(matrix.Index[k], copy, matrix.Value[k]);
                if (last >= 0)
                {
                    int link = extension.NewRow(0);
                    extension.Add(link, last, 1);
                    extension.Add(link, copy, -1);
                    originals.Add(column);
                }
                last = copy;
            }
        }

        // Bounds keep a copy's weight near that of its neighbours. They are looser, so that they take no multiplier.
        double[] Loosened(double[] bounds, double sign) =>
            [.. bounds, .. originals.Select(column => bounds[column] + sign * (1 + Math.Abs(bounds[column])))];
        return extension.Build(dense) with
        {
            ColumnLower = Loosened(problem.ColumnLower, -1),
            ColumnUpper = Loosened(problem.ColumnUpper, 1),
        };
    }
}
