using System.Numerics;
using System.Runtime.InteropServices;
using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>
/// Eliminates segments in turn, each by minimum degree in a <see cref="BitGraph"/>. What a segment leaves on later
/// vertices is handed on as cliques, so the elimination tree and its column counts come with the order.
/// </summary>
internal sealed class SegmentSweep(Graph graph, Segments plan, EliminationTree tree, int[] firstClique)
{
    // A clique is stored as: the next clique for the same segment, the node that left it, its size, its vertices.
    private const int Header = 3;

    private readonly int[] _slotOf = Arrays.Filled(graph.Vertices, -1);
    private readonly BitGraph _bits = new();
    private readonly List<int> _vertexInSlot = [];
    private readonly List<int> _cliques = [];
    private readonly List<int> _clique = [];
    private int[] _arcs = [];
    private int[] _arcEnd = [];
    private int[] _stepOf = [];

    public static EliminationTree Run(Graph graph, Segments plan, Workers workers)
    {
        int nodes = graph.Vertices;
        var tree = new EliminationTree(
            Arrays.Uninitialized(nodes), Arrays.Uninitialized(nodes), Arrays.Uninitialized(nodes));
        int[] firstClique = Arrays.Filled(plan.FirstVertex.Length, -1);
        var sweeps = new ScratchPool<SegmentSweep>(() => new SegmentSweep(graph, plan, tree, firstClique));
        var leftOver = new List<int>[plan.Pieces - 1];
        workers.For(leftOver.Length, piece =>
        {
            SegmentSweep sweep = sweeps.Rent();
            leftOver[piece] = sweep.Sweep(piece, workers.Cancellation);
            sweeps.Return(sweep);
        });

        SegmentSweep last = sweeps.Rent();
        foreach (List<int> cliques in leftOver)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            for (int at = 0; at < cliques.Count; at += Header + cliques[at + 2])
                last.Post(cliques[at + 1], Members(cliques, at), int.MaxValue, []);
        }
        last.Sweep(leftOver.Length, workers.Cancellation);
        return tree;
    }

    private static Span<int> Members(List<int> cliques, int at) =>
        CollectionsMarshal.AsSpan(cliques).Slice(at + Header, cliques[at + 2]);

    /// <summary>Eliminates a piece, and returns the cliques that it leaves for the last piece.</summary>
    private List<int> Sweep(int piece, CancellationToken cancellation)
    {
        List<int> leftOver = [];
        int end = plan.FirstSegment[piece + 1];
        for (int segment = plan.FirstSegment[piece]; segment < end; segment++)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = plan.FirstVertex[segment], count = plan.FirstVertex[segment + 1] - first;
            if (count == 0)
                continue;
            Load(segment, plan.Vertex.AsSpan(first, count));
            _bits.Eliminate(_stepOf, tree.Parent.AsSpan(first, count), tree.Below.AsSpan(first, count), first);
            AdoptChildren(segment, first, count);
            for (int slot = 0; slot < count; slot++)
            {
                int node = first + _stepOf[slot];
                tree.Vertex[node] = _vertexInSlot[slot];
                if (tree.Parent[node] < 0 && tree.Below[node] > 0)
                    Post(node, HaloOf(slot, count), end, leftOver);
            }
            foreach (int vertex in _vertexInSlot)
                _slotOf[vertex] = -1;
        }
        _cliques.Clear();
        return leftOver;
    }

    /// <summary>
    /// Gives slots to a segment's vertices and to the later ones that it touches, and sets their bits.
    /// </summary>
    private void Load(int segment, ReadOnlySpan<int> vertices)
    {
        if (_stepOf.Length < vertices.Length)
            (_stepOf, _arcEnd) = (new int[2 * vertices.Length], new int[2 * vertices.Length]);
        _vertexInSlot.Clear();
        int most = 0;
        foreach (int vertex in vertices)
        {
            Admit(vertex);
            most += graph.Degree(vertex);
        }
        if (_arcs.Length < most)
            _arcs = Arrays.Uninitialized(most + most / 4L);

        int[] arcs = _arcs, slotOf = _slotOf, segmentOf = plan.SegmentOf;
        for (int slot = 0, count = 0; slot < vertices.Length; _arcEnd[slot++] = count)
        {
            foreach (int neighbour in graph.Neighbours(vertices[slot]))
            {
                if (slotOf[neighbour] >= 0)
                    arcs[count++] = slotOf[neighbour];
                else if (segmentOf[neighbour] > segment)
                    arcs[count++] = Admit(neighbour);
            }
        }
        for (int at = firstClique[segment]; at >= 0; at = _cliques[at])
        {
            foreach (ref int member in Members(_cliques, at))
                member = slotOf[member] >= 0 ? slotOf[member] : Admit(member);
        }

        _bits.Reset(vertices.Length, _vertexInSlot.Count);
        for (int slot = 0, begin = 0; slot < vertices.Length; begin = _arcEnd[slot++])
            _bits.SetNeighbours(slot, arcs.AsSpan(begin, _arcEnd[slot] - begin));
        for (int at = firstClique[segment]; at >= 0; at = _cliques[at])
            _bits.AddClique(Members(_cliques, at));
    }

    private int Admit(int vertex)
    {
        _vertexInSlot.Add(vertex);
        return _slotOf[vertex] = _vertexInSlot.Count - 1;
    }

    /// <summary>The parent of a node that left a clique is the first member of the clique to be eliminated.</summary>
    private void AdoptChildren(int segment, int firstNode, int interior)
    {
        for (int at = firstClique[segment]; at >= 0; at = _cliques[at])
        {
            int step = interior;
            foreach (int slot in Members(_cliques, at))
                step = slot < interior ? Math.Min(step, _stepOf[slot]) : step;
            tree.Parent[_cliques[at + 1]] = firstNode + step;
        }
    }

    private Span<int> HaloOf(int slot, int interior)
    {
        _clique.Clear();
        ReadOnlySpan<ulong> row = _bits.Row(slot);
        for (int word = interior >> 6; word < row.Length; word++)
        {
            ulong bits = word == interior >> 6 ? row[word] >> interior << interior : row[word];
            for (; bits != 0; bits &= bits - 1)
                _clique.Add(_vertexInSlot[64 * word + BitOperations.TrailingZeroCount(bits)]);
        }
        return CollectionsMarshal.AsSpan(_clique);
    }

    /// <summary>
    /// Files a clique under the first segment that it touches, or as left over if that is past the end.
    /// </summary>
    private void Post(int node, ReadOnlySpan<int> members, int endSegment, List<int> leftOver)
    {
        int segment = int.MaxValue, next = -1;
        foreach (int member in members)
            segment = Math.Min(segment, plan.SegmentOf[member]);
        if (segment < endSegment)
            (next, firstClique[segment]) = (firstClique[segment], _cliques.Count);
        List<int> store = segment < endSegment ? _cliques : leftOver;
        store.AddRange([next, node, members.Length]);
        store.AddRange(members);
    }
}
