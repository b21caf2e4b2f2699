using Coppice.Modeling;

namespace Coppice;

/// <summary>
/// A tree whose nodes are bags of a model's rows. It fits the model if every row is in some bag, the bags of each row
/// are connected, and any two rows that share a column are together in a bag. It never changes.
/// </summary>
public sealed class TreeDecomposition
{
    /// <summary>Makes a decomposition from its bags and the edges between them. Both count from 0.</summary>
    /// <param name="vertexCount">The number of vertices. Vertex i is the model's row i.</param>
    /// <param name="bags">The vertices of each bag.</param>
    /// <param name="edges">The pairs of bags that are joined.</param>
    /// <exception cref="ArgumentException">A number is out of range or repeated, or the bags form no tree.</exception>
    public TreeDecomposition(int vertexCount, IEnumerable<IEnumerable<int>> bags,
        IEnumerable<(int First, int Second)> edges)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(vertexCount);
        ArgumentNullException.ThrowIfNull(bags);
        ArgumentNullException.ThrowIfNull(edges);
        List<int> start = [0], vertices = [];
        foreach (IEnumerable<int> bag in bags)
        {
            vertices.AddRange(bag ?? throw new ArgumentException($"Bag {start.Count - 1} is null.", nameof(bags)));
            start.Add(vertices.Count);
        }
        (VertexCount, Bags) = (vertexCount, new BagList([.. start], [.. vertices]));
        Bags.SortAndCheck(vertexCount, firstNumber: 0, Refuse);
        Tree = BagTree.Root(Bags.Count, [.. edges], firstNumber: 0, Refuse);

        static Exception Refuse(int item, string cause) =>
            new ArgumentException($"The decomposition is not valid: {cause}.");
    }

    internal TreeDecomposition(int vertexCount, BagList bags, BagTree tree, int firstNumber) =>
        (VertexCount, Bags, Tree, FirstNumber) = (vertexCount, bags, tree, firstNumber);

    /// <summary>The number of vertices, which must be the model's number of rows.</summary>
    public int VertexCount { get; }

    /// <summary>The number of bags.</summary>
    public int BagCount => Bags.Count;

    /// <summary>The size of the largest bag, less one: τ.</summary>
    public int Width => Bags.Largest() - 1;

    internal BagList Bags { get; }

    internal BagTree Tree { get; }

    /// <summary>What its author calls the first bag and the first vertex: 1 in a file, 0 in code.</summary>
    internal int FirstNumber { get; }
}
