using System.Numerics;

namespace Coppice.Modeling;

/// <summary>
/// A vector of integers, for geometry without rounding. For points within <see cref="Reach"/> of the origin, a triple
/// product of their differences fits.
/// </summary>
internal readonly record struct GridPoint(Int128 X, Int128 Y, Int128 Z)
{
    public const long Reach = 1L << 40;

    public static GridPoint operator -(GridPoint a, GridPoint b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static GridPoint Nearest(Offset a) =>
        new((long)Math.Round(a.X), (long)Math.Round(a.Y), (long)Math.Round(a.Z));

    /// <summary>The determinant of three vectors of any size, rounded once.</summary>
    public static double Determinant(GridPoint a, GridPoint b, GridPoint c) => (double)(
        a.X * ((BigInteger)b.Y * c.Z - (BigInteger)b.Z * c.Y)
        + a.Y * ((BigInteger)b.Z * c.X - (BigInteger)b.X * c.Z)
        + a.Z * ((BigInteger)b.X * c.Y - (BigInteger)b.Y * c.X));

    public Offset ToOffset() => new((double)X, (double)Y, (double)Z);

    public Int128 Dot(GridPoint other) => X * other.X + Y * other.Y + Z * other.Z;

    public GridPoint Cross(GridPoint other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
}
