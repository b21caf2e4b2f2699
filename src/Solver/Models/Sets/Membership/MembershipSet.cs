namespace Coppice.Modeling;

/// <summary>A set that a polytope inside it stands for. The user's test is not kept.</summary>
/// <remarks>
/// Its parameters are the interior point, the grid and a fingerprint of the polytope. So a silo that has registered
/// another set under the same name refuses the job, where it would otherwise solve another model.
/// </remarks>
internal sealed class MembershipSet : BarrierSet<UniversalBarrier>
{
    private MembershipSet(string name, Oracle oracle, InscribedPolytope polytope)
        : base(SetKind.Custom, name, BarrierOf(oracle, polytope),
            [oracle.Center.X, oracle.Center.Y, oracle.Center.Z, oracle.Spacing, Fingerprint(polytope)]) =>
        Accuracy = polytope.Accuracy;

    internal override double Accuracy { get; }

    public static MembershipSet Create(string name, Oracle oracle, double accuracy) =>
        new(name, oracle, new InscribedPolytope(oracle, accuracy));

    private static UniversalBarrier BarrierOf(Oracle oracle, InscribedPolytope polytope)
    {
        double unit = Math.ScaleB(1, Math.ILogB(oracle.Spacing * GridPoint.Reach)), spacings = unit / oracle.Spacing;
        int dimension = oracle.Dimension;
        Offset[] normals = Array.ConvertAll(polytope.Facets, facet =>
        {
            Offset normal = spacings / (double)facet.Level * facet.Normal.ToOffset();
            return new Offset(normal.X, dimension > 1 ? normal.Y : 0, dimension > 2 ? normal.Z : 0);
        });
        var polar = new PolarBody(normals, PolarCells.Of(polytope, dimension, spacings));
        return new UniversalBarrier(polar, dimension, oracle.Center, unit);
    }

    /// <summary>53 bits, which a parameter holds exactly.</summary>
    private static double Fingerprint(InscribedPolytope polytope)
    {
        ulong hash = 0;
        foreach (GridPoint point in polytope.Hull.Points)
        {
            foreach (Int128 coordinate in (ReadOnlySpan<Int128>)[point.X, point.Y, point.Z])
                hash = (ulong.RotateLeft(hash, 29) ^ (ulong)coordinate) * 0x9E3779B97F4A7C15;
        }
        return hash >> 11;
    }
}
