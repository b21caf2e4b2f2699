using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>
/// Orders the two sides of a separator, in parallel, and then the separator. Small parts are ordered by minimum degree,
/// with the separators around them as a halo.
/// </summary>
internal sealed class NestedDissection
{
    /// <summary>A separator this many times the size of a side only shaves a nearly complete graph.</summary>
    private const int WorthlessRatio = 8;

    /// <summary>
    /// More dense vertices than this would make a wide root. Separators place them, except the extreme.
    /// </summary>
    private const int FewDense = 64;

    private readonly Graph _graph;
    private readonly int _leafSize;
    private readonly int _deepest;
    private readonly int _attempts;
    private readonly Workers _workers;
    private readonly int[] _order;
    private readonly ScratchPool<int[]> _labels;

    private NestedDissection(Graph graph, int leafSize, int attempts, Workers workers)
    {
        (_graph, _leafSize, _attempts, _workers) = (graph, leafSize, attempts, workers);

        // Only a run of lopsided separators gets this deep, each at full price. Minimum degree takes over from there.
        _deepest = 2 + (int)(2 * Math.Log2(1 + graph.Vertices / leafSize));
        _order = Arrays.Uninitialized(graph.Vertices);
        _labels = new ScratchPool<int[]>(() => Arrays.Filled(graph.Vertices, -1));
    }

    /// <summary>The graph's vertices in elimination order.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="leafSize">Parts of this size are not dissected further.</param>
    /// <param name="attempts">How many separators to try at the top, where they matter most.</param>
    /// <param name="workers">The threads.</param>
    public static int[] Order(Graph graph, int leafSize, int attempts, Workers workers)
    {
        var dissection = new NestedDissection(graph, leafSize, attempts, workers);
        int[] degrees = graph.Degrees();
        int limit = DenseVertices.Limit(degrees), sparse = 0;
        if (degrees.Count(degree => degree > limit) > FewDense)
            limit = Math.Max(limit, DenseVertices.Extreme(graph.Vertices));
        for (int v = 0; v < degrees.Length; v++)
        {
            if (degrees[v] <= limit)
                dissection._order[sparse++] = v;
        }
        DenseVertices.Above(graph, limit).CopyTo(dissection._order, sparse);
        dissection.Dissect(0, sparse, 0);
        return dissection._order;
    }

    /// <summary>Rearranges one range of the order, which lies under <paramref name="depth"/> separators.</summary>
    private void Dissect(int first, int count, int depth)
    {
        _workers.Cancellation.ThrowIfCancellationRequested();
        if (count > _leafSize && depth < _deepest && Split(_order.AsSpan(first, count)) is (int left, int right))
        {
            int separators = left + right < count ? depth + 1 : depth;
            _workers.Invoke(() => Dissect(first, left, separators), () => Dissect(first + left, right, separators));
        }
        else if (count > 1)
        {
            int[] vertices = _order[first..(first + count)];
            int[] order = MinimumDegree.Order(Extract(vertices, withHalo: true), _workers.Cancellation);
            for (int k = 0; k < count; k++)
                _order[first + k] = vertices[order[k]];
        }
    }

    /// <summary>
    /// Arranges vertices as side, side, separator, and returns the sizes of the sides, or null if it fails.
    /// </summary>
    private (int, int)? Split(Span<int> vertices)
    {
        var levels = LevelStructure.Of(Extract(vertices, withHalo: false), _workers.Cancellation);
        int attempts = Math.Max(1, (int)Math.Round((double)_attempts * vertices.Length / _graph.Vertices));
        byte[] side = Separators.Find(levels, attempts, _workers.Cancellation);
        int left = side.AsSpan().Count((byte)0), right = side.AsSpan().Count((byte)1);
        if (Math.Min(left, right) <= (side.Length - left - right) / WorthlessRatio)
            return null;

        // Reversed, each side is searched next from a vertex that was far away: a good root for levels.
        int[] before = [.. vertices];
        Span<int> cursor = [0, left, left + right];
        for (int v = side.Length - 1; v >= 0; v--)
            vertices[cursor[side[v]]++] = before[levels.Original[v]];
        return (left, right);
    }

    private Graph Extract(ReadOnlySpan<int> vertices, bool withHalo)
    {
        int[] label = _labels.Rent();
        Graph part = Subgraph.Extract(_graph, vertices, label, withHalo, _workers.Cancellation);
        _labels.Return(label);
        return part;
    }
}
