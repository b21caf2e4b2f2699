using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>A user's decomposition, and the vertex of it that each row of a pattern stands for.</summary>
/// <param name="Decomposition">The decomposition of the original model.</param>
/// <param name="OriginalRows">
/// Each row's number in the original model. Rows past this array's end, or with a number past the decomposition's
/// vertices, are unknown to it.
/// </param>
internal sealed record Guide(TreeDecomposition Decomposition, int[] OriginalRows)
{
    public static Guide? Of(TreeDecomposition? decomposition, int[] originalRows) =>
        decomposition is null ? null : new Guide(decomposition, originalRows);

    /// <summary>Guides are equal by content, so that one which has come over a network finds its kept tree.</summary>
    public bool Equals(Guide? other) => other is { Decomposition: var theirs }
        && OriginalRows.SequenceEqual(other.OriginalRows) && Decomposition.VertexCount == theirs.VertexCount
        && Decomposition.Bags.Start.SequenceEqual(theirs.Bags.Start)
        && Decomposition.Bags.Vertices.SequenceEqual(theirs.Bags.Vertices)
        && Decomposition.Tree.Parent.SequenceEqual(theirs.Tree.Parent)
        && Decomposition.Tree.Preorder.SequenceEqual(theirs.Tree.Preorder);

    public override int GetHashCode() => HashCode.Combine(OriginalRows.Length, Decomposition.BagCount);

    /// <summary>The bags in the numbering of a system's graph, in preorder, and each one's parent.</summary>
    public (BagList Bags, int[] Parent) MapTo(ConstraintGraph system)
    {
        int rows = Math.Min(OriginalRows.Length, system.Levels.Graph.Vertices - system.KeptBlocks.Length);
        int[] vertexOf = Arrays.Filled(Decomposition.VertexCount, -1), original = system.Levels.Original;
        for (int vertex = 0; vertex < original.Length; vertex++)
        {
            if (original[vertex] < rows && OriginalRows[original[vertex]] < vertexOf.Length)
                vertexOf[OriginalRows[original[vertex]]] = vertex;
        }

        (int[] oldParent, int[] preorder) = Decomposition.Tree;
        int[] start = new int[preorder.Length + 1], vertices = Arrays.Uninitialized(Decomposition.Bags.Vertices.Length);
        int[] parent = new int[preorder.Length], placeOf = new int[preorder.Length];
        for (int place = 0, count = 0; place < preorder.Length; start[++place] = count)
        {
            int bag = preorder[place];
            placeOf[bag] = place;
            parent[place] = place == 0 ? -1 : placeOf[oldParent[bag]];
            foreach (int row in Decomposition.Bags[bag])
            {
                if (vertexOf[row] >= 0)
                    vertices[count++] = vertexOf[row];
            }
        }
        return (new BagList(start, vertices), parent);
    }
}
