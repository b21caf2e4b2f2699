namespace Coppice.Modeling;

/// <summary>A vector of up to three coordinates. Those that a set does not have are zero.</summary>
internal readonly record struct Offset(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Offset operator +(Offset a, Offset b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Offset operator -(Offset a, Offset b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Offset operator *(double t, Offset a) => new(t * a.X, t * a.Y, t * a.Z);

    public static Offset Axis(int axis) => new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);

    public static Offset Of(ReadOnlySpan<double> x) => new(x[0], x.Length > 1 ? x[1] : 0, x.Length > 2 ? x[2] : 0);

    public double Dot(Offset other) => X * other.X + Y * other.Y + Z * other.Z;

    public Offset Cross(Offset other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>Writes as many coordinates as there is room for.</summary>
    public void CopyTo(Span<double> x) => ((ReadOnlySpan<double>)[X, Y, Z])[..x.Length].CopyTo(x);
}
