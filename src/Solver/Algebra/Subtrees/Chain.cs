using Coppice.Modeling;

namespace Coppice.Subtrees;

/// <summary>
/// Several operations in one round, of which only the first sends anything down. A subtree then does them all while
/// its data is in the cache, and a cluster saves the round trips.
/// </summary>
/// <remarks>
/// The call's operation has a byte for each, and its arguments stand one after the other. The reply's values do too,
/// and its scalars are each one's followed by the length of its values.
/// </remarks>
internal sealed class Chain
{
    private double[] _scalars = [], _values = [];

    public static bool IsChain(int operation) => operation > byte.MaxValue;

    public static int Of(params ReadOnlySpan<int> operations)
    {
        int chain = 0;
        for (int link = operations.Length - 1; link >= 0; link--)
            chain = (chain << 8) | (operations[link] + 1);
        return chain;
    }

    public static int LengthOf(int chain) => int.Log2(chain) / 8 + 1;

    public static SubtreeCall Link(SubtreeCall call, int link)
    {
        int length = call.Arguments.Length / LengthOf(call.Operation);
        return new SubtreeCall(((call.Operation >> (8 * link)) & byte.MaxValue) - 1,
            call.Arguments[(link * length)..((link + 1) * length)], link == 0 ? call.Boundary : []);
    }

    /// <summary>One operation's share of a reply.</summary>
    public static (Range Scalars, Range Values) Find(SubtreeReply reply, int chain, int link)
    {
        int stride = reply.Scalars.Length / LengthOf(chain), start = 0;
        for (int earlier = 1; earlier <= link; earlier++)
            start += (int)reply.Scalars[earlier * stride - 1];
        int end = (link + 1) * stride - 1;
        return ((link * stride)..end, start..(start + (int)reply.Scalars[end]));
    }

    public SubtreeReply Execute(ISubtree subtree, SubtreeCall call, Workers workers)
    {
        int links = LengthOf(call.Operation), used = 0;
        for (int link = 0; link < links; link++)
        {
            var (scalars, values) = subtree.Execute(Link(call, link), workers);
            Array.Resize(ref _scalars, links * (scalars.Length + 1));
            scalars.CopyTo(_scalars, link * (scalars.Length + 1));
            _scalars[(link + 1) * (scalars.Length + 1) - 1] = values.Length;
            Array.Resize(ref _values, Math.Max(_values.Length, used + values.Length));
            values.CopyTo(_values, used);
            used += values.Length;
        }
        return new SubtreeReply(_scalars, _values);
    }
}
