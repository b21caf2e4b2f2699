namespace Coppice.Modeling;

/// <summary>
/// A polytope P inside a set K, grown at its worst facet until K lies within P enlarged by 1 + accuracy about the
/// interior point.
/// </summary>
/// <remarks>
/// An interval or polygon is kept as the waist of a solid, with a tip on each side for each missing dimension. Its
/// facets are the solid's that touch all the positive tips.
/// </remarks>
internal sealed class InscribedPolytope
{
    /// <summary>This bounds the time of an evaluation, whatever accuracy is asked for.</summary>
    private const int MostVertices = 50_000;

    /// <summary>How many vertices are searched for with care: enough for a set with a few dozen corners.</summary>
    private const int CarefulVertices = 100;

    /// <summary>At a larger excess the polytope has yet to find the set's rough shape, and care is wasted.</summary>
    private const double RoughExcess = 0.5;

    private readonly Oracle _oracle;
    private readonly double _target;
    private readonly FacetSurvey _survey;
    private readonly PriorityQueue<Facet, (double NegatedExcess, int Id)> _unsettled = new();
    private int _queued;
    private int _careful;

    public InscribedPolytope(Oracle oracle, double accuracy)
    {
        (_oracle, _target) = (oracle, Math.Max(accuracy / (1 + accuracy), 64 * oracle.Grain));
        _survey = new FacetSurvey(oracle, _target);
        Hull = new Hull(Enumerable.Range(0, 6).Select(Tip));

        List<(Facet Facet, double Bound)> settled = [];
        for (QueueNewFacets(); _unsettled.TryDequeue(out Facet? facet, out var priority); QueueNewFacets())
        {
            if (facet.IsCovered)
                continue;
            double bound = _survey.Bound(CornersOf(facet));
            if (bound <= _target || Hull.Points.Count >= MostVertices || !TryGrow(facet, -priority.NegatedExcess))
                settled.Add((facet, bound));
        }
        settled.RemoveAll(entry => entry.Facet.IsCovered);
        Facets = [.. settled.Select(entry => entry.Facet).OrderBy(facet => facet.Id)];
        double excess = settled.Max(entry => entry.Bound);
        Accuracy = excess / (1 - excess);
    }

    public Hull Hull { get; }

    public Facet[] Facets { get; }

    /// <summary>The accuracy that has been proved.</summary>
    public double Accuracy { get; }

    private GridPoint Tip(int tip)
    {
        Offset inside = (tip % 2 == 0 ? 0.5 : -0.5) / _oracle.Grain * Offset.Axis(tip / 2);
        return tip / 2 < _oracle.Dimension
            ? _oracle.Boundary(inside, guess: 1, tolerance: 0)
            : GridPoint.Nearest(inside);
    }

    private bool TryGrow(Facet facet, double excess)
    {
        return (excess < RoughExcess && _careful++ < CarefulVertices && TryAdd(_survey.Summit(CornersOf(facet))))
            || TryAdd(_survey.Highest);

        bool TryAdd(Offset point) => Hull.TryAdd(_oracle.Boundary(point, _target, _target / 1024), facet);
    }

    private void QueueNewFacets()
    {
        for (; _queued < Hull.Facets.Count; _queued++)
        {
            Facet facet = Hull.Facets[_queued];
            if (Array.Exists(facet.Corners, corner => IsSpareTip(corner) && corner % 2 == 1))
                continue;
            Offset[] corners = CornersOf(facet);
            Offset centroid = 1.0 / corners.Length * corners.Aggregate((sum, corner) => sum + corner);
            _unsettled.Enqueue(facet, (-_survey.ExcessAt(centroid), facet.Id));
        }
    }

    private bool IsSpareTip(int point) => point >= 2 * _oracle.Dimension && point < 6;

    private Offset[] CornersOf(Facet facet) =>
        [.. facet.Corners.Where(corner => !IsSpareTip(corner)).Select(corner => Hull.Points[corner].ToOffset())];
}
