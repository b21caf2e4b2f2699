namespace Coppice.Modeling;

/// <summary>A vector of three numbers, held in registers.</summary>
internal readonly record struct Triple(double A, double B, double C)
{
    public static implicit operator Triple(ReadOnlySpan<double> x) => new(x[0], x[1], x[2]);

    public static Triple operator +(Triple u, Triple v) => new(u.A + v.A, u.B + v.B, u.C + v.C);

    public static Triple operator *(double scale, Triple v) => new(scale * v.A, scale * v.B, scale * v.C);

    public double Dot(Triple v) => A * v.A + B * v.B + C * v.C;

    public void CopyTo(Span<double> x) => (x[0], x[1], x[2]) = (A, B, C);

    public void CopyToColumn(Span<double> matrix, int column) =>
        (matrix[column], matrix[3 + column], matrix[6 + column]) = (A, B, C);
}
