namespace Coppice.Tests.Solving.Awkward;

/// <summary>What is true of a model in exact arithmetic.</summary>
/// <param name="Status">Optimal, infeasible or unbounded.</param>
/// <param name="Objective">The optimum; +∞ if the model is infeasible, and −∞ if it is unbounded.</param>
/// <param name="X">An optimal point, or else the last that the method visited.</param>
internal sealed record ExactAnswer(SolveStatus Status, double Objective, double[] X);

/// <summary>
/// A tableau simplex in rational arithmetic, on A·x − s = 0 with bounds on x and s. It has no tolerances, and shares
/// nothing with the solver. Until its point is feasible, it minimises the sum of the violations.
/// </summary>
internal sealed class ExactSimplex
{
    /// <summary>After this many steps of length zero, Bland's rule takes over, which cannot cycle.</summary>
    private const int Patience = 20;

    private readonly DenseLp _lp;
    private readonly Rational[][] _tableau;
    private readonly Rational[] _reducedCosts, _value;
    private readonly Rational?[] _lower, _upper;
    private readonly int[] _basis;
    private int _stalls;

    private ExactSimplex(DenseLp lp, double[] start)
    {
        Limits[] limits = [.. lp.Bounds, .. lp.Sides];
        Rational[] x = [.. lp.Bounds.Zip(start, (bounds, at) => (Rational)Math.Clamp(at, bounds.Lower, bounds.Upper))];
        _lp = lp;
        _lower = [.. limits.Select(limit => Finite(limit.Lower))];
        _upper = [.. limits.Select(limit => Finite(limit.Upper))];
        _value = [.. x, .. lp.Matrix.Select(row => Rational.Dot(row, x))];
        _basis = [.. Enumerable.Range(lp.Columns, lp.Rows)];
        _reducedCosts = [.. lp.Cost, .. new Rational[lp.Rows]];
        _tableau = [.. lp.Matrix.Select(row => (Rational[])[.. row.Select(a => -a), .. new Rational[lp.Rows]])];
        for (int i = 0; i < lp.Rows; i++)
            _tableau[i][_basis[i]] = 1;

        static Rational? Finite(double limit) => double.IsFinite(limit) ? (Rational)limit : (Rational?)null;
    }

    /// <param name="lp">A model whose limits do not cross.</param>
    /// <param name="start">Where to begin, which only saves steps. By default, as near to zero as bounds allow.</param>
    public static ExactAnswer Solve(DenseLp lp, double[]? start = null)
    {
        var simplex = new ExactSimplex(lp, start ?? new double[lp.Columns]);
        SolveStatus status = simplex.Run();
        Rational[] x = simplex._value[..lp.Columns];
        double objective = status switch
        {
            SolveStatus.Optimal => Rational.Dot(lp.Cost, x).ToDouble(),
            SolveStatus.Infeasible => double.PositiveInfinity,
            _ => double.NegativeInfinity,
        };
        return new ExactAnswer(status, objective, [.. x.Select(value => value.ToDouble())]);
    }

    private SolveStatus Run()
    {
        while (true)
        {
            bool feasible = Array.TrueForAll(_basis, j => Violation(j) == 0);
            Rational[] slopes = feasible ? _reducedCosts : ViolationSlopes();
            int[] descents = [.. Enumerable.Range(0, _value.Length).Where(j => slopes[j].Sign != 0
                && _value[j] != (slopes[j].Sign < 0 ? _upper[j] : _lower[j]))];
            if (descents.Length == 0)
                return feasible ? SolveStatus.Optimal : SolveStatus.Infeasible;
            int entering = _stalls < Patience ? descents.MaxBy(j => Math.Abs(slopes[j].ToDouble())) : descents[0];
            if (!Move(entering, -slopes[entering].Sign))
                return SolveStatus.Unbounded;
        }
    }

    private int Violation(int j) => _value[j] < _lower[j] ? -1 : _value[j] > _upper[j] ? 1 : 0;

    /// <summary>How the sum of the violations changes with each variable outside the basis.</summary>
    private Rational[] ViolationSlopes()
    {
        var slopes = new Rational[_value.Length];
        for (int i = 0; i < _lp.Rows; i++)
            Subtract(slopes, Violation(_basis[i]), _tableau[i]);
        Array.ForEach(_basis, j => slopes[j] = default);
        return slopes;
    }

    /// <summary>Moves a variable until it or one in the basis meets a limit. False if none ever does.</summary>
    private bool Move(int entering, int sense)
    {
        var direction = new Rational[_value.Length];
        direction[entering] = sense;
        for (int i = 0; i < _lp.Rows; i++)
            direction[_basis[i]] = -_tableau[i][entering] * direction[entering];

        (int leaving, Rational step) = (-1, default);
        for (int j = 0; j < _value.Length; j++)
        {
            if (direction[j].Sign == 0 || direction[j].Sign == Violation(j)
                || ((direction[j].Sign > 0) == (Violation(j) == 0) ? _upper[j] : _lower[j]) is not { } limit)
            {
                continue;
            }
            Rational distance = (limit - _value[j]) / direction[j];
            if (leaving < 0 || distance < step)
                (leaving, step) = (j, distance);
        }
        if (leaving < 0)
            return false;
        _stalls = step.Sign == 0 ? _stalls + 1 : 0;
        Subtract(_value, -step, direction);
        if (leaving != entering)
            Pivot(Array.IndexOf(_basis, leaving), entering);
        return true;
    }

    private void Pivot(int row, int entering)
    {
        Rational inverse = 1 / _tableau[row][entering];
        Rational[] scaled = _tableau[row] = Array.ConvertAll(_tableau[row], entry => entry * inverse);
        foreach (Rational[] other in _tableau.Append(_reducedCosts).Where(other => other != scaled))
            Subtract(other, other[entering], scaled);
        _basis[row] = entering;
    }

    private static void Subtract(Rational[] target, Rational multiple, Rational[] source)
    {
        for (int j = 0; multiple.Sign != 0 && j < target.Length; j++)
        {
            if (source[j].Sign != 0)
                target[j] -= multiple * source[j];
        }
    }
}
