using Coppice.Ordering;

namespace Coppice.Tests.Ordering;

/// <summary>Patterns of known shape. Rows are always shuffled, so the analysis has to find the shape itself.</summary>
internal static class Patterns
{
    public static ColumnPattern Of(
        int rows, IEnumerable<int[]> blocks, ColumnRole role = ColumnRole.Either, int seed = 1)
    {
        int[] label = [.. Enumerable.Range(0, rows)];
        new Random(seed).Shuffle(label);
        List<int> start = [0], index = [];
        foreach (int[] block in blocks)
        {
            index.AddRange(block.Select(row => label[row]));
            start.Add(index.Count);
        }
        return new ColumnPattern(rows, [.. start], [.. index], [.. Enumerable.Repeat(role, start.Count - 1)]);
    }

    /// <summary>The edges of a length × width grid, whose treewidth is the smaller of the two.</summary>
    public static IEnumerable<int[]> Grid(int length, int width)
    {
        for (int row = 0; row < length * width; row++)
        {
            if (row + width < length * width)
                yield return [row, row + width];
            if ((row + 1) % width != 0)
                yield return [row, row + 1];
        }
    }

    public static ColumnPattern Cube(int side)
    {
        var layers = Enumerable.Range(0, side)
            .SelectMany(_ => Grid(side, side), (layer, edge) => Array.ConvertAll(edge, r => r + layer * side * side));
        var between = Enumerable.Range(0, (side - 1) * side * side).Select(row => new[] { row, row + side * side });
        return Of(side * side * side, layers.Concat(between));
    }

    /// <summary>
    /// A binary tree of nodes, each with a row for cash and one for each asset that its children inherit.
    /// </summary>
    public static IEnumerable<int[]> Scenarios(int nodes, int rowsPerNode)
    {
        for (int node = 0; node < nodes; node++)
        {
            for (int asset = 1; asset < rowsPerNode; asset++)
            {
                int[] heirs = 2 * node + 2 < nodes ? [node, 2 * node + 1, 2 * node + 2] : [node];
                yield return [node * rowsPerNode, node * rowsPerNode + asset];
                yield return [.. heirs.Select(heir => heir * rowsPerNode + asset)];
            }
        }
    }

    /// <summary>A mix of local, far-reaching, empty and dense blocks in all roles, with couplings.</summary>
    public static ColumnPattern Random(int seed, int mostRows)
    {
        var random = new Random(seed);
        int rows = random.Next(mostRows + 1), reach = random.Next(2) == 0 ? rows : random.Next(2, 12);
        int longest = random.Next(2, 8), keptOneIn = random.Next(3, 40), denseOneIn = random.Next(50, 2000);
        int[] Block()
        {
            if (random.Next(denseOneIn) == 0)
                return [.. Enumerable.Range(0, rows).Where(_ => random.Next(3) == 0).Take(150)];
            int first = random.Next(rows), length = rows == 0 ? 0 : random.Next(longest + 1);
            return [.. Enumerable.Range(0, length).Select(_ => (first + random.Next(reach)) % rows).Distinct()];
        }

        var blocks = Enumerable.Range(0, random.Next(2 * rows + 4)).Select(_ => Block());
        ColumnPattern pattern = Of(rows, blocks, seed: seed);
        for (int block = 0; block < pattern.Blocks; block++)
            pattern.Roles[block] = random.Next(keptOneIn) == 0 ? ColumnRole.Kept : (ColumnRole)random.Next(3);
        int[] kept = [.. Enumerable.Range(0, pattern.Blocks).Where(block => pattern.Roles[block] == ColumnRole.Kept)];
        var pairs = kept.Select(block => (block, kept[random.Next(kept.Length)]))
            .Where(pair => pair.block < pair.Item2);
        return pattern with { Couplings = seed % 3 == 0 ? [.. pairs] : [] };
    }
}
