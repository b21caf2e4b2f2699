using System.Runtime.CompilerServices;

namespace Coppice.Ordering;

/// <summary>Sets in which each element points towards its set's leader, and the leader to itself.</summary>
internal static class DisjointSets
{
    /// <summary>Finds an element's leader, and halves the path to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Find(Span<int> leader, int element)
    {
        while (leader[element] != element)
            element = leader[element] = leader[leader[element]];
        return element;
    }
}
