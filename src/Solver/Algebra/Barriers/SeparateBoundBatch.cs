using System.Runtime.CompilerServices;
using Coppice.Factorization;
using Coppice.Standard;

namespace Coppice.Barriers;

/// <summary>
/// Bounds a·x + b·k + w = u, eliminated before their columns x. Their slacks w and multipliers v follow those of the
/// boxed columns. Each pass adds to what the column's own batch has left, so it must come after that.
/// </summary>
/// <remarks>
/// With g = v/w, each adds g·(a·dx + b·dk)² to the Newton model. Its sum with the column's own H·dx² is kept as
/// (dx + m·dk)²/θ + s·dk², and updating that form takes no difference of large numbers, however tight the bound is.
/// </remarks>
internal sealed unsafe class SeparateBoundBatch : BlockBatch
{
    private readonly int _columns;

    /// <summary>By bound. One without a capacity has the node and the link −1.</summary>
    private readonly (int Column, int Node, int Link, double A, double B)[] _bounds;

    /// <summary>1/w by bound, and m/θ by link.</summary>
    private readonly double[] _inverseSlacks, _couplings;

    /// <param name="first">The place of the first slack.</param>
    /// <param name="bounds">The bounds, by column, and those without a capacity first.</param>
    /// <param name="columns">The number of the part's columns.</param>
    public SeparateBoundBatch(int first, SeparateBound[] bounds, int columns) : base(first, bounds.Length)
    {
        List<CapacityLink> links = [];
        _bounds = new (int, int, int, double, double)[bounds.Length];
        for (int k = 0; k < bounds.Length; k++)
        {
            var (column, node, a, b, _) = bounds[k];
            if (node >= 0 && (links.Count == 0 || links[^1].Column != column))
                links.Add(new CapacityLink(column, node));
            _bounds[k] = (column, node, node < 0 ? -1 : links.Count - 1, a, b);
        }
        (_columns, Links) = (columns, [.. links]);
        (_inverseSlacks, _couplings) = (new double[bounds.Length], new double[links.Count]);
    }

    public CapacityLink[] Links { get; }

    public override double Degree => _bounds.Length;

    public override void Shift(Point point, double primal, double dual)
    {
        for (int k = First; k < End; k++)
            (point.W[k], point.V[k]) = (point.W[k] + primal, point.V[k] + dual);
    }

    public override void Survey(Point point, ref Tally tally)
    {
        for (int k = First; k < End; k++)
            tally.Survey(point.W[k], point.V[k]);
    }

    /// <summary>The products of W and V are summed over the whole part.</summary>
    public override void Evaluate(Point point, ref Tally tally)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Scale(Point point, in Regularisation regularisation, double[] weights)
    {
        var forms = weights.AsSpan(CapacityLink.FirstWeight(_columns, 0));
        forms.Clear();
        Array.Clear(_couplings);
        for (int k = 0; k < _bounds.Length; k++)
        {
            var (column, _, link, a, b) = _bounds[k];
            double g = point.V[First + k] * (_inverseSlacks[k] = 1 / point.W[First + k]);
            double shrinking = 1 / (1 + g * a * a * weights[column]), theta = weights[column] *= shrinking;
            if (link < 0)
                continue;
            double skew = b - a * forms[2 * link];
            _couplings[link] += g * a * b;
            forms[2 * link] += g * a * skew * theta;
            forms[2 * link + 1] += g * skew * skew * shrinking;
        }
    }

    /// <summary>Also adds the capacities' shares of the right-hand side to their nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Condense(in Aim aim, Point point, Residual residual, double[] weights, Point last, Point next)
    {
        var (kind, share, products, level, growth) = (aim.Kind, aim.PrimalShare, aim.Products, aim.Level, aim.Growth);
        fixed (double* ws = &point.W[First], vs = &point.V[First], dws = &last.W[First], dvs = &last.V[First])
        fixed (double* owing = &residual.Upper[First], nextW = &next.W[First], nextV = &next.V[First])
        fixed (double* inverses = _inverseSlacks, theta = weights, h = next.X, nodes = next.Y)
        {
            for (int k = 0; k < _bounds.Length; k++)
            {
                var (column, node, _, a, b) = _bounds[k];
                double w = ws[k], v = vs[k], dw = dws[k], dv = dvs[k], owed = share * owing[k];
                double target = kind == AimKind.Affine ? products * v
                    : kind == AimKind.Corrector
                        ? products * v + (level - (dw + growth * w) * (dv + growth * v)) * inverses[k]
                    : dv + (v * dw + aim.Push((w + aim.PrimalStep * dw) * (v + aim.DualStep * dv))) * inverses[k];
                double pull = target - v * owed * inverses[k];
                (nextW[k], nextV[k]) = (owed, target);
                h[column] += theta[column] * a * pull;
                if (node >= 0)
                    nodes[node] += b * pull;
            }
            for (int link = 0; link < Links.Length; link++)
                nodes[Links[link].Node] -= _couplings[link] * h[Links[link].Column];
        }
    }

    /// <summary>Takes the capacities' changes out of Aᵀdy, before any batch expands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow(Point next, double[] image)
    {
        for (int link = 0; link < Links.Length; link++)
            image[Links[link].Column] -= _couplings[link] * next.Y[Links[link].Node];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(Point point, double[] weights, double[] image, Point next)
    {
        fixed (double* v = &point.V[First], dw = &next.W[First], dv = &next.V[First], inverses = _inverseSlacks)
        fixed (double* dx = next.X, nodes = next.Y)
        {
            for (int k = 0; k < _bounds.Length; k++)
            {
                var (column, node, _, a, b) = _bounds[k];
                double change = dw[k] -= a * dx[column] + (node < 0 ? 0 : b * nodes[node]);
                dv[k] -= v[k] * change * inverses[k];
            }
        }
    }

    public override void Measure(Point point, Point direction, ref Tally tally)
    {
        var pairs = First..End;
        tally.Measure(
            point.W.AsSpan(pairs), point.V.AsSpan(pairs), direction.W.AsSpan(pairs), direction.V.AsSpan(pairs));
    }

    /// <summary>
    /// Subtracts a·v and b·v from the left-hand sides of the dual equations, by column and by node, and writes a·x +
    /// b·k + w for each bound.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(Point point, Span<double> byColumn, Span<double> byNode, Span<double> byBound)
    {
        fixed (double* ws = point.W, vs = point.V, x = point.X, y = point.Y, columns = byColumn, nodes = byNode)
        {
            for (int k = 0; k < _bounds.Length; k++)
            {
                var (column, node, _, a, b) = _bounds[k];
                double v = vs[First + k];
                columns[column] -= a * v;
                byBound[k] = ws[First + k] + (a * x[column] + (node < 0 ? 0 : b * y[node]));
                if (node >= 0)
                    nodes[node] -= b * v;
            }
        }
    }
}
