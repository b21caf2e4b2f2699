using Coppice.Ordering;

namespace Coppice.Tests.Ordering;

/// <summary>
/// Checks a separator tree against elimination done literally, with a set of neighbours for each node.
/// </summary>
internal static class EliminationGame
{
    /// <summary>Asserts every promise of the tree, and returns the number of leaves of its elimination tree.</summary>
    public static int Verify(ColumnPattern pattern, SeparatorTree tree)
    {
        VerifyNodes(pattern, tree);
        SortedSet<int>[] columns = Play(pattern, tree);
        Assert.Equal(columns.Select(column => column.Count).DefaultIfEmpty().Max(), tree.Width);
        Assert.Equal(columns.Sum(column => column.Count + 1L), tree.FactorEntries);
        int[] depth = new int[tree.Nodes];
        for (int node = tree.Nodes - 1; node >= 0; node--)
            depth[node] = columns[node].Count == 0 ? 1 : depth[columns[node].Min] + 1;
        Assert.Equal(depth.DefaultIfEmpty().Max(), tree.Height);
        VerifyFronts(tree, columns);
        VerifyParts(tree);
        return tree.Nodes - columns.Where(column => column.Count > 0).Select(column => column.Min).Distinct().Count();
    }

    private static void VerifyNodes(ColumnPattern pattern, SeparatorTree tree)
    {
        Assert.Equal(pattern.Rows, tree.NodeOfRow.Length);
        Assert.Equal(
            Enumerable.Range(0, tree.Nodes), tree.NodeOfRow.Concat(tree.NodeOfBlock.Where(node => node != -1)).Order());
        for (int block = 0; block < pattern.Blocks; block++)
        {
            if (pattern.Roles[block] is ColumnRole.Eliminated or ColumnRole.Kept)
                Assert.Equal(pattern.Roles[block] == ColumnRole.Kept, tree.NodeOfBlock[block] >= 0);
        }
    }

    private static SortedSet<int>[] Play(ColumnPattern pattern, SeparatorTree tree)
    {
        SortedSet<int>[] columns = [.. Enumerable.Range(0, tree.Nodes).Select(_ => new SortedSet<int>())];
        void Join(int first, int second) => columns[Math.Min(first, second)].Add(Math.Max(first, second));

        for (int block = 0; block < pattern.Blocks; block++)
        {
            int[] rows = pattern.Index[pattern.Start[block]..pattern.Start[block + 1]];
            int[] nodes = Array.ConvertAll(rows, row => tree.NodeOfRow[row]);
            int hub = tree.NodeOfBlock[block] >= 0 ? tree.NodeOfBlock[block] : nodes.DefaultIfEmpty().Min();
            foreach (int node in nodes.Where(node => node != hub))
                Join(hub, node);
        }
        foreach ((int first, int second) in pattern.Couplings)
            Join(tree.NodeOfBlock[first], tree.NodeOfBlock[second]);

        // A clique need only be handed to its first member, which hands the rest on in its turn.
        foreach (SortedSet<int> column in columns.Where(column => column.Count > 1))
            columns[column.Min].UnionWith(column.Skip(1));
        return columns;
    }

    private static void VerifyFronts(SeparatorTree tree, SortedSet<int>[] columns)
    {
        Assert.Equal(0, tree.FirstPivot[0]);
        Assert.Equal(tree.UpdateNodes.Length, tree.UpdateStart[tree.Fronts]);
        double work = 0;
        for (int front = 0; front < tree.Fronts; front++)
        {
            int end = tree.FirstPivot[front + 1], parent = tree.Parent[front];
            int[] update = tree.UpdateOf(front).ToArray();
            Assert.True(tree.PivotsOf(front) > 0);
            var reached = columns[tree.FirstPivot[front]..end].SelectMany(column => column).Where(node => node >= end);
            Assert.Equal(reached.Distinct().Order().ToArray(), update);
            Assert.Equal(update.Length == 0, parent == -1);
            work += Enumerable.Range(update.Length, tree.PivotsOf(front)).Sum(below => below * (below + 1.0) / 2);
            if (parent < 0)
                continue;
            Assert.InRange(update[0], tree.FirstPivot[parent], tree.FirstPivot[parent + 1] - 1);
            var handedOn = update.Where(node => node >= tree.FirstPivot[parent + 1]);
            Assert.Empty(handedOn.Except(tree.UpdateOf(parent).ToArray()));
        }
        Assert.Equal(work, tree.FactorWork, 1e-9 * work);
    }

    private static void VerifyParts(SeparatorTree tree)
    {
        int trunk = tree.FirstFront[^2];
        Assert.Equal((0, tree.Fronts), (tree.FirstFront[0], tree.FirstFront[^1]));
        Assert.True(tree.Subtrees > 1 || (tree.Subtrees == 1 && trunk == tree.Fronts));
        for (int part = 0; part <= tree.Subtrees; part++)
        {
            int end = tree.FirstFront[part + 1];
            Assert.True(end > tree.FirstFront[part] || part == tree.Subtrees || tree.Nodes == 0);
            var waiting = new Stack<int>();
            for (int front = tree.FirstFront[part]; front < end; front++)
            {
                while (waiting.TryPeek(out int parent) && parent == front)
                    waiting.Pop();
                waiting.Push(tree.Parent[front]);
            }
            Assert.All(waiting, parent => Assert.True(parent == -1 || (part < tree.Subtrees && parent >= trunk)));
        }
    }
}
