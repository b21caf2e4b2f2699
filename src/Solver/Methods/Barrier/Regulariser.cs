using Coppice.Barriers;
using static Coppice.Methods.Barrier.BarrierConstants.Regularising;

namespace Coppice.Methods.Barrier;

/// <summary>Chooses the primal regularisation ρ of the columns, and the dual one δ of the rows.</summary>
/// <remarks>
/// ρ leaves the error ρ·dx in the dual equations. Without it, large weights swamp the factor, whose rounding leaves an
/// error in the primal ones. For δ it is the other way round. So one number, the balance, multiplies ρ and divides δ,
/// and it moves towards the point where the two errors matter equally.
/// </remarks>
internal static class Regulariser
{
    public static Regularisation For(in PathState state, StepPolicy policy)
    {
        // On the way to a certificate μ grows with the point, and fixed terms would come to swamp the true ones.
        double mu = state.ExpectedMu, shrink = 1 / Math.Max(1, mu), balance = state.Balance;
        double free = shrink * balance * Columns;
        double leading = policy.KeepsColumns ? Math.Min(MostRowsBeforeColumns, RowsBeforeColumns / balance) : 0;
        return new Regularisation(
            Bounded: policy.KeepsColumns || state.InEndgame ? free : free * BoundedShare / Math.Max(1, balance),
            free, mu * balance * FreeAtZero, shrink * (Rows + leading), Fade);
    }

    /// <summary>The next balance, given a direction's errors as multiples of what is allowed.</summary>
    public static double Rebalanced(double balance, (double Primal, double Dual) errors)
    {
        if (!(Math.Max(errors.Primal, errors.Dual) > NoticeableError))
            return balance;
        double change = Math.Clamp(Math.Sqrt(errors.Primal / errors.Dual), 1 / LargestChange, LargestChange);
        return Math.Clamp(balance * change, LeastBalance, LargestBalance);
    }
}
