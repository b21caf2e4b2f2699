namespace Coppice.Standard;

/// <summary>
/// A bound with a slack w ≥ 0 of its own: <c>Coefficient·x + CapacityCoefficient·k + w = Side</c>. It is scaled like a
/// row, but is no node of the linear system.
/// </summary>
/// <remarks>
/// A far bound has no k. Its column is not measured from it, and so keeps its digits. A variable bound, such as an
/// hour's output below a plant's capacity, has a kept column as k; see <see cref="VariableBounds"/>.
/// </remarks>
/// <param name="Column">The column x.</param>
/// <param name="Capacity">The column k, or −1. In a part, it is that column's node.</param>
/// <param name="Coefficient">The coefficient of x.</param>
/// <param name="CapacityCoefficient">The coefficient of k.</param>
/// <param name="Side">The right-hand side.</param>
internal readonly record struct SeparateBound(
    int Column, int Capacity, double Coefficient, double CapacityCoefficient, double Side);
