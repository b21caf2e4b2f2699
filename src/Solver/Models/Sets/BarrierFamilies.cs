namespace Coppice.Modeling;

/// <summary>
/// Asks the generator for an unrolled barrier struct of each size up to <see cref="Largest"/>, one for any other size
/// (except for semidefinite blocks, whose size is their order), and <c>Create(name, size)</c>, which picks one.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class BarrierFamilyAttribute(SetKind kind, int largest) : Attribute
{
    public SetKind Kind => kind;

    public int Largest => largest;
}

[BarrierFamily(SetKind.SecondOrder, 8)]
internal static partial class SecondOrderBarriers;

[BarrierFamily(SetKind.Rotated, 8)]
internal static partial class RotatedBarriers;

[BarrierFamily(SetKind.Ball, 8)]
internal static partial class BallBarriers;

[BarrierFamily(SetKind.Semidefinite, ConvexSet.LargestSemidefiniteOrder)]
internal static partial class SemidefiniteBarriers;
