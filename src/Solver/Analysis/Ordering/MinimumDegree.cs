using System.Numerics;
using static Coppice.Ordering.QuotientNode;

namespace Coppice.Ordering;

/// <summary>
/// Approximate minimum degree on a quotient graph, after Amestoy, Davis and Duff. An eliminated vertex becomes an
/// element, which stands for the clique of its neighbours, so the graph never grows. Vertices with equal neighbours
/// merge into one weighted variable. Halo vertices count in degrees but are never chosen.
/// </summary>
internal sealed class MinimumDegree
{
    private readonly QuotientNode[] _nodes;
    private readonly int _interior;
    private readonly PivotQueue _queue;
    private readonly int[] _firstOfHash;
    private readonly int[] _nextMember;
    private readonly int[] _order;
    private int[] _lists;
    private int _listsEnd;
    private int _ordered;
    private int _remaining;
    private int _stamp = 2;
    private int _largestElement;
    private WorkMeter _meter;

    private MinimumDegree(Graph graph, CancellationToken cancellation)
    {
        int total = graph.Vertices + graph.Halo;
        _interior = graph.Vertices;
        _nodes = new QuotientNode[total];
        _queue = new PivotQueue(_nodes);
        _firstOfHash = Arrays.Filled((int)BitOperations.RoundUpToPowerOf2((uint)total / 4 + 1), None);
        _nextMember = Arrays.Uninitialized(total);
        _order = Arrays.Uninitialized(_interior);
        _lists = [];
        _meter = new WorkMeter(cancellation);
    }

    /// <summary>The graph's vertices in elimination order.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="waiting">The vertices that are to wait until one of their neighbours has gone, if any.</param>
    public static int[] Order(Graph graph, CancellationToken cancellation, ReadOnlySpan<bool> waiting = default)
    {
        var state = new MinimumDegree(graph, cancellation);
        int[] dense = state.Load(graph, waiting);
        while (state._ordered < graph.Vertices - dense.Length)
            state.Eliminate(state._queue.TakeBest());
        dense.CopyTo(state._order, state._ordered);
        return state._order;
    }

    /// <summary>Copies the graph without its dense vertices, and returns those that have to be ordered.</summary>
    private int[] Load(Graph graph, ReadOnlySpan<bool> waiting)
    {
        QuotientNode[] nodes = _nodes;
        int[] degrees = graph.Degrees();
        int limit = DenseVertices.Limit(degrees);
        long end = 0;
        for (int v = 0; v < nodes.Length; v++)
        {
            _nextMember[v] = v;
            if (degrees[v] > limit)
                continue;
            nodes[v] = new QuotientNode { Start = (int)end, Weight = 1, Mark = 1 };
            end += degrees[v];
            _remaining++;
        }
        _listsEnd = Arrays.CheckedLength(end);
        int[] lists = _lists = Arrays.Uninitialized(end + end / 2 + 2L * nodes.Length);
        for (int v = _interior - 1; v >= 0; v--)
        {
            ref QuotientNode node = ref nodes[v];
            if (node.Weight == 0)
                continue;
            int at = node.Start;
            foreach (int w in graph.Neighbours(v))
            {
                if (degrees[w] > limit)
                    continue;
                lists[at++] = w;
                if (w >= _interior)
                    lists[nodes[w].Start + nodes[w].Length++] = v;
            }
            node.Degree = node.Length = at - node.Start;
            if (!waiting.IsEmpty && waiting[v])
                _queue.AddLast(v);
            else
                _queue.Add(v, 0);
            _meter.Add(node.Length + 1);
        }
        return DenseVertices.Above(graph, limit);
    }

    private void Eliminate(int pivot)
    {
        if (_lists.Length - _listsEnd < _remaining)
            Compact();
        if (_stamp > int.MaxValue - 3L * _nodes.Length)
            ResetMarks();

        Emit(pivot);
        int weight = FormElement(pivot);
        Span<int> members = _lists.AsSpan(_nodes[pivot].Start, _nodes[pivot].Length);
        MeasureElements(members);
        _largestElement = Math.Max(_largestElement, weight);
        weight -= UpdateLists(pivot, members);
        _stamp += _largestElement + 1;
        MergeTwins(members);
        Requeue(pivot, members, weight);
    }

    /// <summary>Appends a variable's vertices to the order, and takes it out of the graph.</summary>
    private void Emit(int variable)
    {
        int member = variable;
        do
        {
            _order[_ordered++] = member;
            _remaining--;
            member = _nextMember[member];
        }
        while (member != variable);
        _nodes[variable].Weight = 0;
    }

    /// <summary>
    /// Unites the pivot's elements and variables, flags each member by a negative weight, and sums them.
    /// </summary>
    private int FormElement(int pivot)
    {
        QuotientNode[] nodes = _nodes;
        int[] lists = _lists;
        ref QuotientNode node = ref nodes[pivot];
        int begin = node.Elements == 0 ? node.Start : _listsEnd;
        int end = begin, total = 0;
        for (int k = 0; k <= node.Elements; k++)
        {
            int from = node.Start + k, length = node.Length - k;
            if (k < node.Elements)
            {
                ref QuotientNode element = ref nodes[lists[from]];
                (from, length) = (element.Start, element.Length);
                element.Mark = element.Length = 0;
            }
            foreach (int v in lists.AsSpan(from, length))
            {
                ref QuotientNode variable = ref nodes[v];
                if (variable.Weight <= 0)
                    continue;
                total += variable.Weight;
                variable.Weight = -variable.Weight;
                lists[end++] = v;
                if (v < _interior)
                    _queue.Remove(variable);
            }
        }
        if (node.Elements > 0)
            _listsEnd = end;
        (node.Start, node.Length) = (begin, end - begin);
        return total;
    }

