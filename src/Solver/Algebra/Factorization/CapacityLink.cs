namespace Coppice.Factorization;

/// <summary>
/// An eliminated column with variable bounds, and the node of their capacity. It has two weights of its own: m, the
/// rate at which the column falls as the capacity rises, and the curvature s that the bounds leave on the capacity. The
/// system gets −m·a where the capacity meets each of the column's rows, and −s on the capacity's diagonal.
/// </summary>
internal readonly record struct CapacityLink(int Column, int Node)
{
    /// <summary>The place of m, which s follows. They come after the columns' weights and the constant one.</summary>
    public static int FirstWeight(int columns, int link) => columns + 1 + 2 * link;
}
