using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Coppice.Factorization;
using Coppice.Modeling;
using Coppice.Standard;

namespace Coppice.Subtrees;

/// <summary>A part's data as bytes, on its way from the job to a subtree. It is never stored.</summary>
internal static class PartCodec
{
    /// <summary>
    /// A little more than the length of a part's bytes as a rule, so that their buffer need not grow.
    /// </summary>
    public static int RoomFor(PartData data) => (int)Math.Min(Array.MaxLength, 4096 + 13L * data.Matrix.Count
        + 28L * data.Columns + 16L * data.Nodes + 16L * data.Edges.Length
        + 32L * data.Bounds.Length + 4L * data.Fronts.Updates.Nodes.Length);

    public static void Write(Stream stream, PartData data)
    {
        var fronts = data.Fronts;
        int[][] integers =
        [
            [fronts.Boundary, data.Nonnegative, data.Free, data.Couplings], fronts.FirstPivot, fronts.Updates.Start,
            fronts.Updates.Nodes, fronts.Target, fronts.Exports.Start, fronts.Exports.Nodes, fronts.Imports.Start,
            fronts.Imports.Nodes, fronts.ImportFront, data.Matrix.Start, data.Matrix.Index,
        ];
        foreach (int[] array in integers)
            Write(stream, array);
        Write(stream, data.Matrix.Value);
        Write(stream, data.Edges);
        Write(stream, data.Kept);
        Write(stream, data.Rhs);
        Write(stream, data.Cost);
        Write(stream, data.Upper);
        Write(stream, data.Bounds);
        Write(stream, data.Links);
        Write(stream, data.Curvature);
        WriteSets(stream, data.Sets);
    }

    public static PartData Read(Stream stream)
    {
        int[] counts = Integers();
        var fronts = new FrontPlan(Integers(), Lists(), Integers(), Lists(), Lists(), Integers(), counts[0]);
        return new PartData
        {
            Fronts = fronts,
            Nonnegative = counts[1],
            Free = counts[2],
            Matrix = new SparseMatrix(fronts.Nodes + fronts.Boundary, Integers(), Integers(), Read<double>(stream)),
            Edges = Read<Edge>(stream),
            Kept = Read<KeptColumn>(stream),
            Rhs = Read<double>(stream),
            Cost = Read<double>(stream),
            Upper = Read<double>(stream),
            Bounds = Read<SeparateBound>(stream),
            Links = Integers(),
            Couplings = counts[3],
            Curvature = Read<double>(stream),
            Sets = ReadSets(stream),
        };

        int[] Integers() => Read<int>(stream);
        NodeLists Lists() => new(Integers(), Integers());
    }

    /// <summary>No code travels: a set is its name, dimension and parameters.</summary>
    private static void WriteSets(Stream stream, ConvexSet[] sets)
    {
        var numbers = new Dictionary<ConvexSet, int>(ReferenceEqualityComparer.Instance);
        Write(stream,
            Array.ConvertAll(sets, set => numbers.TryAdd(set, numbers.Count) ? numbers.Count - 1 : numbers[set]));
        ConvexSet[] distinct = [.. numbers.OrderBy(pair => pair.Value).Select(pair => pair.Key)];
        Write(stream, Array.ConvertAll(distinct, set => set.Dimension));
        foreach (var set in distinct)
        {
            Write(stream, set.Name.ToCharArray());
            Write<double>(stream, [.. set.Parameters]);
        }
    }

    private static ConvexSet[] ReadSets(Stream stream)
    {
        int[] numbers = Read<int>(stream);
        var distinct = Array.ConvertAll(Read<int>(stream),
            dimension => SetRegistry.Resolve(new string(Read<char>(stream)), dimension, Read<double>(stream)));
        return Array.ConvertAll(numbers, number => distinct[number]);
    }

    public static void Write<T>(Stream stream, T[] array)
        where T : unmanaged
    {
        stream.Write(MemoryMarshal.AsBytes([array.Length]));
        stream.Write(MemoryMarshal.AsBytes(array.AsSpan()));
    }

    public static T[] Read<T>(Stream stream)
        where T : unmanaged
    {
        int length = 0;
        stream.ReadExactly(MemoryMarshal.AsBytes(new Span<int>(ref length)));
        if (length < 0 || (long)length * Unsafe.SizeOf<T>() > stream.Length - stream.Position)
            throw new InvalidDataException("A subtree's data is cut short.");
        var array = GC.AllocateUninitializedArray<T>(length);
        stream.ReadExactly(MemoryMarshal.AsBytes(array.AsSpan()));
        return array;
    }
}
