using System.Buffers;
using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>Forms the fronts of a cut tree, numbers them part by part, and lists their update nodes.</summary>
internal sealed class FrontLayout
{
    private readonly Graph _graph;
    private readonly EliminationTree _tree;
    private readonly Workers _workers;
    private readonly PartFronts[] _parts;
    private readonly int[] _firstNode;
    private readonly int[] _firstFront;
    private readonly int[] _nodeOfVertex;
    private readonly int[] _frontOfTreeNode;
    private readonly int[] _firstPivot;
    private readonly int[] _parent;
    private readonly int[] _updateStart;

    private FrontLayout(Graph graph, EliminationTree tree, PartFronts[] parts, Workers workers)
    {
        (_graph, _tree, _parts, _workers) = (graph, tree, parts, workers);
        _firstNode = [.. parts.Select(part => part.Nodes.Length), 0];
        _firstFront = [.. parts.Select(part => part.Count), 0];
        Arrays.CountsToStarts(_firstNode);
        int fronts = Arrays.CountsToStarts(_firstFront);
        _nodeOfVertex = Arrays.Uninitialized(tree.Nodes);
        _frontOfTreeNode = Arrays.Uninitialized(tree.Nodes);
        _firstPivot = Arrays.Uninitialized(fronts + 1);
        _firstPivot[fronts] = tree.Nodes;
        _parent = Arrays.Uninitialized(fronts);
        _updateStart = new int[fronts + 1];
    }

    public static SeparatorTree Build(ColumnPattern pattern, ConstraintGraph system, CutTree order, Workers workers)
    {
        (EliminationTree tree, int parts) = (order.Tree, order.Cut.Subtrees + 1);
        PartFronts[] fronts = FormFronts(tree, order.Cut.PartOf, parts, workers);
        var layout = new FrontLayout(system.Levels.Graph, tree, fronts, workers);
        workers.For(parts, layout.Number);
        int[] updateNodes = [], nodeOfRow = [], nodeOfBlock = [];
        (int Width, int Height, long Entries) shape = default;
        workers.Invoke(
            () => updateNodes = layout.ListUpdates(),
            () => (nodeOfRow, nodeOfBlock) = layout.NodesOf(pattern, system),
            () => shape = tree.Measure());
        return new SeparatorTree
        {
            NodeOfRow = nodeOfRow,
            NodeOfBlock = nodeOfBlock,
            FirstPivot = layout._firstPivot,
            Parent = layout._parent,
            UpdateStart = layout._updateStart,
            UpdateNodes = updateNodes,
            FirstFront = layout._firstFront,
            Width = shape.Width,
            Height = shape.Height,
            FactorEntries = shape.Entries,
            FactorWork = layout.MultiplyAdds(),
        };
    }

    private (int[] OfRow, int[] OfBlock) NodesOf(ColumnPattern pattern, ConstraintGraph system)
    {
        int[] ofRow = Arrays.Uninitialized(pattern.Rows), ofBlock = Arrays.Filled(pattern.Blocks, -1);
        for (int v = 0; v < _nodeOfVertex.Length; v++)
        {
            int original = system.Levels.Original[v];
            if (original < pattern.Rows)
                ofRow[original] = _nodeOfVertex[v];
            else
                ofBlock[system.KeptBlocks[original - pattern.Rows]] = _nodeOfVertex[v];
        }
        return (ofRow, ofBlock);
    }

    private static PartFronts[] FormFronts(EliminationTree tree, int[] partOf, int parts, Workers workers)
    {
        int[] start = new int[parts + 1];
        int[] place = Arrays.Uninitialized(tree.Nodes);
        for (int node = 0; node < tree.Nodes; node++)
            place[node] = start[partOf[node]]++;
        Arrays.CountsToStarts(start);
        int[] members = Arrays.Uninitialized(tree.Nodes);
        for (int node = 0; node < tree.Nodes; node++)
            members[start[partOf[node]] + place[node]] = node;

        var fronts = new PartFronts[parts];
        workers.For(parts, part =>
        {
            ReadOnlySpan<int> nodes = members.AsSpan(start[part]..start[part + 1]);
            using IMemoryOwner<int> memory = MemoryPool<int>.Shared.Rent(nodes.Length);
            Span<int> localParent = memory.Memory.Span;
            for (int i = 0; i < nodes.Length; i++)
            {
                int parent = tree.Parent[nodes[i]];
                localParent[i] = parent >= 0 && partOf[parent] == part ? place[parent] : -1;
            }
            fronts[part] = Amalgamation.Run(tree, nodes, localParent, workers.Cancellation);
        });
        return fronts;
    }

