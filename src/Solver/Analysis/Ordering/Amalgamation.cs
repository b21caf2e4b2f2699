using System.Buffers;
using System.Runtime.CompilerServices;

namespace Coppice.Ordering;

/// <summary>The fronts of one part, in postorder.</summary>
/// <param name="Nodes">The part's nodes of the elimination tree, front by front.</param>
/// <param name="FirstPivot">Where each front starts in <paramref name="Nodes"/>, with the end as last entry.</param>
internal sealed record PartFronts(int[] Nodes, int[] FirstPivot)
{
    public int Count => FirstPivot.Length - 1;

    /// <summary>The last pivot of a front. Its column of the factor is the front's list of update nodes.</summary>
    public int Top(int front) => Nodes[FirstPivot[front + 1] - 1];
}

/// <summary>Merges nodes into fronts wherever the padding costs less than the front that it saves.</summary>
internal static class Amalgamation
{
    /// <summary>
    /// The share of the saving that padding may cost, round by round. Good merges go first: one greedy pass would grow
    /// a front along a chain, a node at a time, far past the best size.
    /// </summary>
    private static ReadOnlySpan<double> Tolerances => [0.1, 0.4, 1];

    private const double SiblingTolerance = 0.15;

    /// <summary>Forms the fronts of the given nodes, which ascend.</summary>
    /// <param name="tree">The elimination tree.</param>
    /// <param name="nodes">The nodes of one part.</param>
    /// <param name="localParent">For each of them, its parent's place in <paramref name="nodes"/>, or −1.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static PartFronts Run(
        EliminationTree tree, ReadOnlySpan<int> nodes, ReadOnlySpan<int> localParent, CancellationToken cancellation)
    {
        // Parts come one after another, and reused memory is still in cache.
        using IMemoryOwner<Front> frontMemory = MemoryPool<Front>.Shared.Rent(nodes.Length);
        using IMemoryOwner<int> liveMemory = MemoryPool<int>.Shared.Rent(nodes.Length);
        Span<Front> fronts = frontMemory.Memory.Span[..nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
            fronts[i] = new Front { Pivots = 1, Updates = tree.Below[nodes[i]], Parent = localParent[i], Owner = i };

        Span<int> live = FindSupernodes(fronts, liveMemory.Memory.Span);
        foreach (double tolerance in Tolerances)
        {
            cancellation.ThrowIfCancellationRequested();
            live = Relax(fronts, live, tolerance);
        }
        return Arrange(fronts, JoinSiblings(fronts, live, tree, nodes), nodes);
    }

    private static Span<int> FindSupernodes(Span<Front> fronts, Span<int> live)
    {
        int count = 0;
        for (int i = 0; i < fronts.Length; i++)
        {
            ref Front child = ref fronts[i];
            if (child.Parent >= 0 && child.Updates == fronts[child.Parent].Pivots + fronts[child.Parent].Updates)
                fronts[child.Owner = child.Parent].Pivots += child.Pivots;
            else
                live[count++] = i;
        }
        return live[..count];
    }

    private static Span<int> Relax(Span<Front> fronts, Span<int> live, double tolerance)
    {
        int count = 0;
        foreach (int i in live)
        {
            ref Front child = ref fronts[i];
            if (child.Parent >= 0 && Pays(child, fronts[child.Parent = OwnerOf(fronts, child.Parent)], tolerance))
                fronts[child.Owner = child.Parent].Pivots += child.Pivots;
            else
                live[count++] = i;
        }
        return live[..count];
    }

    /// <summary>
    /// A parent takes in only so many leaves of a star. Neighbours among the rest can share a front when they update
    /// the same nodes, which the counts prove if each updates its parent's whole column, or nothing.
    /// </summary>
    private static Span<int> JoinSiblings(
        Span<Front> fronts, Span<int> live, EliminationTree tree, ReadOnlySpan<int> nodes)
    {
        int count = 0;
        foreach (int i in live)
        {
            int parent = tree.Parent[nodes[i]];
            if (count > 0 && tree.Parent[nodes[live[count - 1]]] == parent)
            {
                ref Front earlier = ref fronts[live[count - 1]], later = ref fronts[i];
                int whole = parent < 0 ? 0 : tree.Below[parent] + 1;
                if (earlier.Updates == whole && later.Updates == whole && Pays(earlier, later, SiblingTolerance))
                {
                    earlier.Owner = i;
                    later.Pivots += earlier.Pivots;
                    count--;
                }
            }
            live[count++] = i;
        }
        return live[..count];
    }

    private static bool Pays(in Front child, in Front parent, double tolerance)
    {
        double padding = CostModel.Padding(child.Pivots, child.Updates, parent.Pivots + parent.Updates);
        double saving = CostModel.Overhead(child.Pivots, child.Updates)
            + CostModel.Gathers(parent.Pivots, parent.Updates)
            - CostModel.Gathers(child.Pivots + parent.Pivots, parent.Updates);
        return padding <= tolerance * saving;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int OwnerOf(Span<Front> fronts, int i)
    {
        while (fronts[i].Owner != i)
            i = fronts[i].Owner = fronts[fronts[i].Owner].Owner;
        return i;
    }

    /// <summary>
    /// Puts the fronts in postorder. Pivots keep their order in a front, so the factor's pattern is unchanged.
    /// </summary>
    private static PartFronts Arrange(Span<Front> fronts, ReadOnlySpan<int> live, ReadOnlySpan<int> nodes)
    {
        using IMemoryOwner<int> memory = MemoryPool<int>.Shared.Rent(2 * fronts.Length);
        Span<int> size = memory.Memory.Span[..fronts.Length], place = memory.Memory.Span[fronts.Length..];
        size.Clear();
        foreach (int i in live)
        {
            size[i]++;
            if (fronts[i].Parent >= 0)
                size[fronts[i].Parent = OwnerOf(fronts, fronts[i].Parent)] += size[i];
        }

        int[] firstPivot = new int[live.Length + 1];
        Span<int> freeEnd = size;
        int rootsEnd = live.Length;
        for (int k = live.Length - 1; k >= 0; k--)
        {
            int i = live[k];
            ref int end = ref fronts[i].Parent < 0 ? ref rootsEnd : ref freeEnd[fronts[i].Parent];
            place[i] = end - 1;
            end -= size[i];
            freeEnd[i] = place[i];
            firstPivot[place[i]] = fronts[i].Pivots;
        }
        for (int front = 1; front <= live.Length; front++)
            firstPivot[front] += firstPivot[front - 1];

        // Filling each front from its end turns the ends into starts.
        int[] arranged = Arrays.Uninitialized(nodes.Length);
        for (int i = nodes.Length - 1; i >= 0; i--)
            arranged[--firstPivot[place[i] = place[fronts[i].Owner]]] = nodes[i];
        return new PartFronts(arranged, firstPivot);
    }

    /// <summary>A front, named after its last pivot, or a node that has gone into the front of its owner.</summary>
    private struct Front
    {
        public int Pivots;
        public int Updates;
        public int Parent;
        public int Owner;
    }
}
