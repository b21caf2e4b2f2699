namespace Coppice.Modeling;

/// <summary>The tree of a decomposition, rooted at its first bag. The order of the edges is of no account.</summary>
/// <param name="Parent">Each bag's parent, or −1.</param>
/// <param name="Preorder">The bags, each before its descendants.</param>
internal sealed record BagTree(int[] Parent, int[] Preorder)
{
    /// <summary>Roots the tree with these edges, and refuses edges that form none.</summary>
    public static BagTree Root(int bags, (int First, int Second)[] edges, int firstNumber, Refusal refuse)
    {
        RequireTree(bags, edges, firstNumber, refuse);

        // Leaves are peeled off. Once a bag has one neighbour left, the XOR of its neighbours names it.
        int[] parent = new int[bags], degree = new int[bags];
        foreach ((int first, int second) in edges)
        {
            (parent[first], parent[second]) = (parent[first] ^ second, parent[second] ^ first);
            (degree[first], degree[second]) = (degree[first] + 1, degree[second] + 1);
        }
        for (int bag = 1; bag < bags; bag++)
        {
            for (int leaf = bag; leaf != 0 && degree[leaf] == 1; leaf = parent[leaf])
            {
                degree[leaf] = 0;
                degree[parent[leaf]]--;
                parent[parent[leaf]] ^= leaf;
            }
        }
        if (bags > 0)
            parent[0] = -1;
        return new BagTree(parent, Walk(parent));
    }

    private static int[] Walk(int[] parent)
    {
        var children = new Buckets(parent, parent.Length);
        int[] preorder = new int[parent.Length];
        var pending = new Stack<int>([0]);
        for (int place = 0; place < preorder.Length; place++)
        {
            foreach (int child in children[preorder[place] = pending.Pop()])
                pending.Push(child);
        }
        return preorder;
    }

    private static void RequireTree(int bags, (int First, int Second)[] edges, int firstNumber, Refusal refuse)
    {
        int[] leader = [.. Enumerable.Range(0, bags)];
        for (int edge = 0; edge < edges.Length; edge++)
        {
            (int first, int second) = edges[edge];
            string? fault = (uint)first >= bags || (uint)second >= bags
                ? $"names a bag that does not exist: there are {bags}, counted from {firstNumber}"
                : Find(first) == Find(second) ? "closes a cycle, so the bags do not form a tree" : null;
            if (fault is not null)
                throw refuse(edge, $"the edge between bags {first + firstNumber} and {second + firstNumber} {fault}");
            leader[Find(first)] = Find(second);
        }
        for (int bag = 1; bag < bags; bag++)
        {
            if (Find(bag) != Find(0))
            {
                throw refuse(-1, $"no edges lead from bag {firstNumber} to bag {bag + firstNumber}, "
                    + "so the bags do not form a tree");
            }
        }

        int Find(int bag)
        {
            while (leader[bag] != bag)
                bag = leader[bag] = leader[leader[bag]];
            return bag;
        }
    }
}
