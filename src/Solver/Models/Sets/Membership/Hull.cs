namespace Coppice.Modeling;

/// <summary>
/// A convex hull in space that grows point by point, in exact arithmetic. A barrier needs that: close to a flat face,
/// the slightest dent between its triangles would outweigh all else.
/// </summary>
internal sealed class Hull
{
    private readonly List<GridPoint> _points;

    /// <summary>Starts from an octahedron around the origin.</summary>
    /// <param name="tips">Points on the axes, in the order +x, −x, +y, −y, +z, −z.</param>
    public Hull(IEnumerable<GridPoint> tips)
    {
        _points = [.. tips];
        for (int octant = 0; octant < 8; octant++)
        {
            (int x, int y, int z) = (octant & 1, 2 + (octant >> 1 & 1), 4 + (octant >> 2));
            Facets.Add(int.PopCount(octant) % 2 == 0 ? NewFacet(x, y, z) : NewFacet(y, x, z));
        }
        foreach ((int octant, Facet facet) in Facets.Index())
        {
            for (int side = 0; side < 3; side++)
                facet.Across[side] = Facets[octant ^ 1 << facet.Corners[(side + 2) % 3] / 2];
        }
    }

    public IReadOnlyList<GridPoint> Points => _points;

    /// <summary>Every facet that there has been, oldest first.</summary>
    public List<Facet> Facets { get; } = [];

    /// <summary>Adds a point, unless it is not beyond the facet. The new facets go to the end of the list.</summary>
    public bool TryAdd(GridPoint point, Facet facet)
    {
        if (!facet.Sees(point))
            return false;
        int apex = _points.Count, firstNew = Facets.Count;
        _points.Add(point);
        facet.IsCovered = true;
        var covered = new Stack<Facet>([facet]);
        var startingAt = new Dictionary<int, Facet>();
        while (covered.TryPop(out Facet? inner))
        {
            for (int side = 0; side < 3; side++)
            {
                Facet outer = inner.Across[side];
                if (outer.IsCovered)
                    continue;
                if (outer.Sees(point))
                {
                    outer.IsCovered = true;
                    covered.Push(outer);
                    continue;
                }
                Facet added = NewFacet(inner.Corners[side], inner.Corners[(side + 1) % 3], apex);
                (added.Across[0], outer.Across[Array.IndexOf(outer.Across, inner)]) = (outer, added);
                Facets.Add(startingAt[added.Corners[0]] = added);
            }
        }
        foreach (Facet added in Facets[firstNew..])
            (added.Across[1] = startingAt[added.Corners[1]]).Across[2] = added;
        return true;
    }

    private Facet NewFacet(int a, int b, int c)
    {
        GridPoint normal = (_points[b] - _points[a]).Cross(_points[c] - _points[a]);
        return new Facet(Facets.Count, [a, b, c], normal, normal.Dot(_points[a]));
    }
}

/// <summary>A triangle of a hull, in the plane normal·z = level. Its corners run anticlockwise from outside.</summary>
internal sealed class Facet(int id, int[] corners, GridPoint normal, Int128 level)
{
    public int Id => id;

    public int[] Corners => corners;

    public GridPoint Normal => normal;

    public Int128 Level => level;

    /// <summary>The neighbour on the side from each corner to the next.</summary>
    public Facet[] Across { get; } = new Facet[3];

    /// <summary>Whether the hull has grown past it.</summary>
    public bool IsCovered { get; set; }

    public bool Sees(GridPoint point) => normal.Dot(point) > level;

    /// <summary>The next facet around one of its corners.</summary>
    public Facet NextAround(int corner) => Across[Array.IndexOf(corners, corner)];
}
