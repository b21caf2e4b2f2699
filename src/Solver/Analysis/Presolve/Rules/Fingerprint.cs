namespace Coppice.Presolve.Rules;

/// <summary>
/// The quotient of a vector's products with two fixed pseudo-random vectors. It is the same for every multiple of the
/// vector, in whatever order the entries come.
/// </summary>
internal struct Fingerprint
{
    /// <summary>The low bits of the quotient, which rounding disturbs.</summary>
    private const int NoisyBits = 20;

    private const ulong Golden = 0x9E3779B97F4A7C15;

    private double _numerator, _denominator;

    /// <summary>A well-mixed hash, which is zero only for a vector without entries.</summary>
    public readonly ulong Key => _denominator == 0
        ? 0
        : Mix((BitConverter.DoubleToUInt64Bits(_numerator / _denominator) >> NoisyBits) + 1) | 1;

    /// <summary>The entries of the two fixed vectors at an index.</summary>
    public static (double First, double Second) Weights(int index)
    {
        ulong bits = Mix((ulong)(index + 2L));
        return ((int)(bits >> 32), (int)bits);
    }

    public void Add((double First, double Second) weights, double value)
    {
        _numerator += weights.First * value;
        _denominator += weights.Second * value;
    }

    private static ulong Mix(ulong bits)
    {
        bits *= Golden;
        bits = (bits ^ (bits >> 32)) * Golden;
        return bits ^ (bits >> 29);
    }
}
