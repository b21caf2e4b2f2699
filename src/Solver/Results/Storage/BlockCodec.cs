using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Coppice.Modeling;

namespace Coppice.Storage;

/// <summary>
/// A model's blocks as bytes. Each distinct set is stored once, as its name, dimension and parameters: no code travels.
/// </summary>
internal static class BlockCodec
{
    private const string WrongSize = "the blocks and their sets differ in size";

    public static void Write(RecordWriter writer, BlockList blocks)
    {
        var places = new Dictionary<ConvexSet, int>(new SameSet());
        List<ConvexSet> distinct = [];
        int[] setOf = new int[blocks.Count];
        for (int block = 0; block < blocks.Count; block++)
        {
            if (!places.TryGetValue(blocks.Sets[block], out setOf[block]))
            {
                places[blocks.Sets[block]] = setOf[block] = distinct.Count;
                distinct.Add(blocks.Sets[block]);
            }
        }

        writer.Write(distinct.Count);
        foreach (ConvexSet set in distinct)
        {
            writer.WriteText(set.Name);
            writer.Write(set.Dimension);
            writer.WriteArray(set.Parameters.AsSpan());
        }
        writer.WriteArray(setOf);
        writer.WriteArray<int>(blocks.Columns.AsSpan(0, blocks.Start[^1]));
        writer.EndSection();
    }

    /// <summary>
    /// Looks the sets up last, so that damage is not taken for an unknown set and no size is believed.
    /// </summary>
    public static BlockList Read(RecordReader reader, Problem data)
    {
        List<(string Name, int Dimension, double[] Parameters)> stored = [];
        for (int left = reader.ReadLength(); left > 0; left--)
            stored.Add((reader.ReadText(), reader.ReadLength(), reader.ReadArray<double>()));
        int[] setOf = reader.ReadArray<int>();
        int[] columns = reader.ReadArray<int>();
        reader.EndSection();

        int[] start = new int[setOf.Length + 1];
        for (int block = 0; block < setOf.Length; block++)
        {
            reader.Require((uint)setOf[block] < (uint)stored.Count, "a block has no set");
            int dimension = stored[setOf[block]].Dimension;
            reader.Require(dimension > 0 && dimension <= columns.Length - start[block], WrongSize);
            start[block + 1] = start[block] + dimension;
        }
        reader.Require(start[^1] == columns.Length, WrongSize);
        CheckColumns(reader, data, columns);

        var sets = new ConvexSet?[stored.Count];
        return new BlockList(
            Array.ConvertAll(setOf, set => sets[set] ??= Resolve(stored[set])), start, columns);
    }

    private static void CheckColumns(RecordReader reader, Problem data, int[] columns)
    {
        bool[] isTaken = new bool[data.Columns];
        foreach (int column in columns)
        {
            reader.Require((uint)column < (uint)data.Columns, "a block holds a column that does not exist");
            reader.Require(!isTaken[column], "a column is in a block twice");
            reader.Require(double.IsInfinity(data.ColumnLower[column]) && double.IsInfinity(data.ColumnUpper[column]),
                "a block's column has a bound");
            isTaken[column] = true;
        }
    }

    private static ConvexSet Resolve((string Name, int Dimension, double[] Parameters) stored) =>
        SetRegistry.Resolve(stored.Name, stored.Dimension, stored.Parameters);

    private sealed class SameSet : IEqualityComparer<ConvexSet>
    {
        public bool Equals(ConvexSet? x, ConvexSet? y) => ReferenceEquals(x, y) || (x!.Name == y!.Name
            && x.Dimension == y.Dimension && Bits(x.Parameters).SequenceEqual(Bits(y.Parameters)));

        public int GetHashCode(ConvexSet set)
        {
            var hash = new HashCode();
            hash.Add(set.Name);
            hash.Add(set.Dimension);
            hash.AddBytes(Bits(set.Parameters));
            return hash.ToHashCode();
        }

        private static ReadOnlySpan<byte> Bits(ImmutableArray<double> values) => MemoryMarshal.AsBytes(values.AsSpan());
    }
}
