namespace Coppice.Modeling;

/// <summary>By how much a row, or a dual equation, may miss for each unit of the tolerance.</summary>
/// <remarks>
/// The allowance grows with the size of the equation, but ever more slowly. Otherwise a row between timestamps could
/// miss by seconds, and a small cost beside penalties could be ignored.
/// </remarks>
internal static class Allowance
{
    /// <summary>Size counts in full up to this.</summary>
    public const double FullSize = 100;

    /// <summary>The share that counts beyond it. At the default tolerance that is a few hundred roundings.</summary>
    private const double ShareOfLarger = 1e-5;

    public static double Of(double size) => 1 + double.MinNative(size, FullSize) + ShareOfLarger * size;
}
