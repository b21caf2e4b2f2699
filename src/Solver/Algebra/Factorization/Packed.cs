using System.Runtime.CompilerServices;

namespace Coppice.Factorization;

/// <summary>Lower triangles packed by columns: column j of order n holds the rows from j to n − 1.</summary>
internal static unsafe class Packed
{
    /// <summary>The largest order whose triangle fits one array.</summary>
    public const int MaxOrder = 65_000;

    public static long Length(int order) => (long)order * (order + 1) / 2;

    /// <summary>Add a row to this to find its entry in the column.</summary>
    public static int ColumnBase(int order, int column) => (int)((long)column * (2 * order - column - 1) >> 1);

    /// <summary>Adds a triangle into a larger one, in which its rows have the given ascending places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ExtendAdd(double* target, int order, double* source, int* places, int count)
    {
        for (int j = 0; j < count; j++)
        {
            double* column = target + ColumnBase(order, places[j]);
            for (nint i = j; i < count; i++)
                column[places[i]] += source[i - j];
            source += count - j;
        }
    }

    /// <summary>Adds weight·a·aᵀ, where a has its values at the given ascending places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuter(double* target, int order, double weight, double* values, int* places, int count)
    {
        for (int j = 0; j < count; j++)
        {
            double* column = target + ColumnBase(order, places[j]);
            double scaled = weight * values[j];
            for (nint i = j; i < count; i++)
                column[places[i]] += scaled * values[i];
        }
    }
}