    private void Number(int part)
    {
        _workers.Cancellation.ThrowIfCancellationRequested();
        PartFronts fronts = _parts[part];
        for (int k = 0, front = _firstFront[part]; k < fronts.Count; k++, front++)
        {
            _firstPivot[front] = _firstNode[part] + fronts.FirstPivot[k];
            _updateStart[front] = _tree.Below[fronts.Top(k)];
            for (int i = fronts.FirstPivot[k]; i < fronts.FirstPivot[k + 1]; i++)
            {
                _nodeOfVertex[_tree.Vertex[fronts.Nodes[i]]] = _firstNode[part] + i;
                _frontOfTreeNode[fronts.Nodes[i]] = front;
            }
        }
    }

    private int[] ListUpdates()
    {
        int[] updateNodes = Arrays.Uninitialized(Arrays.CountsToStarts(_updateStart));
        int[] lastChild = Arrays.Filled(_parent.Length, -1), sibling = Arrays.Uninitialized(_parent.Length);
        for (int part = 0, front = 0; part < _parts.Length; part++)
        {
            for (int k = 0; k < _parts[part].Count; k++, front++)
            {
                int above = _tree.Parent[_parts[part].Top(k)];
                int parent = _parent[front] = above < 0 ? -1 : _frontOfTreeNode[above];
                if (parent >= 0)
                    (sibling[front], lastChild[parent]) = (lastChild[parent], front);
            }
        }

        var marks = new ScratchPool<int[]>(() => Arrays.Filled(_tree.Nodes, -1));
        void ListPart(int part)
        {
            int[] seenBy = marks.Rent();
            ListUpdates(part, updateNodes, lastChild, sibling, seenBy);
            marks.Return(seenBy);
        }
        _workers.For(_parts.Length - 1, ListPart);
        ListPart(_parts.Length - 1);
        return updateNodes;
    }

    /// <summary>A front updates what its children update and what its pivots touch, past its own pivots.</summary>
    private void ListUpdates(int part, int[] updateNodes, int[] lastChild, int[] sibling, int[] seenBy)
    {
        _workers.Cancellation.ThrowIfCancellationRequested();
        var meter = new WorkMeter(_workers.Cancellation);
        PartFronts fronts = _parts[part];
        for (int k = 0, front = _firstFront[part]; k < fronts.Count; k++, front++)
        {
            Span<int> list = updateNodes.AsSpan(_updateStart[front].._updateStart[front + 1]);
            int count = 0, end = _firstPivot[front + 1];
            for (int child = lastChild[front]; child >= 0 && count < list.Length; child = sibling[child])
            {
                foreach (int node in updateNodes.AsSpan(_updateStart[child].._updateStart[child + 1]))
                {
                    if (node >= end && seenBy[node] != front)
                        seenBy[list[count++] = node] = front;
                }
            }
            for (int i = fronts.FirstPivot[k + 1] - 1; i >= fronts.FirstPivot[k] && count < list.Length; i--)
            {
                ReadOnlySpan<int> neighbours = _graph.Neighbours(_tree.Vertex[fronts.Nodes[i]]);
                foreach (int neighbour in neighbours)
                {
                    int node = _nodeOfVertex[neighbour];
                    if (node >= end && seenBy[node] != front)
                        seenBy[list[count++] = node] = front;
                }
                meter.Add(neighbours.Length);
            }
            list.Sort();
            meter.Add(8L * list.Length + 1);
        }
    }

    private double MultiplyAdds()
    {
        double work = 0;
        for (int front = 0; front < _parent.Length; front++)
        {
            work += CostModel.MultiplyAdds(
                _firstPivot[front + 1] - _firstPivot[front], _updateStart[front + 1] - _updateStart[front]);
        }
        return work;
    }
}
