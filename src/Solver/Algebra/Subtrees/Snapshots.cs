using System.Runtime.InteropServices;

namespace Coppice.Subtrees;

/// <summary>A part's snapshot is its arrays one after the other. Only the last may vary in length.</summary>
internal static class Snapshots
{
    public static byte[] Join(double[][] arrays)
    {
        byte[] snapshot =
            GC.AllocateUninitializedArray<byte>(checked(arrays.Sum(array => array.Length) * sizeof(double)));
        var rest = MemoryMarshal.Cast<byte, double>(snapshot.AsSpan());
        foreach (double[] array in arrays)
        {
            array.CopyTo(rest);
            rest = rest[array.Length..];
        }
        return snapshot;
    }

    /// <summary>Fills the given arrays, and returns what is left.</summary>
    public static double[] Split(ReadOnlySpan<byte> snapshot, double[][] arrays)
    {
        var rest = MemoryMarshal.Cast<byte, double>(snapshot);
        foreach (double[] array in arrays)
        {
            rest[..array.Length].CopyTo(array);
            rest = rest[array.Length..];
        }
        return rest.ToArray();
    }
}
