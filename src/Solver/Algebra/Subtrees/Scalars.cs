using System.Runtime.InteropServices;

namespace Coppice.Subtrees;

/// <summary>Carries a small struct as the scalars of a call or reply.</summary>
internal static class Scalars
{
    public static unsafe double[] For<T>()
        where T : unmanaged => new double[(sizeof(T) + sizeof(double) - 1) / sizeof(double)];

    public static ref T As<T>(double[] scalars)
        where T : unmanaged => ref MemoryMarshal.AsRef<T>(MemoryMarshal.AsBytes(scalars.AsSpan()));
}
