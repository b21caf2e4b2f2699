using Coppice.Kernels;
using Coppice.Modeling;

namespace Coppice.Checking;

/// <summary>Measures a primal-dual point against the optimality conditions of the original problem.</summary>
/// <remarks>
/// A row's violation is measured against its size: its bound, or its largest term a·x, though no more than the largest
/// bound of the problem, so that a point cannot pass by running off to infinity. Each column's dual violation is
/// measured in the same way, with costs for bounds.
/// </remarks>
internal sealed class Optimality(Problem problem, double[] x, double[] y)
{
    /// <summary>
    /// A multiplier on a bound this many times farther than the value is no multiplier, but an error.
    /// </summary>
    private const double Remote = 1e6;

    /// <summary>If no cost is as large as this, <see cref="Unit"/> shrinks in proportion.</summary>
    private const double TinyCost = 1e-3;

    private readonly double[] _activities = new double[problem.Rows], _reducedCosts = new double[problem.Columns];
    private readonly double[] _blockSizes = new double[problem.Blocks.Count];
    private double _objective = problem.Offset, _dualObjective = problem.Offset;
    private double _primal, _dual, _slackness, _terms, _largestBound, _largestCost;

    /// <summary>
    /// What the gap and the blocks' dual violations are measured in. Were it one where all costs are tiny, zero
    /// multipliers would pass at any point, however far the sets reach.
    /// </summary>
    private double Unit => problem.Blocks.Count > 0 && problem.Quadratic is null && _largestCost > 0
        ? Math.Min(1, _largestCost / TinyCost)
        : 1;

    /// <summary>Moves x into its bounds and y to its allowed signs, in place, and then measures them.</summary>
    public static Answer Assess(Problem problem, double[] x, double[] y, double tolerance)
    {
        for (int j = 0; j < x.Length; j++)
            x[j] = Math.Clamp(x[j], problem.ColumnLower[j], problem.ColumnUpper[j]);
        var check = new Optimality(problem, x, y);
        check.MeasureRows();
        check.MeasureColumns();
        check.MeasureBlocks(tolerance);
        var answer = check.Result();
        return answer.Error <= tolerance ? answer with { Status = SolveStatus.Optimal } : answer;
    }

    private void MeasureRows()
    {
        var (rows, start, index, value) = problem.Matrix;
        double[] activities = _activities, largest = new double[rows];
        for (int j = 0; j < x.Length; j++)
        {
            for (int k = start[j]; k < start[j + 1]; k++)
            {
                double term = value[k] * x[j];
                activities[index[k]] += term;
                largest[index[k]] = double.MaxNative(largest[index[k]], Math.Abs(term));
            }
        }

        // Only bounds that the point comes near say anything about the problem's size.
        _largestBound = Math.Max(
            LargestNear(problem.RowLower, problem.RowUpper, activities),
            LargestNear(problem.ColumnLower, problem.ColumnUpper, x));
        for (int i = 0; i < rows; i++)
        {
            double nearest = Math.Clamp(activities[i], problem.RowLower[i], problem.RowUpper[i]);
            _primal =
                Math.Max(_primal, Relative(Math.Abs(activities[i] - nearest), nearest, largest[i], _largestBound));
            if (!TryPrice(y[i], activities[i], problem.RowLower[i], problem.RowUpper[i]))
                y[i] = 0;
        }
    }

