using Coppice.Modeling;

namespace Coppice.Standard;

/// <summary>
/// The size that a problem's scaled columns can be expected to have, judged from its bounds and sides.
/// </summary>
/// <remarks>
/// Limits are measured from the point of the column bounds that is nearest to zero. A side that this point violates
/// forces the columns to have some size. Any other limit only permits one, and may be a stand-in for infinity.
/// </remarks>
/// <param name="Typical">The usual size, as a power of two.</param>
/// <param name="Far">A limit that permits more than this says nothing about the size, though it may yet bind.</param>
internal readonly record struct PrimalScale(double Typical, double Far)
{
    /// <summary>A limit is far at this multiple of the usual ones.</summary>
    private const double FarRatio = 1024;

    /// <summary>The limits below this quantile are taken to be real, even where most are stand-ins.</summary>
    private const double RealShare = 0.25;

    /// <summary>
    /// From about this size on, in the user's units, a round limit is as likely to be a stand-in as not.
    /// </summary>
    private const double StandIn = 9e5;

    /// <summary>A limit is round if it is this near to having two digits, as 999,999 is.</summary>
    private const double Roundness = 1e-3;

    /// <param name="problem">The problem.</param>
    /// <param name="activities">The rows' values at the point nearest to zero.</param>
    /// <param name="rowScale">The factors of the rows.</param>
    /// <param name="columnScale">The factors of the columns.</param>
    public static PrimalScale Of(Problem problem, double[] activities, double[] rowScale, double[] columnScale)
    {
        Magnitudes forcing = new(), modest = new(), all = new();
        for (int row = 0; row < problem.Rows; row++)
        {
            double below = problem.RowLower[row] - activities[row], above = activities[row] - problem.RowUpper[row];
            forcing.Add(rowScale[row] * Math.Max(0, Math.Max(below, above)));
            Add(problem.RowLower[row], below, rowScale[row]);
            Add(problem.RowUpper[row], below == -above ? 0 : above, rowScale[row]);
        }
        for (int j = 0; j < problem.Columns; j++)
        {
            double lower = problem.ColumnLower[j], upper = problem.ColumnUpper[j], at = Math.Clamp(0, lower, upper);
            Add(lower, at - lower, 1 / columnScale[j]);
            Add(upper, upper - at, 1 / columnScale[j]);
        }

        // With nothing else to go by, a linear problem's optimum lies on its large limits. A curved one's need not.
        double usual = Math.Max(forcing.Quantile(0.5), modest.Quantile(RealShare));
        usual = usual > 0 ? usual : problem.IsLinear ? all.Quantile(RealShare) : 1;
        double typical = all.Typical(Math.Max(FarRatio * usual, forcing.Ceiling));
        return new PrimalScale(typical, Math.Max(FarRatio * typical, forcing.Ceiling));

        void Add(double limit, double distance, double scale)
        {
            all.Add(scale * distance);
            modest.Add(IsStandIn(Math.Abs(limit)) ? 0 : scale * distance);
        }
    }

    private static bool IsStandIn(double size)
    {
        if (size is < StandIn or double.PositiveInfinity)
            return false;
        double digits = size / Math.Pow(10, Math.Floor(Math.Log10(size)) - 1);
        return Math.Abs(digits - Math.Round(digits)) <= Roundness;
    }
}
