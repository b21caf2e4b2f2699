namespace Coppice.Modeling;

/// <summary>
/// The universal barrier of a polytope: the log volume of its polar body about x, up to a constant. It is
/// self-concordant, and ν is the dimension.
/// </summary>
/// <param name="polar">The polytope, in the coordinates z = (x − center)/unit.</param>
/// <param name="dimension">1, 2 or 3.</param>
/// <param name="center">The interior point.</param>
/// <param name="unit">The length that counts as 1.</param>
internal readonly struct UniversalBarrier(PolarBody polar, int dimension, Offset center, double unit) : IBarrier
{
    public int Dimension => dimension;

    public double Nu => dimension;

    public void InteriorPoint(Span<double> x) => center.CopyTo(x[..dimension]);

    public bool Contains(ReadOnlySpan<double> x) => polar.Contains(Local(x));

    public double Value(ReadOnlySpan<double> x) => Math.Log(polar.Moments(Local(x), Frame.Identity).Volume);

    public void Gradient(ReadOnlySpan<double> x, Span<double> gradient) =>
        (1 / unit * polar.Moments(Local(x), Frame.Identity).Gradient).CopyTo(gradient[..dimension]);

    public void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
    {
        (Offset first, Offset second, Offset third) = polar.Moments(Local(x), Frame.Identity).Hessian;
        Write(first, new Offset(first.Y, second.Y, second.Z), new Offset(first.Z, second.Z, third.Z),
            1 / (unit * unit), hessian);
    }

    /// <summary>G = Q·L⁻ᵀ, where L·Lᵀ is the Hessian along the polar's principal axes Q.</summary>
    public void InverseFactor(ReadOnlySpan<double> x, Span<double> factor)
    {
        Offset z = Local(x), second = default, third = default;
        Frame axes = polar.PrincipalAxes(z, dimension), hessian = polar.Moments(z, axes).Hessian;
        double l11 = Math.Sqrt(hessian.X.X), l21 = hessian.X.Y / l11, l31 = hessian.X.Z / l11;
        Offset first = 1 / l11 * axes.X;
        if (dimension > 1)
        {
            double l22 = Math.Sqrt(hessian.Y.Y - l21 * l21), l32 = (hessian.Y.Z - l21 * l31) / l22;
            second = 1 / l22 * (axes.Y - l21 * first);
            if (dimension > 2)
                third = 1 / Math.Sqrt(hessian.Z.Z - l31 * l31 - l32 * l32) * (axes.Z - l31 * first - l32 * second);
        }
        Write(first, second, third, unit, factor);
    }

    public double StepToBoundary(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, double limit) =>
        polar.StepToBoundary(Local(x), 1 / unit * Offset.Of(direction[..dimension]), limit);

    public void AddUpdate(ReadOnlySpan<double> factor, ReadOnlySpan<double> rows, ReadOnlySpan<int> places,
        Span<double> scratch, Span<double> triangle, int order)
    {
        for (int row = 0; row < places.Length; row++)
        {
            Offset product = default;
            for (int k = 0; k < dimension; k++)
                product += rows[row * dimension + k] * Offset.Of(factor.Slice(k * dimension, dimension));
            product.CopyTo(scratch.Slice(row * dimension, dimension));
            for (int other = 0; other <= row; other++)
            {
                long column = places[other];
                triangle[(int)(column * (2 * order - column - 1) / 2) + places[row]] +=
                    product.Dot(Offset.Of(scratch.Slice(other * dimension, dimension)));
            }
        }
    }

    private Offset Local(ReadOnlySpan<double> x) => 1 / unit * (Offset.Of(x[..dimension]) - center);

    /// <summary>Writes a multiple of the matrix with these columns.</summary>
    private void Write(Offset first, Offset second, Offset third, double scale, Span<double> matrix)
    {
        ReadOnlySpan<Offset> rows =
            [new(first.X, second.X, third.X), new(first.Y, second.Y, third.Y), new(first.Z, second.Z, third.Z)];
        for (int row = 0; row < dimension; row++)
            (scale * rows[row]).CopyTo(matrix.Slice(row * dimension, dimension));
    }
}