    /// <summary>Leaves in each element that meets the new one the stamp plus its weight outside the new one.</summary>
    private void MeasureElements(ReadOnlySpan<int> members)
    {
        QuotientNode[] nodes = _nodes;
        int stamp = _stamp;
        long steps = 1;
        foreach (int v in members)
        {
            ref QuotientNode variable = ref nodes[v];
            steps += variable.Length;
            foreach (int e in _lists.AsSpan(variable.Start, variable.Elements))
            {
                ref QuotientNode element = ref nodes[e];
                if (element.Mark != 0)
                    element.Mark = (element.Mark >= stamp ? element.Mark : element.Degree + stamp) + variable.Weight;
            }
        }
        _meter.Add(steps);
    }

    /// <summary>
    /// Prunes the members' lists, bounds their degrees outside the new element, and hashes them. A member with no
    /// neighbour outside goes with the pivot; the weight of those is returned.
    /// </summary>
    private int UpdateLists(int pivot, ReadOnlySpan<int> members)
    {
        QuotientNode[] nodes = _nodes;
        int stamp = _stamp, eliminated = 0;
        foreach (int v in members)
        {
            ref QuotientNode variable = ref nodes[v];
            Span<int> list = _lists.AsSpan(variable.Start, variable.Length);
            int kept = 0, hash = 0;
            long outside = 0;
            foreach (int e in list[..variable.Elements])
            {
                ref QuotientNode element = ref nodes[e];
                if (element.Mark > stamp)
                {
                    outside += element.Mark - stamp;
                    hash += list[kept++] = e;
                }
                else
                {
                    element.Mark = element.Length = 0;
                }
            }
            int elements = kept;
            foreach (int w in list[variable.Elements..])
            {
                int weight = nodes[w].Weight;
                if (weight <= 0)
                    continue;
                outside += weight;
                hash += list[kept++] = w;
            }
            if (kept == 0 && v < _interior)
            {
                eliminated -= variable.Weight;
                variable.Length = 0;
                Emit(v);
                continue;
            }

            // The pivot or one of its elements has left the list, so there is room for the new element.
            list[kept] = list[elements];
            list[elements] = pivot;
            variable.Elements = elements + 1;
            variable.Length = kept + 1;
            variable.Degree = (int)Math.Min(variable.Degree, outside);
            variable.Previous = hash;
            ref int first = ref _firstOfHash[hash & (_firstOfHash.Length - 1)];
            variable.Next = first;
            first = v;
        }
        return eliminated;
    }

    private void MergeTwins(ReadOnlySpan<int> members)
    {
        QuotientNode[] nodes = _nodes;
        foreach (int member in members)
        {
            if (nodes[member].Weight == 0)
                continue;
            ref int first = ref _firstOfHash[nodes[member].Previous & (_firstOfHash.Length - 1)];
            for (int v = first; v != None; v = nodes[v].Next)
            {
                if (nodes[v].Next != None)
                    AbsorbTwinsOf(v);
            }
            first = None;
        }
    }

    /// <summary>Merges into a variable those later in its hash chain that have the same list.</summary>
    private void AbsorbTwinsOf(int v)
    {
        QuotientNode[] nodes = _nodes;
        ref QuotientNode variable = ref nodes[v];
        bool marked = false;
        ref int link = ref variable.Next;
        while (link != None)
        {
            int w = link;
            ref QuotientNode other = ref nodes[w];
            bool same = other.Previous == variable.Previous && other.Length == variable.Length
                && v < _interior == w < _interior;
            if (same && !marked)
            {
                marked = true;
                _stamp++;
                foreach (int entry in _lists.AsSpan(variable.Start, variable.Length))
                    nodes[entry].Mark = _stamp - 1;
            }
            for (int k = 0; same && k < other.Length; k++)
                same = nodes[_lists[other.Start + k]].Mark == _stamp - 1;
            if (!same)
            {
                link = ref other.Next;
                continue;
            }
            variable.Weight += other.Weight;
            other.Weight = other.Length = 0;
            (_nextMember[v], _nextMember[w]) = (_nextMember[w], _nextMember[v]);
            link = other.Next;
        }
    }

    /// <summary>Completes the degrees of the surviving members, and leaves only them in the new element.</summary>
    private void Requeue(int pivot, Span<int> members, int elementWeight)
    {
        int kept = 0;
        foreach (int v in members)
        {
            ref QuotientNode variable = ref _nodes[v];
            int weight = variable.Weight = -variable.Weight;
            if (weight == 0)
                continue;
            members[kept++] = v;
            variable.Degree = Math.Min(variable.Degree + elementWeight, _remaining) - weight;
            if (v < _interior)
                _queue.Add(v, elementWeight - weight);
        }
        _nodes[pivot].Length = kept;
        _nodes[pivot].Degree = elementWeight;
    }

    /// <summary>Closes the gaps that dead lists have left. Live lists never total more than the graph did.</summary>
    private void Compact()
    {
        int[] lists = Arrays.Uninitialized(_lists.Length);
        _listsEnd = 0;
        foreach (ref QuotientNode node in _nodes.AsSpan())
        {
            _lists.AsSpan(node.Start, node.Length).CopyTo(lists.AsSpan(_listsEnd));
            node.Start = _listsEnd;
            _listsEnd += node.Length;
        }
        _lists = lists;
    }

    private void ResetMarks()
    {
        foreach (ref QuotientNode node in _nodes.AsSpan())
            node.Mark = Math.Min(node.Mark, 1);
        _stamp = 2;
    }
}
