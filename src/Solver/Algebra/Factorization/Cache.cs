using System.Runtime.CompilerServices;
using Coppice.Kernels;

namespace Coppice.Factorization;

/// <summary>
/// Asks for memory ahead of its use. In a long model a part has left the cache before its next turn, and loops that
/// jump about keep too few loads in flight to hide that. These are hints: any address will do, and no result changes.
/// </summary>
internal static unsafe class Cache
{
    private const int LineBytes = 64, LeadBytes = 2048;

    /// <summary>Asks for what a loop that walks up through memory will reach soon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Ahead(void* cursor) => Simd.Prefetch((double*)((byte*)cursor + LeadBytes));

    /// <summary>The same, for a stride of so many entries. The hardware follows a long one by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Ahead<T>(T* cursor, long entries)
        where T : unmanaged => Fetch((byte*)cursor + LeadBytes, Math.Min(entries * sizeof(T), 2 * LeadBytes));

    /// <summary>Asks for all of a vector that is about to be visited out of order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fetch<T>(T* start, long entries)
        where T : unmanaged
    {
        for (byte* line = (byte*)start; line < start + entries; line += LineBytes)
            Simd.Prefetch((double*)line);
    }
}
