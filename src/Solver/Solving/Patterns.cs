using Coppice.Modeling;
using Coppice.Ordering;
using Coppice.Standard;

namespace Coppice.Solving;

/// <summary>Describes a problem to the analysis, with one entry per column.</summary>
internal static class Patterns
{
    /// <summary>A tree that is kept must serve any bounds, so for it they give no column a role.</summary>
    public static ColumnPattern Of(Problem problem, Setup setup = default)
    {
        var roles = new ColumnRole[problem.Columns];
        for (int j = 0; j < roles.Length && setup.Trees is null; j++)
        {
            double lower = problem.ColumnLower[j], upper = problem.ColumnUpper[j];
            if (lower == upper)
                roles[j] = ColumnRole.Eliminated;
            else if (double.IsInfinity(lower) && double.IsInfinity(upper))
                roles[j] = setup.Cautious ? ColumnRole.Kept : ColumnRole.Free;
        }
        foreach (int column in problem.Blocks.Columns)
            roles[column] = ColumnRole.Eliminated;

        var (start, index) =
            problem.Blocks.Count == 0 ? (problem.Matrix.Start, problem.Matrix.Index) : JoinBlocks(problem);
        var couplings = Couple(problem.Quadratic, roles);

        // A fixed column is in no part. If it is dense, an empty node for it costs less than its clique.
        for (int j = 0; j < roles.Length; j++)
            roles[j] =
                problem.ColumnLower[j] == problem.ColumnUpper[j] && setup.Trees is null ? ColumnRole.Either : roles[j];
        return new ColumnPattern(problem.Rows, start, index, roles)
        {
            Couplings = couplings,
            Equations = setup.Trees is null ? [.. problem.RowLower.Zip(problem.RowUpper, (a, b) => a == b)] : [],
        };
    }

    /// <summary>
    /// The pattern of the rest, with each capacity kept and joined to the rows of the columns it bounds.
    /// </summary>
    public static ColumnPattern Of(VariableBounds bounds, Setup setup)
    {
        var pattern = Of(bounds.Rest, setup);
        if (bounds.Rows.Length == 0)
            return pattern;

        var bounded = new Buckets(bounds.CapacityOf, pattern.Blocks);
        int[] start = new int[pattern.Blocks + 1], seenBy = new int[pattern.Rows];
        List<int> index = new(2 * pattern.Start[^1]);
        for (int j = 0; j < pattern.Blocks; start[++j] = index.Count)
        {
            if (bounded[j].IsEmpty)
            {
                index.AddRange(pattern.RowsOf(j));
                continue;
            }
            pattern.Roles[j] = ColumnRole.Kept;
            Join(j, j);
            foreach (int column in bounded[j])
            {
                pattern.Roles[column] = ColumnRole.Eliminated;
                Join(j, column);
            }
        }
        return pattern with { Start = start, Index = [.. index] };

        void Join(int capacity, int column)
        {
            foreach (int row in pattern.RowsOf(column))
            {
                if (seenBy[row] != capacity + 1)
                    index.Add(row);
                seenBy[row] = capacity + 1;
            }
        }
    }

    /// <summary>The pattern in which no column stays as a node. Q must be diagonal.</summary>
    public static ColumnPattern Eliminating(Problem problem)
    {
        var pattern = Of(problem);
        Array.Fill(pattern.Roles, ColumnRole.Eliminated);
        return pattern;
    }

    /// <summary>Keeps the columns that Q joins to others, since their Hessian has no sparse inverse.</summary>
    private static (int, int)[] Couple(SparseMatrix? quadratic, ColumnRole[] roles)
    {
        var couplings = new List<(int, int)>();
        for (int j = 0; j < quadratic?.Columns; j++)
        {
            foreach (int i in quadratic.RowsOf(j))
            {
                if (i <= j || roles[i] == ColumnRole.Eliminated || roles[j] == ColumnRole.Eliminated)
                    continue;
                roles[i] = roles[j] = ColumnRole.Kept;
                couplings.Add((j, i));
            }
        }
        return [.. couplings];
    }

    /// <summary>A block's first column stands for it, with the rows of all. The others have none.</summary>
    private static (int[] Start, int[] Index) JoinBlocks(Problem problem)
    {
        var (matrix, blocks) = (problem.Matrix, problem.Blocks);
        int[] blockOf = blocks.BlockOf(problem.Columns), seenBy = new int[problem.Rows];
        int[] start = new int[problem.Columns + 1], index = new int[matrix.Count];
        for (int j = 0, used = 0; j < problem.Columns; start[++j] = used)
        {
            ReadOnlySpan<int> members = blockOf[j] < 0 ? [j] : blocks[blockOf[j]];
            foreach (int member in members[0] == j ? members : [])
            {
                foreach (int row in matrix.RowsOf(member))
                {
                    if (seenBy[row] != j + 1)
                        (seenBy[row], index[used++]) = (j + 1, row);
                }
            }
        }
        return (start, index);
    }
}
