using Coppice.Modeling;
using Coppice.Tests.Solving.Awkward;

namespace Coppice.Tests.Solving;

/// <summary>Hands a linear problem to the exact simplex.</summary>
internal static class Dense
{
    /// <summary>The problem without its objective's constant.</summary>
    public static DenseLp Of(Problem problem)
    {
        double[][] rows = [.. problem.RowLower.Select(_ => new double[problem.Columns])];
        for (int j = 0; j < problem.Columns; j++)
        {
            for (int k = problem.Matrix.Start[j]; k < problem.Matrix.Start[j + 1]; k++)
                rows[problem.Matrix.Index[k]][j] = problem.Matrix.Value[k];
        }
        return new DenseLp(problem.Cost, Pairs(problem.ColumnLower, problem.ColumnUpper), rows,
            Pairs(problem.RowLower, problem.RowUpper));

        static Limits[] Pairs(double[] lower, double[] upper) => [.. lower.Zip(upper, (l, u) => new Limits(l, u))];
    }
}
