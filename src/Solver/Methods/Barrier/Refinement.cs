using Coppice.Barriers;
using static Coppice.Methods.Barrier.BarrierConstants;

namespace Coppice.Methods.Barrier;

/// <summary>
/// Iterative refinement of a direction on the Newton equations without regularisation, accelerated by generalised
/// conjugate residuals.
/// </summary>
/// <remarks>
/// Replaced pivots and regularisation make the factor wrong in a few directions only. Plain refinement then
/// converges slowly, while keeping the corrections' effects orthogonal removes about one such direction per solve.
/// </remarks>
/// <param name="system">The factored system.</param>
/// <param name="allowed">The errors that may stay in the primal and the dual equations.</param>
internal sealed class Refinement(NewtonSystem system, (double Primal, double Dual) allowed)
{
    private (double Primal, double Dual) _errors;

    /// <summary>The errors of the last direction before it was refined, as multiples of what is allowed.</summary>
    public (double Primal, double Dual) RawErrors { get; private set; }

    public async ValueTask<Direction> ImproveAsync(Direction direction)
    {
        double error = await ErrorAsync(direction.Slot, direction.Share);
        RawErrors = _errors;
        double[] squares = error > 1 ? new double[(int)Slot.End] : [];
        int slow = 0;
        for (var slot = Slot.Correction; slot < Slot.End && error > 1 && slow < Accuracy.SlowCorrections; slot++)
        {
            await system.SolveAsync(Aim.Affine(1, 1, 0), slot, slot);
            await OrthogonaliseAsync(slot, squares);
            double multiple = -await OverlapAsync(direction.Slot, slot) / squares[(int)slot];
            if (!double.IsFinite(multiple))
                break;
            direction = direction with { Tally = await system.AddAsync(direction.Slot, multiple, slot) };
            double before = error;
            error = await ErrorAsync(direction.Slot, direction.Share);
            slow = error > Accuracy.SlowShare * before ? slow + 1 : 0;
        }
        return direction;
    }

    /// <summary>A correction removes no share of the residuals, so its error is minus its effect.</summary>
    private async ValueTask OrthogonaliseAsync(Slot slot, double[] squares)
    {
        await ErrorAsync(slot, 0);
        for (var earlier = Slot.Correction; earlier < slot; earlier++)
        {
            double overlap = await OverlapAsync(slot, earlier);
            await system.AddAsync(slot, -overlap / squares[(int)earlier], earlier);
        }
        if (slot > Slot.Correction)
            await ErrorAsync(slot, 0);
        squares[(int)slot] = await OverlapAsync(slot, slot);
    }

    /// <summary>
    /// Leaves a direction's error with the parts, and returns its size as a multiple of what is allowed.
    /// </summary>
    private async ValueTask<double> ErrorAsync(Slot slot, double share)
    {
        var command = new Command { Slot = slot, Aim = Aim.Affine(share, share, 0) };
        var found = await system.RunAsync(Operation.Verify, command);
        _errors = (found.PrimalNorm / allowed.Primal, found.DualNorm / allowed.Dual);
        return Math.Max(_errors.Primal, _errors.Dual);
    }

    private async ValueTask<double> OverlapAsync(Slot first, Slot second)
    {
        var command = new Command
        {
            Slot = first,
            Source = second,
            Primal = allowed.Dual / allowed.Primal,
            Dual = allowed.Primal / allowed.Dual,
        };
        return (await system.RunAsync(Operation.Overlap, command)).Products;
    }
}
