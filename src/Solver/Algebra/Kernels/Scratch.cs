namespace Coppice.Kernels;

/// <summary>
/// A buffer that each thread keeps for the length of one synchronous pass. Subtrees that take turns on a thread then
/// share the same cache lines, where a buffer of their own would go out to memory and back.
/// </summary>
internal static class Scratch
{
    /// <summary>Longer buffers gain nothing from the cache, and should not outlive their solve.</summary>
    private const int LongestShared = 1 << 17;

    [ThreadStatic]
    private static double[]? _shared;

    /// <summary>At least this many numbers, of any value. A long buffer is kept in <paramref name="own"/>.</summary>
    public static double[] Get(int length, ref double[]? own)
    {
        ref double[]? buffer = ref length <= LongestShared ? ref _shared : ref own;
        if (buffer is null || buffer.Length < length)
            buffer = GC.AllocateUninitializedArray<double>(length);
        return buffer;
    }
}
