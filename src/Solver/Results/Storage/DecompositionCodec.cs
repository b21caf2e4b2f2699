using Coppice.Modeling;

namespace Coppice.Storage;

/// <summary>A tree decomposition as the values of a section.</summary>
internal static class DecompositionCodec
{
    public static void Write(RecordWriter writer, TreeDecomposition decomposition)
    {
        writer.Write(decomposition.VertexCount);
        writer.WriteFlag(decomposition.FirstNumber == 1);
        writer.WriteArray<int>(decomposition.Bags.Start);
        writer.WriteArray<int>(decomposition.Bags.Vertices);
        writer.WriteArray<int>(decomposition.Tree.Parent);
    }

    public static TreeDecomposition Read(RecordReader reader)
    {
        int vertexCount = reader.Read<int>(), firstNumber = reader.ReadFlag() ? 1 : 0;
        int[] start = reader.ReadArray<int>(), vertices = reader.ReadArray<int>(), parent = reader.ReadArray<int>();
        reader.Require(vertexCount >= 0 && start.Length == parent.Length + 1 && start[0] == 0
            && start[^1] == vertices.Length && start.Zip(start.Skip(1)).All(bag => bag.First <= bag.Second),
            "the sizes of its bags do not agree");

        var bags = new BagList(start, vertices);
        bags.SortAndCheck(vertexCount, firstNumber, Refuse);
        var tree = BagTree.Root(bags.Count, [.. parent.Index().Skip(1)], firstNumber, Refuse);
        return new TreeDecomposition(vertexCount, bags, tree, firstNumber);

        Exception Refuse(int item, string cause) => reader.Invalid(cause);
    }
}
