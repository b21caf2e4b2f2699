namespace Coppice.Ordering;

/// <summary>Two sides of a graph and the vertices that separate them, with Fiduccia–Mattheyses refinement.</summary>
internal sealed class Bisection
{
    public const byte Separator = 2;
    private const int MostPasses = 12;

    private readonly WeightedGraph _graph;
    private readonly int[] _weightOf = new int[3];
    private readonly int[] _growth;
    private readonly List<int> _moves = [];
    private readonly PriorityQueue<int, long> _queue = new();
    private List<int> _separator = [];
    private uint _pushes;

    public Bisection(WeightedGraph graph, byte[] side)
    {
        (_graph, Side) = (graph, side);
        _growth = Arrays.Uninitialized(side.Length);
        for (int v = 0; v < side.Length; v++)
        {
            _weightOf[side[v]] += graph.VertexWeight[v];
            if (side[v] == Separator)
                _separator.Add(v);
        }
    }

    /// <summary>0, 1 or <see cref="Separator"/> for each vertex.</summary>
    public byte[] Side { get; }

    /// <summary>The separator's weight, raised as the sides grow unequal; infinite when one is empty.</summary>
    public double Cost
    {
        get
        {
            double first = _weightOf[0], second = _weightOf[1], total = _graph.TotalWeight;
            return (_weightOf[Separator] + 0.5) * total * total / (4 * first * second);
        }
    }

    public Bisection Refine(CancellationToken cancellation)
    {
        var meter = new WorkMeter(cancellation);
        byte into = (byte)(_weightOf[0] <= _weightOf[1] ? 0 : 1);
        for (int pass = 0, failures = 0; pass < MostPasses && failures < 2; pass++, into ^= 1)
            failures = Advance(into, ref meter) ? 0 : failures + 1;
        return this;
    }

    /// <summary>Grows one side through the separator, best vertex first, and returns to the best state met.</summary>
    private bool Advance(byte into, ref WorkMeter meter)
    {
        byte from = (byte)(into ^ 1);
        _queue.Clear();
        _moves.Clear();
        foreach (int v in _separator)
            Enter(v, from, tellNeighbours: false, ref meter);

        double best = Cost;
        int kept = 0, patience = Math.Clamp(3 * _separator.Count, 12, 400), sinceBest = 0;
        while (sinceBest < patience && _weightOf[from] > 0 && _queue.TryDequeue(out int v, out _))
        {
            // Growth only falls, so a vertex's newest entry comes out first and the older ones find it gone.
            if (Side[v] != Separator)
                continue;
            Move(v, into);
            _moves.Add(v);
            foreach (int w in _graph.Graph.Neighbours(v))
            {
                if (Side[w] != from)
                    continue;
                Move(w, Separator);
                _moves.Add(~w);
                Enter(w, from, tellNeighbours: true, ref meter);
            }
            sinceBest++;
            if (Cost < best)
                (best, kept, sinceBest) = (Cost, _moves.Count, 0);
            else if (double.IsInfinity(best))
                sinceBest = 0;
        }

        for (int k = _moves.Count - 1; k >= kept; k--)
            Move(_moves[k] < 0 ? ~_moves[k] : _moves[k], _moves[k] < 0 ? from : Separator);
        for (int k = 0; k < kept; k++)
        {
            if (_moves[k] < 0)
                _separator.Add(~_moves[k]);
        }
        _separator.RemoveAll(v => Side[v] != Separator);
        return kept > 0;
    }

    /// <summary>Queues a separator vertex by what the separator would gain in weight if the vertex left it.</summary>
    private void Enter(int v, byte from, bool tellNeighbours, ref WorkMeter meter)
    {
        int[] weight = _graph.VertexWeight;
        int growth = -weight[v];
        ReadOnlySpan<int> neighbours = _graph.Graph.Neighbours(v);
        foreach (int w in neighbours)
        {
            growth += Side[w] == from ? weight[w] : 0;
            if (tellNeighbours && Side[w] == Separator)
                Push(w, _growth[w] - weight[v]);
        }
        Push(v, growth);
        meter.Add(4L * neighbours.Length + 1);
    }

    /// <summary>Among equals the latest goes first, which keeps a run of moves in one place.</summary>
    private void Push(int v, int growth) => _queue.Enqueue(v, (long)(_growth[v] = growth) << 32 | --_pushes);

    private void Move(int v, byte side)
    {
        _weightOf[Side[v]] -= _graph.VertexWeight[v];
        _weightOf[Side[v] = side] += _graph.VertexWeight[v];
    }
}
