using System.Runtime.CompilerServices;

namespace Coppice.Kernels;

/// <summary>The rule that keeps a factorisation without pivoting quasi-definite.</summary>
internal static class Pivots
{
    /// <summary>1 / pivot; or 1 / (floor·boost) if the pivot is NaN or not beyond its floor, away from zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Invert(double pivot, double floor, double boost)
    {
        // One comparison serves both signs, so the branch is predicted and the division need not wait for it.
        if (!(pivot * double.CopySign(1, floor) > Math.Abs(floor)))
            pivot = floor * boost;
        return 1 / pivot;
    }
}
