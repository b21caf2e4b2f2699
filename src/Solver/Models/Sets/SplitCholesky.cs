namespace Coppice.Modeling;

/// <summary>
/// The inverse Cholesky factor of H = BᵀB + R, where B's rows may be so large that they would round R away, and R
/// need not be definite. To eliminate a variable, rotations leave it in only one row of B, say as (β, b), with
/// R = [ρ, rᵀ; r, R′]. That row's share of the Schur complement is
/// (ρ·b·bᵀ − β·(b·rᵀ + r·bᵀ) − r·rᵀ)/(β² + ρ), in which the large terms have cancelled exactly. It joins R′.
/// </summary>
internal ref struct SplitCholesky(int n, Span<double> rows, Span<double> rest, Span<double> sizes)
{
    /// <summary>A pivot is at least this share of the numbers that it is the difference of.</summary>
    private const double Floor = 4e-16;

    private const double Eliminated = -1;

    private readonly Span<double> _rest = rest;

    /// <summary>The largest magnitude that each diagonal entry of R has had, until it is eliminated.</summary>
    private readonly Span<double> _sizes = sizes;

    private Span<double> _rows = rows;

    public void Invert(scoped ReadOnlySpan<double> weights, scoped Span<double> factor)
    {
        ApplyWeights(weights);
        factor[..(n * n)].Clear();
        for (int i = 0; i < n; i++)
            (factor[i * n + i], _sizes[i]) = (1, Math.Abs(_rest[i * n + i]));
        Span<double> none = stackalloc double[n];
        none.Clear();
        for (int step = 0; step < n; step++)
        {
            int pivot = ChoosePivot();
            bool hasRow = GatherIntoFirstRow(pivot);
            Eliminate(pivot, hasRow ? _rows[..n] : none, factor);
            _rows = _rows[(hasRow ? n : 0)..];
        }
    }

    /// <summary>Scales each row by the root of its weight. One with a negative weight moves into R.</summary>
    private readonly void ApplyWeights(scoped ReadOnlySpan<double> weights)
    {
        for (int k = 0; k < weights.Length; k++)
        {
            var row = _rows.Slice(k * n, n);
            for (int i = 0; i < n && weights[k] < 0; i++)
            {
                for (int j = 0; j < n; j++)
                    _rest[i * n + j] += weights[k] * (row[i] * row[j]);
            }
            double root = Math.Sqrt(Math.Max(weights[k], 0));
            for (int i = 0; i < n; i++)
                row[i] *= root;
        }
    }

    /// <summary>The least |ρ|/β² keeps ρ·b·bᵀ/β² within R's own diagonal, whatever the variables' units.</summary>
    private readonly int ChoosePivot()
    {
        int best = -1;
        double bestShare = 0, bestDiagonal = 0;
        for (int j = 0; j < n; j++)
        {
            if (_sizes[j] == Eliminated)
                continue;
            double squares = 0;
            for (int k = j; k < _rows.Length; k += n)
                squares += _rows[k] * _rows[k];
            double share = squares > 0 ? _sizes[j] / squares : double.PositiveInfinity;
            double diagonal = squares + _rest[j * n + j];
            if (best < 0 || share < bestShare || (share == bestShare && diagonal > bestDiagonal))
                (best, bestShare, bestDiagonal) = (j, share, diagonal);
        }
        return best;
    }

    /// <summary>Rotates a column of B into its first row, and says whether there was anything in it.</summary>
    private readonly bool GatherIntoFirstRow(int pivot)
    {
        for (int start = n; start < _rows.Length; start += n)
        {
            double kept = _rows[pivot], removed = _rows[start + pivot];
            if (removed == 0)
                continue;
            double length = Math.Sqrt(kept * kept + removed * removed);
            length = double.IsNormal(length) ? length : double.Hypot(kept, removed);
            double cos = kept / length, sin = removed / length;
            for (int j = 0; j < n; j++)
            {
                double first = _rows[j], other = _rows[start + j];
                (_rows[j], _rows[start + j]) = (cos * first + sin * other, cos * other - sin * first);
            }
            _rows[start + pivot] = 0;
        }
        return !_rows.IsEmpty && _rows[pivot] != 0;
    }

    /// <summary>Takes the Schur complement, and makes the factor's other columns H-orthogonal to the pivot's.</summary>
    private readonly void Eliminate(int pivot, scoped ReadOnlySpan<double> b, scoped Span<double> factor)
    {
        var r = _rest.Slice(pivot * n, n);
        double beta = b[pivot], rho = r[pivot], inverse = 1 / Math.Max(beta * beta + rho, Floor * _sizes[pivot]);
        _sizes[pivot] = Eliminated;
        for (int i = 0; i < n; i++)
        {
            if (_sizes[i] == Eliminated)
                continue;
            double multiplier = (beta * b[i] + r[i]) * inverse, kept = (rho * b[i] - beta * r[i]) * inverse;
            for (int j = 0; j < n; j++)
            {
                _rest[i * n + j] += kept * b[j] - multiplier * r[j];
                factor[j * n + i] -= multiplier * factor[j * n + pivot];
            }
            _sizes[i] = Math.Max(_sizes[i], Math.Max(Math.Abs(kept * b[i]), Math.Abs(multiplier * r[i])));
        }
        double scale = Math.Sqrt(inverse);
        for (int j = 0; j < n; j++)
            factor[j * n + pivot] *= scale;
    }
}
