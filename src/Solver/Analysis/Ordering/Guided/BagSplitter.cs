namespace Coppice.Ordering;

/// <summary>
/// Chooses where to split a piece of a tree of bags, so that no piece ever borders on more than two cut edges and
/// every second split takes at least a third off its weight.
/// </summary>
/// <remarks>
/// A piece with two borders may only be split on the path between them. What hangs off that path may stay heavy, but
/// has one border, and so is split freely next.
/// </remarks>
/// <param name="parent">Each bag's parent, which has a lower number.</param>
/// <param name="overlap">How many vertices each bag shares with its parent.</param>
/// <param name="weight">The vertices at home in each bag that are still to be ordered.</param>
/// <param name="borders">How many cut edges end in each bag.</param>
internal sealed class BagSplitter(int[] parent, int[] overlap, int[] weight, int[] borders)
{
    private readonly (int Weight, int Borders, int HeaviestSide)[] _below = new (int, int, int)[parent.Length];

    /// <summary>The bag to split at, and whether to cut all its edges or only the one to its parent.</summary>
    /// <param name="piece">Two or more connected bags, ascending.</param>
    public (int Bag, bool AllEdges) Choose(ReadOnlySpan<int> piece)
    {
        var below = _below;
        foreach (int bag in piece)
            below[bag] = (weight[bag], borders[bag], -1);
        for (int k = piece.Length - 1; k > 0; k--)
        {
            below[parent[piece[k]]].Weight += below[piece[k]].Weight;
            below[parent[piece[k]]].Borders += below[piece[k]].Borders;
        }

        // The overlap on an edge is a smaller separator than a whole bag, so a balanced edge comes first.
        (int total, int allBorders, _) = below[piece[0]];
        (int best, double bestCost) = (-1, double.PositiveInfinity);
        foreach (int bag in piece[1..])
        {
            if (allBorders == 2 && below[bag].Borders != 1)
                continue;
            int inside = below[bag].Weight, lighter = Math.Min(inside, total - inside);
            below[bag].HeaviestSide = total - inside;
            below[parent[bag]].HeaviestSide = Math.Max(below[parent[bag]].HeaviestSide, inside);
            if (3L * lighter >= total && (overlap[bag] + 1.0) / lighter < bestCost)
                (best, bestCost) = (bag, (overlap[bag] + 1.0) / lighter);
        }
        if (best >= 0)
            return (best, false);

        foreach (int bag in piece)
        {
            if (borders[bag] == 2)
                return (bag, true);
            if (below[bag].HeaviestSide >= 0 && below[bag].HeaviestSide < bestCost)
                (best, bestCost) = (bag, below[bag].HeaviestSide);
        }
        return (best, true);
    }
}
