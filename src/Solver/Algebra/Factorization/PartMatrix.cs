using System.Runtime.CompilerServices;
using Coppice.Modeling;

namespace Coppice.Factorization;

/// <summary>
/// Products with a part's columns. Columns of one length stand together, so short ones run through unrolled loops
/// with no index of starts and no mispredicted branch.
/// </summary>
internal sealed unsafe class PartMatrix
{
    /// <summary>Columns of this length and more share the general loop.</summary>
    public const int Long = 5;

    private readonly SparseMatrix _matrix;
    private readonly (int First, int End, int Length)[] _runs;

    /// <param name="matrix">The part's columns.</param>
    /// <param name="sorted">How many of them are sorted by length; the others share the general loop.</param>
    public PartMatrix(SparseMatrix matrix, int sorted)
    {
        _matrix = matrix;
        var runs = new List<(int, int, int)>();
        for (int first = 0, end = 0; first < matrix.Columns; first = end)
        {
            int length = LengthOf(first);
            while (end < matrix.Columns && LengthOf(end) == length)
                end++;
            runs.Add((first, end, length));
        }
        _runs = [.. runs];

        int LengthOf(int column) =>
            column >= sorted ? Long : Math.Min(matrix.Start[column + 1] - matrix.Start[column], Long);
    }

    /// <summary>nodes += A·columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyAdd(double[] columns, Span<double> nodes)
    {
        fixed (int* start = _matrix.Start, index = _matrix.Index)
        fixed (double* value = _matrix.Value, x = columns, y = nodes)
        {
            Cache.Fetch(y, _matrix.Rows);
            foreach (var (first, end, length) in _runs)
            {
                int* i = index + start[first];
                double* a = value + start[first];
                nint j = first;
                switch (length)
                {
                    case 1:
                        for (; j < end; j++, i++, a++)
                            y[*i] += *a * x[j];
                        break;
                    case 2:
                        for (; j < end; j++, i += 2, a += 2)
                        {
                            double xj = x[j];
                            y[i[0]] += a[0] * xj;
                            y[i[1]] += a[1] * xj;
                        }
                        break;
                    default:
                        for (; j < end; j++)
                        {
                            double xj = x[j];
                            for (int* stop = index + start[j + 1]; i < stop; i++, a++)
                                y[*i] += *a * xj;
                        }
                        break;
                }
            }
        }
    }

    /// <summary>columns = Aᵀ·nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposed(double[] nodes, double[] columns)
    {
        fixed (int* start = _matrix.Start, index = _matrix.Index)
        fixed (double* value = _matrix.Value, x = columns, y = nodes)
        {
            Cache.Fetch(y, _matrix.Rows);
            foreach (var (first, end, length) in _runs)
            {
                int* i = index + start[first];
                double* a = value + start[first];
                nint j = first;
                switch (length)
                {
                    case 1:
                        for (; j < end; j++, i++, a++)
                            x[j] = *a * y[*i];
                        break;
                    case 2:
                        for (; j < end; j++, i += 2, a += 2)
                            x[j] = a[0] * y[i[0]] + a[1] * y[i[1]];
                        break;
                    case 3:
                        for (; j < end; j++, i += 3, a += 3)
                            x[j] = a[0] * y[i[0]] + a[1] * y[i[1]] + a[2] * y[i[2]];
                        break;
                    case 4:
                        for (; j < end; j++, i += 4, a += 4)
                            x[j] = a[0] * y[i[0]] + a[1] * y[i[1]] + (a[2] * y[i[2]] + a[3] * y[i[3]]);
                        break;
                    default:
                        for (; j < end; j++)
                        {
                            double sum = 0;
                            for (int* stop = index + start[j + 1]; i < stop; i++, a++)
                                sum += *a * y[*i];
                            x[j] = sum;
                        }
                        break;
                }
            }
        }
    }
}
