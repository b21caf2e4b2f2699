using System.Globalization;

namespace Coppice.Modeling;

/// <summary>
/// A user's membership test, asked along rays from the interior point. Offsets from that point are in units of
/// <see cref="Spacing"/>. Every answer is held against what the user has promised.
/// </summary>
internal sealed class Oracle
{
    /// <summary>The coarsest grid, relative to the inner radius, that is still of use.</summary>
    private const double CoarsestGrain = 1e-5;

    private readonly string _name;
    private readonly Func<ReadOnlySpan<double>, bool> _contains;
    private readonly double _inner, _outer;

    public Oracle(
        string name, Func<ReadOnlySpan<double>, bool> contains, ReadOnlySpan<double> center, double inner, double outer)
    {
        (_name, _contains, _inner, _outer) = (name, contains, inner, outer);
        (Dimension, Center) = (center.Length, Offset.Of(center));
        Spacing = Math.Max(outer / GridPoint.Reach, Math.ScaleB(Center.Length, -50));
        if (Grain > CoarsestGrain)
        {
            throw Refusal("is too small to resolve: the outer radius may be up to 1e7 times the inner one, and the "
                + "interior point up to 1e10 inner radii from the origin");
        }
        if (!Contains(default))
            throw Refusal($"does not contain its interior point {Show(default)}");
    }

    public int Dimension { get; }

    public Offset Center { get; }

    /// <summary>The spacing of the grid on which vertices lie.</summary>
    public double Spacing { get; }

    /// <summary>The spacing in inner radii. A point pulled in by this share may move one spacing in any way.</summary>
    public double Grain => Spacing / _inner;

    /// <summary>
    /// Brackets how far the set reaches past a point p that is known to be in it. The excess is 1 − 1/t for the largest
    /// t with t·p in the set, which is a concave function of p.
    /// </summary>
    /// <param name="point">p.</param>
    /// <param name="guess">The size of excess to try first.</param>
    /// <param name="tolerance">How narrow the bracket must be, as a share of t.</param>
    public (double Low, double High) Excess(Offset point, double guess, double tolerance)
    {
        tolerance = Math.Max(tolerance, 2 * Grain);
        double inside = 1 - tolerance, outside = 1 + guess;
        for (double step = guess; Contains(outside * point); outside = 1 + (step *= 4))
            inside = outside;
        while (outside - inside > tolerance * outside)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = Contains(middle * point) ? (middle, outside) : (inside, middle);
        }
        if (inside == 1 - tolerance && !Contains(inside * point))
            throw Refusal($"is not convex: it leaves out {Show(inside * point)}, which lies between points of it");
        return (1 - 1 / inside, 1 - 1 / outside);
    }

    /// <summary>A grid point in the set, next to where the ray through one of its points leaves it.</summary>
    public GridPoint Boundary(Offset point, double guess, double tolerance) =>
        GridPoint.Nearest((1 - 2 * Grain) / (1 - Excess(point, guess, tolerance).Low) * point);

    private bool Contains(Offset offset)
    {
        Span<double> x = stackalloc double[Dimension];
        (Center + Spacing * offset).CopyTo(x);
        double distance = Spacing * offset.Length, doubt = 1e-9 * distance + Spacing;
        bool contains = _contains(x);
        if (contains ? distance > _outer + doubt : distance > 0 && distance < _inner - doubt)
        {
            throw Refusal(string.Create(CultureInfo.InvariantCulture,
                $"{(contains ? "contains" : "leaves out")} {Show(offset)}, at a distance of {distance:G10} from its "
                + $"interior point, but its {(contains ? "outer" : "inner")} radius is "
                + $"{(contains ? _outer : _inner)}"));
        }
        return contains;
    }

    private string Show(Offset offset)
    {
        double[] x = new double[Dimension];
        (Center + Spacing * offset).CopyTo(x);
        return $"({string.Join(", ", x.Select(value => value.ToString(CultureInfo.InvariantCulture)))})";
    }

    private ArgumentException Refusal(string cause) => new($"The set '{_name}' {cause}.");
}
