using Coppice.Barriers;

namespace Coppice.Methods.Barrier;

/// <summary>A direction that the parts hold, as the loop knows it.</summary>
/// <param name="Slot">Where the parts hold it.</param>
/// <param name="Share">The share of the residuals that a full step along it removes.</param>
/// <param name="Tally">Its measures.</param>
/// <param name="Growth">In the homogeneous embedding, θ = dτ/τ; see <see cref="Embedding"/>.</param>
/// <param name="KappaChange">In the homogeneous embedding, the change of κ.</param>
internal readonly record struct Direction(
    Slot Slot, double Share, Tally Tally, double Growth = 0, double KappaChange = 0)
{
    /// <summary>The slot in which a rival of this direction can be computed.</summary>
    public Slot OtherSlot => Slot == Slot.First ? Slot.Second : Slot.First;

    /// <summary>The sum of the complementarity products after the given steps, from their sum before.</summary>
    public double ProductsAfter(double products, Steps steps) => Math.Max(0, products
        + steps.Primal * Tally.PrimalChange + steps.Dual * Tally.DualChange
        + steps.Primal * steps.Dual * Tally.Products);
}

/// <summary>Step lengths in the primal and in the dual.</summary>
internal readonly record struct Steps(double Primal, double Dual)
{
    public double Shorter => Math.Min(Primal, Dual);

    public Steps Times(double factor) => new(factor * Primal, factor * Dual);
}
