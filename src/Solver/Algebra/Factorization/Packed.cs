using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Coppice.Factorization;

/// <summary>Lower triangles packed by columns: column j of order n holds the rows from j to n − 1.</summary>
internal static unsafe class Packed
{
    /// <summary>The largest order whose triangle fits one array.</summary>
    public const int MaxOrder = 65_000;

    /// <summary>A smaller triangle is added before its rows could be grouped.</summary>
    private const int LeastToExpand = 24;

    /// <summary>
    /// The groups of rows that fit on the stack, and how many rows a group must have on average to pay.
    /// </summary>
    private const int MostGroups = 512, LeastRowsPerGroup = 2;

    public static long Length(int order) => (long)order * (order + 1) / 2;

    /// <summary>Add a row to this to find its entry in the column.</summary>
    public static int ColumnBase(int order, int column) => (int)((long)column * (2 * order - column - 1) >> 1);

    /// <summary>Adds a triangle into a larger one, in which its rows have the given ascending places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ExtendAdd(double* target, int order, double* source, int* places, int count)
    {
        if (Avx512F.IsSupported && count >= LeastToExpand && TryExpandAdd(target, order, source, places, count))
            return;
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

    /// <summary>
    /// Groups the target's rows by eights, counted from its last, and adds each group's entries as one vector that is
    /// spread over its lanes. The sums are the same as entry by entry.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryExpandAdd(double* target, int order, double* source, int* places, int count)
    {
        int lanes = Vector512<double>.Count, most = Math.Min(MostGroups, count / LeastRowsPerGroup), groups = 0;
        var masks = stackalloc Vector512<long>[most];
        int* firstRow = stackalloc int[most], firstEntry = stackalloc int[most + 1];
        for (int i = 0; i < count; i++)
        {
            int row = order - lanes - (order - 1 - places[i]) / lanes * lanes;
            if (groups == 0 || firstRow[groups - 1] != row)
            {
                if (groups == most)
                    return false;
                (masks[groups], firstRow[groups], firstEntry[groups]) = (default, row, i);
                groups++;
            }
            ((long*)(masks + groups - 1))[places[i] - row] = -1;
        }
        firstEntry[groups] = count;

        // The group of the diagonal entry reaches above the column, so it goes entry by entry.
        for (int j = 0, own = 0; j < count; source += count - ++j)
        {
            double* column = target + ColumnBase(order, places[j]);
            own += j == firstEntry[own + 1] ? 1 : 0;
            for (nint i = j; i < firstEntry[own + 1]; i++)
                column[places[i]] += source[i];
            for (nint group = own + 1; group < groups; group++)
            {
                double* sums = column + firstRow[group];
                var terms = Avx512F.ExpandLoad(source + firstEntry[group], masks[group].AsDouble(), default);
                (Vector512.Load(sums) + terms).Store(sums);
            }
        }
        return true;
    }
}