    private void MeasureColumns()
    {
        var (_, start, index, value) = problem.Matrix;
        double[]? bend = problem.Quadratic?.Multiply(x);
        int[]? blockOf = problem.Blocks.Count > 0 ? problem.Blocks.BlockOf(x.Length) : null;
        _largestCost = Math.Max(Largest(problem.Cost), Largest(bend));
        for (int j = 0; j < x.Length; j++)
        {
            double cost = problem.Cost[j], curved = bend?[j] ?? 0, reduced = cost + curved, largest = Math.Abs(curved);
            for (int k = start[j]; k < start[j + 1]; k++)
            {
                double term = value[k] * y[index[k]];
                (reduced, largest) = (reduced - term, double.MaxNative(largest, Math.Abs(term)));
            }
            _reducedCosts[j] = reduced;
            _objective += (cost + 0.5 * curved) * x[j];
            _dualObjective -= 0.5 * curved * x[j];
            _terms += (Math.Abs(cost) + largest) * Math.Abs(x[j]);
            if (blockOf?[j] >= 0)
                _blockSizes[blockOf[j]] = Math.Max(_blockSizes[blockOf[j]], Math.Max(Math.Abs(cost), largest));
            else if (!TryPrice(reduced, x[j], problem.ColumnLower[j], problem.ColumnUpper[j]))
                _dual = Math.Max(_dual, Relative(Math.Abs(reduced), cost, largest, _largestCost));
        }
    }

    private void MeasureBlocks(double tolerance)
    {
        var blocks = problem.Blocks;
        double[] values = [], multipliers = [];
        for (int b = 0; b < blocks.Count; b++)
        {
            var own = blocks.Gather(b, x, ref values);
            var z = blocks.Gather(b, _reducedCosts, ref multipliers);
            var support = SetChecks.SupportOf(blocks.Sets[b], own, z, negligible: 0.5 * tolerance * Unit);
            _primal =
                Math.Max(_primal, Relative(SetChecks.Violation(blocks.Sets[b], own), 0, Largest(own), _largestBound));
            _dual = Math.Max(_dual, Relative(support.Violation, 0, _blockSizes[b], _largestCost) / Unit);
            _dualObjective += support.Value;
            _slackness += Math.Abs(Small.Dot(own, z) - support.Value);
        }
    }

    /// <summary>
    /// Counts a multiplier in the dual objective, unless the bound that its sign asks for is missing.
    /// </summary>
    private bool TryPrice(double multiplier, double value, double lower, double upper)
    {
        double bound = multiplier > 0 ? lower : upper;
        if (Math.Abs(bound) > Remote * (1 + Math.Abs(value)))
            return false;
        _dualObjective += multiplier * bound;
        _slackness += Math.Abs(multiplier * (value - bound));
        return true;
    }

    private Answer Result()
    {
        // Violations can cancel against slack in the difference of the objectives, but not in the sum of magnitudes.
        // Where the terms dwarf the objective, their rounding excuses the gap, though by a factor of ten at most.
        double gap = Math.Max(Math.Abs(_objective - _dualObjective), 0.1 * _slackness);
        return new Answer(SolveStatus.Inaccurate)
        {
            X = x,
            Y = y,
            Activities = _activities,
            ReducedCosts = _reducedCosts,
            Objective = _objective,
            DualObjective = _dualObjective,
            PrimalResidual = _primal,
            DualResidual = _dual,
            Gap = Math.Max(gap - 1e-15 * _terms, 0.1 * gap) / Math.Max(Unit, Math.Abs(_objective)),
        };
    }

    /// <summary>
    /// Size counts in full only up to a hundred, and beyond that by a hundred-thousandth. Otherwise a row between
    /// timestamps could miss by seconds, and a small cost beside penalties could be ignored.
    /// </summary>
    private static double Relative(double violation, double own, double largestTerm, double cap)
    {
        double size = double.MaxNative(Math.Abs(own), double.MinNative(largestTerm, cap));
        return violation / (1 + double.MinNative(size, 100) + 1e-5 * size);
    }

    private static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
            largest = double.MaxNative(largest, Math.Abs(value));
        return largest;
    }

    private static double LargestNear(double[] lower, double[] upper, double[] values)
    {
        double largest = 0;
        for (int k = 0; k < values.Length; k++)
        {
            double nearest = Math.Abs(values[k] - lower[k] < upper[k] - values[k] ? lower[k] : upper[k]);
            if (nearest <= 2 * Math.Abs(values[k]))
                largest = double.MaxNative(largest, nearest);
        }
        return largest;
    }
}
