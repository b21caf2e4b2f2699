using Coppice.Modeling;
using Coppice.Ordering;

namespace Coppice.Subtrees;

/// <summary>The parts of a separator tree: its subtrees, then its trunk.</summary>
internal sealed class TreeParts
{
    private readonly PartTree[] _parts;
    private readonly ushort[] _owners;

    public TreeParts(SeparatorTree tree, Workers workers)
    {
        Tree = tree;
        _parts = new PartTree[tree.Subtrees + 1];
        _owners = new ushort[tree.Nodes];
        workers.For(_parts.Length, part =>
        {
            _parts[part] = new PartTree(tree, part);
            _owners.AsSpan(_parts[part].FirstNode, _parts[part].Nodes).Fill((ushort)part);
        });
    }

    public SeparatorTree Tree { get; }

    public int Count => _parts.Length;

    public PartTree[] Subtrees => _parts[..^1];

    public PartTree this[int part] => _parts[part];

    public int OwnerOf(int node) => _owners[node];
}
