namespace Coppice.Modeling;

/// <summary>
/// A simplex of a polar body, spanned by the origin and the vertices of three facets. In fewer dimensions, the spare
/// ones are the number of facets.
/// </summary>
/// <param name="First">A facet.</param>
/// <param name="Second">A facet.</param>
/// <param name="Third">A facet.</param>
/// <param name="Weight">The determinant of their normals, each scaled so that its facet has level 1.</param>
internal readonly record struct PolarCell(int First, int Second, int Third, double Weight);

/// <summary>Cuts a polytope's polar body into simplices. The same cut serves for the polar about any point.</summary>
internal static class PolarCells
{
    /// <summary>Each vertex of the polytope is a face of the polar, which is cut into a fan.</summary>
    /// <param name="polytope">The polytope.</param>
    /// <param name="dimension">Its dimension.</param>
    /// <param name="unit">The length, in grid spacings, that counts as 1.</param>
    public static PolarCell[] Of(InscribedPolytope polytope, int dimension, double unit)
    {
        Facet[] facets = polytope.Facets;
        int[] place = new int[polytope.Hull.Facets.Count];
        foreach ((int index, Facet facet) in facets.Index())
            place[facet.Id] = index;

        List<PolarCell> cells = [];
        bool[] done = new bool[polytope.Hull.Points.Count];
        foreach (Facet facet in facets)
        {
            if (dimension < 3)
            {
                // A polygon's edges follow each other around the tip above it.
                const int UpperTip = 4;
                Add(facet, dimension == 2 ? facet.NextAround(UpperTip) : null, null);
                continue;
            }
            foreach (int corner in facet.Corners.Where(corner => !done[corner]))
            {
                done[corner] = true;
                for (Facet at = facet.NextAround(corner), next; (next = at.NextAround(corner)) != facet; at = next)
                    Add(facet, at, next);
            }
        }
        return [.. cells];

        void Add(Facet first, Facet? second, Facet? third)
        {
            double volume = GridPoint.Determinant(
                first.Normal, second?.Normal ?? new GridPoint(0, 1, 0), third?.Normal ?? new GridPoint(0, 0, 1));
            double weight = Math.Abs(volume) * Scale(first) * Scale(second) * Scale(third);
            if (weight > 0)
                cells.Add(new PolarCell(Place(first), Place(second), Place(third), weight));
        }

        int Place(Facet? facet) => facet is null ? facets.Length : place[facet.Id];

        double Scale(Facet? facet) => facet is null ? 1 : unit / (double)facet.Level;
    }
}
