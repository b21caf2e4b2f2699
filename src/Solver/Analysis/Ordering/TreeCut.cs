using System.Numerics;
using System.Runtime.CompilerServices;

namespace Coppice.Ordering;

/// <summary>
/// Cuts an elimination tree into parts of balanced work and a small trunk. Following Geist and Ng, the root of the
/// heaviest subtree moves to the trunk again and again; the best stage is then packed, heaviest subtree first.
/// </summary>
internal sealed class TreeCut
{
    /// <summary>Threads share the work inside fronts of this size, so it is mostly not serial in the trunk.</summary>
    private const int SharedFront = 128;
    private const double SerialShare = 0.25;

    /// <summary>Subtrees lighter than this share of a part are treated as a fluid that fills any gap.</summary>
    private const double FluidShare = 1.0 / 16;

    private readonly EliminationTree _tree;
    private readonly float[] _load;
    private readonly Subtree[] _subtrees;
    private readonly bool[] _branches;
    private readonly int _parts;
    private readonly PriorityQueue<int, (double, int)> _splittable = new();
    private readonly List<double> _solid = [];
    private readonly List<int> _trunk = [];
    private readonly double _fluidLimit;
    private readonly double _trunkPenalty;
    private double _work;
    private double _trunkCost;
    private int _count;

    private TreeCut(EliminationTree tree, float[] load, int? parts)
    {
        (_tree, _load) = (tree, load);
        Subtree[] subtrees = _subtrees = new Subtree[tree.Nodes + 1];
        bool[] branches = _branches = new bool[tree.Nodes + 1];
        int leaves = 0;
        for (int node = 0; node < tree.Nodes; node++)
        {
            int above = (int)Math.Min((uint)tree.Parent[node], (uint)tree.Nodes);
            ref Subtree subtree = ref subtrees[node], parent = ref subtrees[above];
            leaves += subtree.LastChild == 0 ? 1 : 0;
            parent.Work += subtree.Work += OwnWork(node);
            branches[above] |= branches[node] | parent.LastChild != 0;
            subtree.Sibling = parent.LastChild;
            parent.LastChild = node + 1;
        }
        _work = subtrees[tree.Nodes].Work;
        _parts = parts is null
            ? Math.Min(CostModel.DefaultSubtrees(_work), 1 << BitOperations.Log2((uint)leaves))
            : Math.Clamp(leaves, 1, parts.Value);
        _fluidLimit = FluidShare * _work / _parts;

        // With fewer threads than parts the fullest part matters less, while every thread still waits for the trunk.
        _trunkPenalty = 1 + Math.Log2(_parts) / 4;
    }

    /// <summary>Cuts as many parts as asked for, or as suit the work, but no more than the tree has leaves.</summary>
    public static Cut Of(EliminationTree tree, float[] load, int? parts, CancellationToken cancellation)
    {
        var cut = new TreeCut(tree, load, parts);
        double total = cut._work;
        if (cut._parts == 1)
            return new Cut(new int[tree.Nodes], 1, Enumerable.Range(0, tree.Nodes).Sum(cut.SerialWork), total);
        cut.GrowTrunk(cancellation);
        (int[] partOf, double fullest) = cut.Pack();
        return new Cut(partOf, cut._parts, fullest + cut._trunk.Sum(cut.SerialWork), total);
    }

    private double SerialWork(int node) => OwnWork(node) * (_tree.Below[node] < SharedFront ? 1 : SerialShare);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double OwnWork(int node) => _load[_tree.Vertex[node]] + CostModel.Node(_tree.Below[node]);

    private void GrowTrunk(CancellationToken cancellation)
    {
        var meter = new WorkMeter(cancellation);
        AddChildren(_tree.Nodes);
        double best = double.PositiveInfinity;
        int bestSize = 0, splits = 0, nextTrial = 0;
        while (true)
        {
            bool more = _splittable.TryPeek(out int root, out _)
                && (_count < _parts || _subtrees[root].Work >= _fluidLimit);
            if (_count >= _parts && (splits >= nextTrial || !more))
            {
                double cost = _trunkCost + FullestPart();
                if (cost < best)
                    (best, bestSize) = (cost, _trunk.Count);
                nextTrial = splits + 1 + splits / 64;
                meter.Add(16L * _solid.Count);
            }
            if (!more || _trunkCost + _work / _parts >= best)
                break;
            Split(_splittable.Dequeue());
            splits++;
            meter.Add(64);
        }
        _trunk.RemoveRange(bestSize, _trunk.Count - bestSize);
    }

    /// <summary>Moves a subtree's nodes into the trunk, down to the first that has several children.</summary>
    private void Split(int node)
    {
        _count--;
        if (_subtrees[node].Work >= _fluidLimit)
            _solid.RemoveAt(_solid.BinarySearch(_subtrees[node].Work));
        while (true)
        {
            _trunk.Add(node);
            _work -= OwnWork(node);
            _trunkCost += _trunkPenalty * SerialWork(node);
            int child = _subtrees[node].LastChild - 1;
            if (_subtrees[child].Sibling != 0)
                break;
            node = child;
        }
        AddChildren(node);
    }

    private void AddChildren(int node)
    {
        for (int child = _subtrees[node].LastChild - 1; child >= 0; child = _subtrees[child].Sibling - 1)
        {
            _count++;
            double work = _subtrees[child].Work;
            if (_branches[child])
                _splittable.Enqueue(child, (-work, child));
            if (work < _fluidLimit)
                continue;
            int place = _solid.BinarySearch(work);
            _solid.Insert(place < 0 ? ~place : place, work);
        }
    }

    private double FullestPart()
    {
        var parts = new PriorityQueue<int, double>(_parts);
        double fullest = _work / _parts;
        for (int i = _solid.Count - 1; i >= 0; i--)
        {
            double work = 0;
            if (parts.Count == _parts)
                parts.TryDequeue(out _, out work);
            parts.Enqueue(0, work += _solid[i]);
            fullest = Math.Max(fullest, work);
        }
        return fullest;
    }

    private (int[] PartOf, double Fullest) Pack()
    {
        int[] partOf = Arrays.Filled(_tree.Nodes, -1);
        foreach (int node in _trunk)
            partOf[node] = _parts;

        List<int> solid = [], fluid = [];
        foreach (int node in _trunk.Append(_tree.Nodes))
        {
            for (int child = _subtrees[node].LastChild - 1; child >= 0; child = _subtrees[child].Sibling - 1)
            {
                if (partOf[child] < 0)
                    (_subtrees[child].Work >= _fluidLimit ? solid : fluid).Add(child);
            }
        }

        var parts = new PriorityQueue<int, double>(Enumerable.Range(0, _parts).Select(part => (part, 0.0)));
        foreach (int root in solid.OrderByDescending(root => _subtrees[root].Work).Concat(fluid))
        {
            parts.TryPeek(out partOf[root], out double work);
            parts.DequeueEnqueue(partOf[root], work + _subtrees[root].Work);
        }
        for (int node = _tree.Nodes - 1; node >= 0; node--)
        {
            if (partOf[node] < 0)
                partOf[node] = partOf[_tree.Parent[node]];
        }
        return (partOf, parts.UnorderedItems.Max(part => part.Priority));
    }

    /// <summary>The subtree under a node. Its links are node numbers plus one, with 0 for none.</summary>
    private struct Subtree
    {
        public double Work;
        public int LastChild;
        public int Sibling;
    }
}
