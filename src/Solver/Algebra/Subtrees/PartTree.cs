using System.Runtime.CompilerServices;
using Coppice.Factorization;
using Coppice.Ordering;

namespace Coppice.Subtrees;

/// <summary>One part of a separator tree, renumbered: its own nodes from zero, then its boundary.</summary>
internal sealed class PartTree
{
    private readonly SeparatorTree _tree;
    private readonly int _firstFront, _endFront, _trunkNode;
    private readonly int[] _boundaryPlace;

    /// <summary>By parent front in the trunk: the nodes of the updates that this part's roots send there.</summary>
    private readonly SortedList<int, SortedSet<int>> _exports = [];

    public PartTree(SeparatorTree tree, int part)
    {
        _tree = tree;
        (_firstFront, _endFront) = (tree.FirstFront[part], tree.FirstFront[part + 1]);
        FirstNode = tree.FirstPivot[_firstFront];
        Nodes = tree.FirstPivot[_endFront] - FirstNode;
        _trunkNode = tree.FirstPivot[tree.FirstFront[tree.Subtrees]];

        for (int front = _firstFront; front < _endFront; front++)
        {
            int parent = tree.Parent[front];
            if (parent < _endFront)
                continue;
            if (!_exports.TryGetValue(parent, out var nodes))
                _exports.Add(parent, nodes = []);
            foreach (int node in tree.UpdateOf(front))
                nodes.Add(node - _trunkNode);
        }

        Boundary = [.. _exports.Values.SelectMany(nodes => nodes).Distinct().Order()];
        _boundaryPlace = new int[Boundary.Length == 0 ? 0 : Boundary[^1] + 1];
        for (int k = 0; k < Boundary.Length; k++)
            _boundaryPlace[Boundary[k]] = Nodes + k;
    }

    public int FirstNode { get; }

    public int Nodes { get; }

    /// <summary>The boundary, ascending, in the trunk's numbering.</summary>
    public int[] Boundary { get; }

    /// <summary>The part's number for a node of the tree that it owns or borders on. It keeps their order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Local(int node) => node - FirstNode < Nodes ? node - FirstNode : _boundaryPlace[node - _trunkNode];

    /// <param name="below">For the trunk, the subtrees; otherwise nothing.</param>
    public FrontPlan Plan(IEnumerable<PartTree> below)
    {
        int fronts = _endFront - _firstFront, firstUpdate = _tree.UpdateStart[_firstFront];
        int[] firstPivot = new int[fronts + 1], updateStart = new int[fronts + 1], target = new int[fronts];
        for (int f = 0; f < fronts; f++)
        {
            firstPivot[f + 1] = _tree.FirstPivot[_firstFront + f + 1] - FirstNode;
            updateStart[f + 1] = _tree.UpdateStart[_firstFront + f + 1] - firstUpdate;
            int parent = _tree.Parent[_firstFront + f];
            target[f] = parent < 0 ? -1 : parent < _endFront ? parent - _firstFront
                : fronts + _exports.IndexOfKey(parent);
        }
        int[] updates = _tree.UpdateNodes.AsSpan(firstUpdate, updateStart[^1]).ToArray();
        foreach (ref int node in updates.AsSpan())
            node = Local(node);

        var exports = _exports.Values.Select(nodes => nodes.Select(node => _boundaryPlace[node]).ToArray());
        var imports = below.SelectMany(subtree => subtree._exports).ToList();
        return new FrontPlan(firstPivot, new NodeLists(updateStart, updates), target, NodeLists.Of([.. exports]),
            NodeLists.Of(imports.ConvertAll(import => import.Value.ToArray())),
            [.. imports.Select(import => import.Key - _firstFront)], Boundary.Length);
    }
}
