using System.Runtime.InteropServices;

namespace Coppice.Building;

/// <summary>
/// Turns an expression into a constant and a weighted list of variables and terms, in time linear in the number of
/// distinct nodes and without recursion. Weights flow down from the root; a shared node waits for all its parents'
/// shares, and then passes their sum on once.
/// </summary>
internal sealed class Flattener
{
    private readonly Stack<Weighted> _pending = new();
    private readonly Dictionary<Expression, (int Parents, double Weight)> _waiting = [];

    /// <summary>
    /// The variables and terms of the last expression, from left to right. Only variables can repeat.
    /// </summary>
    public List<Weighted> Leaves { get; } = [];

    /// <summary>Fills <see cref="Leaves"/>, and returns the constant.</summary>
    public double Flatten(Expression root)
    {
        Leaves.Clear();
        if (root is Constant constant)
            return constant.Value;

        CountParents(root);
        double offset = 0;
        _pending.Push(new(root, 1));
        while (_pending.TryPop(out Weighted next))
        {
            (Expression node, double weight) = next;
            if (MayWait(node) && !HasAllShares(node, ref weight))
                continue;
            if (node is not Combination sum)
            {
                Leaves.Add(new(node, weight));
                continue;
            }
            offset += weight * sum.Offset;
            if (sum.Right is not null)
                _pending.Push(new(sum.Right, weight * sum.RightWeight));
            _pending.Push(new(sum.Left, weight * sum.LeftWeight));
        }
        return offset;
    }

    private static bool MayWait(Expression node) => node.IsShared && node is not Variable;

    private void CountParents(Expression root)
    {
        _pending.Push(new(root, 0));
        while (_pending.TryPop(out Weighted next))
        {
            if (MayWait(next.Node)
                && CollectionsMarshal.GetValueRefOrAddDefault(_waiting, next.Node, out _).Parents++ > 0)
                continue;
            if (next.Node is Combination sum)
            {
                _pending.Push(new(sum.Left, 0));
                if (sum.Right is not null)
                    _pending.Push(new(sum.Right, 0));
            }
        }
    }

    private bool HasAllShares(Expression node, ref double weight)
    {
        // A node is missing if another thread has given it its second parent since the count.
        if (!_waiting.Remove(node, out var shares))
            return true;
        weight += shares.Weight;
        if (shares.Parents > 1)
            _waiting.Add(node, (shares.Parents - 1, weight));
        return shares.Parents == 1;
    }
}
