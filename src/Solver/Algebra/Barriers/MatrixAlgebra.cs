using Coppice.Kernels;
using Coppice.Modeling;

namespace Coppice.Barriers;

/// <summary>
/// The algebra of small symmetric matrices, stored as <see cref="SetKind.Semidefinite"/> says, with
/// U∘V = (U·V + V·U)/2. The scaling makes λ diagonal.
/// </summary>
/// <param name="dimension">The entries of a triangle.</param>
internal readonly struct MatrixAlgebra(int dimension) : IJordanAlgebra
{
    private readonly int _n = SmallMatrix.OrderOf(dimension);

    public double Unit => 1;

    /// <summary>
    /// With X = L·Lᵀ, Z = R·Rᵀ and the singular values Rᵀ·L = U·Λ·Vᵀ, the scaling is M ↦ W·M·Wᵀ for W = L·V·Λ^(−1/2),
    /// whose inverse is Λ^(−1/2)·Uᵀ·Rᵀ. Near the path all singular values are alike, so squaring them loses nothing.
    /// </summary>
    public void Scale(
        ReadOnlySpan<double> x, ReadOnlySpan<double> z, Span<double> factor, Span<double> inverse, Span<double> lambda)
    {
        int n = _n;
        Span<double> l = stackalloc double[n * n], r = stackalloc double[n * n], b = stackalloc double[n * n];
        Span<double> v = stackalloc double[n * n], work = stackalloc double[n * n], squares = stackalloc double[n];
        Cholesky(x, l);
        Cholesky(z, r);
        Product(r, l, b, transposeFirst: true);
        Product(b, b, work, transposeFirst: true);
        SmallMatrix.Eigen(work, n, squares, v);

        work.Clear();
        for (int j = 0; j < n; j++)
        {
            work[j * n + j] = Math.Sqrt(Math.Max(squares[j], 1e-300));
            for (int i = 0; i < n; i++)
                v[i * n + j] /= Math.Sqrt(work[j * n + j]);
        }
        SmallMatrix.Pack(work, n, lambda);
        Span<double> w = stackalloc double[n * n];
        Product(l, v, w);
        Congruence(w, factor);

        // W⁻¹ = Λ⁻¹·Wᵀ·Z, with Z·W formed as R·(B·V) to keep its small entries accurate.
        Product(b, v, w);
        Product(r, w, l);
        for (int i = 0; i < n * n; i++)
            w[i] = l[i % n * n + i / n] / work[i / n * (n + 1)];
        Congruence(w, inverse);
    }

    public void Multiply(ReadOnlySpan<double> u, ReadOnlySpan<double> v, Span<double> result)
    {
        Span<double> first = stackalloc double[_n * _n], second = stackalloc double[_n * _n];
        Span<double> product = stackalloc double[_n * _n];
        SmallMatrix.Unpack(u, _n, first);
        SmallMatrix.Unpack(v, _n, second);
        Product(first, second, product);
        for (int i = 0; i < first.Length; i++)
            first[i] = 0.5 * (product[i] + product[i % _n * _n + i / _n]);
        SmallMatrix.Pack(first, _n, result);
    }

    public void Divide(ReadOnlySpan<double> lambda, ReadOnlySpan<double> v, Span<double> result)
    {
        for (int j = 0, k = 0; j < _n; j++)
        {
            for (int i = j; i < _n; i++, k++)
                result[k] = 2 * v[k] / (lambda[Diagonal(i)] + lambda[Diagonal(j)]);
        }
    }

    public void AddIdentity(Span<double> v, double multiple)
    {
        for (int j = 0; j < _n; j++)
            v[Diagonal(j)] += multiple;
    }

    public void Push(Span<double> v, in Aim aim)
    {
        Span<double> matrix = stackalloc double[_n * _n], vectors = stackalloc double[_n * _n], values =
            stackalloc double[_n];
        SmallMatrix.Unpack(v, _n, matrix);
        SmallMatrix.Eigen(matrix, _n, values, vectors);
        matrix.Clear();
        for (int k = 0; k < _n; k++)
        {
            for (int i = 0; i < matrix.Length; i++)
                matrix[i] += aim.Push(values[k]) * vectors[i / _n * _n + k] * vectors[i % _n * _n + k];
        }
        SmallMatrix.Pack(matrix, _n, v);
    }

    /// <summary>Finding the boundary would take a factorisation, so the scaling lifts its pivots instead.</summary>
    public void Retreat(Span<double> v)
    {
    }

    private int Diagonal(int j) => j * (2 * _n - j + 1) / 2;

    private void Cholesky(ReadOnlySpan<double> packed, Span<double> l)
    {
        SmallMatrix.Unpack(packed, _n, l);
        for (int j = 0, n = _n; j < n; j++)
        {
            Span<double> row = l.Slice(j * n, j);
            double pivot = Math.Sqrt(Math.Max(l[j * n + j] - Small.Dot(row, row), 1e-16 * l[j * n + j]));
            l[j * n + j] = pivot;
            for (int i = j + 1; i < n; i++)
                (l[i * n + j], l[j * n + i]) = ((l[i * n + j] - Small.Dot(row, l[(i * n)..])) / pivot, 0);
        }
    }

    private void Product(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result, bool transposeFirst =
        false)
    {
        result.Clear();
        for (int i = 0, n = _n; i < n; i++)
        {
            for (int k = 0; k < n; k++)
                Small.Combine(1, result.Slice(i * n, n), a[transposeFirst ? k * n + i : i * n + k], b[(k * n)..],
                    result.Slice(i * n, n));
        }
    }

    /// <summary>The matrix of M ↦ W·M·Wᵀ on packed triangles.</summary>
    private void Congruence(ReadOnlySpan<double> w, Span<double> result)
    {
        int n = _n, place = 0;
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                for (int l = 0; l < n; l++)
                {
                    for (int k = l; k < n; k++)
                    {
                        double weight = (i == j ? SmallMatrix.RootHalf : 1) * (k == l ? SmallMatrix.RootHalf : 1);
                        result[place++] = weight * (w[i * n + k] * w[j * n + l] + w[i * n + l] * w[j * n + k]);
                    }
                }
            }
        }
    }
}
