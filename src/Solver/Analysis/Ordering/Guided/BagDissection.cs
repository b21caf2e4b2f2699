using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>
/// Nested dissection along a tree decomposition, after Dong, Lee and Ye: the vertices of a bag separate the branches
/// around it, so splitting the tree of bags in balance gives an elimination tree of height O(τ·log n).
/// </summary>
/// <remarks>
/// A front holds a separator, which lies in one bag, and the at most two borders of its piece: 3(τ + 1) vertices at
/// most. Pieces that fit in that size with their borders are ordered by minimum degree. Guests come on top.
/// </remarks>
internal sealed class BagDissection
{
    /// <summary>Minimum degree may make a tall tree of more guests than this, so they are dissected.</summary>
    private const int FewGuests = 64;

    private readonly Graph _graph;
    private readonly BagList _bags;
    private readonly BagHomes _homes;
    private readonly BagSplitter _splitter;
    private readonly Workers _workers;
    private readonly int _largestFront, _largestLeaf;

    // For each bag.
    private readonly int[] _parent, _overlap, _weight, _borders, _borderSize, _head, _length, _cursor, _sorted;

    // For each vertex.
    private readonly int[] _order, _label;
    private readonly bool[] _placed;
    private int _unplaced;

    private BagDissection(Graph graph, BagList bags, int[] parent, int largestLeaf, Workers workers)
    {
        (_graph, _bags, _parent, _largestLeaf, _workers) = (graph, bags, parent, largestLeaf, workers);
        (_homes, _largestFront) = (new BagHomes(graph, bags), 3 * bags.Largest());
        (_overlap, _weight, _borders, _borderSize) = (PerBag(), PerBag(), PerBag(), PerBag());
        (_head, _length, _cursor, _sorted) = (PerBag(), PerBag(), PerBag(), PerBag());
        for (int bag = 0; bag < bags.Count; bag++)
        {
            _weight[bag] = _homes.Residents[bag].Length;
            _overlap[bag] = bags[bag].Length - (_weight[bag] - _homes.Guests[bag].Length);
        }
        _splitter = new BagSplitter(parent, _overlap, _weight, _borders);
        _unplaced = graph.Vertices;
        (_order, _label, _placed) = (new int[_unplaced], Arrays.Filled(_unplaced, -1), new bool[_unplaced]);

        int[] PerBag() => new int[bags.Count];
    }

    /// <summary>The system's vertices in elimination order.</summary>
    /// <param name="system">The system.</param>
    /// <param name="guide">The decomposition.</param>
    /// <param name="largestLeaf">A piece with more vertices is split if it can be, so that there are subtrees.</param>
    /// <param name="workers">The threads.</param>
    public static int[] Order(ConstraintGraph system, Guide guide, int largestLeaf, Workers workers)
    {
        (BagList bags, int[] parent) = guide.MapTo(system);
        var dissection = new BagDissection(system.Levels.Graph, bags, parent, largestLeaf, workers);
        dissection.Dissect(Enumerable.Range(0, bags.Count).ToArray());
        dissection.PlaceHomeless();
        return dissection._order;
    }

    /// <summary>Orders a connected, ascending set of bags. The order is filled from its end.</summary>
    private void Dissect(Span<int> piece)
    {
        _workers.Cancellation.ThrowIfCancellationRequested();
        (long weight, long border) = (0, 0);
        foreach (int bag in piece)
            (weight, border) = (weight + _weight[bag], border + _borderSize[bag]);
        if (weight == 0)
            return;
        if (piece.Length == 1 || (weight + border <= _largestFront && weight <= _largestLeaf))
        {
            PlaceLeaf(piece);
            return;
        }

        (int split, bool allEdges) = _splitter.Choose(piece);
        foreach (int bag in piece)
        {
            bool cut = bag != piece[0] && (bag == split || (allEdges && _parent[bag] == split));
            if (cut)
                CutAbove(bag);
            _length[bag] = 0;
            _length[_head[bag] = cut || bag == piece[0] ? bag : _head[_parent[bag]]]++;
        }
        PartGuests(piece);
        GroupByHead(piece);
        for (int length; !piece.IsEmpty; piece = piece[length..])
            Dissect(piece[..(length = _length[piece[0]])]);
    }

    private void CutAbove(int bag)
    {
        if (_overlap[bag] == 0)
            return;
        foreach (int vertex in _bags[bag])
        {
            if (_homes.Home[vertex] != bag)
                Place(vertex);
        }
        foreach (int end in (ReadOnlySpan<int>)[bag, _parent[bag]])
        {
            _borders[end]++;
            _borderSize[end] = Math.Min(_borderSize[end] + _overlap[bag], _largestFront);
        }
    }

    /// <summary>No bag answers for a guest's edges. Of one that crosses the split, the busier end separates.</summary>
    private void PartGuests(ReadOnlySpan<int> piece)
    {
        if (_homes.Guests.Items.Length == 0)
            return;
        foreach (int bag in piece)
        {
            foreach (int guest in _homes.Guests[bag])
            {
                foreach (int neighbour in _graph.Neighbours(guest))
                {
                    if (_placed[guest])
                        break;
                    if (!_placed[neighbour] && _head[_homes.Home[neighbour]] != _head[bag])
                        Place(_graph.Degree(neighbour) > _graph.Degree(guest) ? neighbour : guest);
                }
            }
        }
    }

    private void GroupByHead(Span<int> piece)
    {
        int end = 0;
        foreach (int bag in piece)
        {
            if (_head[bag] == bag)
                (_cursor[bag], end) = (end, end + _length[bag]);
            _sorted[_cursor[_head[bag]]++] = bag;
        }
        _sorted.AsSpan(0, end).CopyTo(piece);
    }

    private void Place(int vertex)
    {
        if (_placed[vertex])
            return;
        _placed[vertex] = true;
        _weight[_homes.Home[vertex]]--;
        _order[--_unplaced] = vertex;
    }

    private void PlaceLeaf(ReadOnlySpan<int> piece)
    {
        int end = _unplaced;
        foreach (int bag in piece)
        {
            foreach (int vertex in _homes.Residents[bag])
                Place(vertex);
        }
        Rearrange(_order.AsSpan(_unplaced..end));
    }

    private void PlaceHomeless()
    {
        for (int vertex = 0, count = 0; count < _unplaced; vertex++)
        {
            if (!_placed[vertex])
                _order[count++] = vertex;
        }
        Rearrange(_order.AsSpan(0, _unplaced));
    }

    private void Rearrange(Span<int> vertices)
    {
        if (vertices.Length <= 1)
            return;
        bool small = vertices.Length <= _largestFront + FewGuests && vertices.Length <= _largestLeaf;
        Graph graph = Subgraph.Extract(_graph, vertices, _label, withHalo: small, _workers.Cancellation);
        int[] order = small
            ? MinimumDegree.Order(graph, _workers.Cancellation)
            : NestedDissection.Order(graph, Math.Min(FewGuests, _largestLeaf), attempts: 1, _workers);
        foreach (ref int vertex in order.AsSpan())
            vertex = vertices[vertex];
        order.CopyTo(vertices);
    }
}
