using Coppice.Barriers;
using Coppice.Modeling;

namespace Coppice.Subtrees;

/// <summary>Gives each block to the part of its lowest row.</summary>
internal static class BlockDeal
{
    /// <summary>Each part's blocks: like sets together, and among those in the order of their lowest rows.</summary>
    public static int[][] Of(Problem problem, TreeParts parts)
    {
        var blocks = problem.Blocks;
        var shapes = new Dictionary<(SetKind, Type, int), int>();
        int[] lowest = new int[blocks.Count], shapeOf = new int[blocks.Count];
        for (int b = 0; b < blocks.Count; b++)
        {
            var shape = SetBatch.ShapeOf(blocks.Sets[b]);
            shapes.TryAdd(shape, shapes.Count);
            shapeOf[b] = shapes[shape];
            uint node = uint.MaxValue;
            foreach (int column in blocks[b])
            {
                foreach (int row in problem.Matrix.RowsOf(column))
                    node = Math.Min(node, (uint)parts.Tree.NodeOfRow[row]);
            }

            // One more than the node, so that a block without rows has zero.
            lowest[b] = (int)(node + 1);
        }

        int[] order = blocks.Count == 0 ? [] : new Buckets(lowest, parts.Tree.Nodes + 1).Items;
        order =
            Array.ConvertAll(new Buckets(Array.ConvertAll(order, b => shapeOf[b]), shapes.Count).Items, k => order[k]);
        var byPart =
            new Buckets(Array.ConvertAll(order, b => lowest[b] == 0 ? 0 : parts.OwnerOf(lowest[b] - 1)), parts.Count);
        return [.. Enumerable.Range(0, parts.Count).Select(part =>
            Array.ConvertAll(byPart[part].ToArray(), k => order[k]))];
    }
}
