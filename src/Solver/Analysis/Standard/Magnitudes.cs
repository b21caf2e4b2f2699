namespace Coppice.Standard;

/// <summary>A histogram of numbers by their binary exponents. Zeros and infinities are left out.</summary>
internal sealed class Magnitudes
{
    private const int Exponents = 2047, Bias = 1023;

    /// <summary>What is typical lies no further below the largest number than this, in powers of two.</summary>
    private const int WidestSpread = 20;

    private readonly int[] _counts = new int[Exponents + 1];

    public bool IsEmpty => !Counts.ContainsAnyExcept(0);

    /// <summary>No number is as large as this.</summary>
    public double Ceiling => IsEmpty ? 0 : PowerAt(Counts.LastIndexOfAnyExcept(0) + 1);

    private ReadOnlySpan<int> Counts => _counts.AsSpan(1, Exponents - 1);

    public void Add(double value) => _counts[(BitConverter.DoubleToInt64Bits(value) >> 52) & Exponents]++;

    /// <summary>The power of two below which about this share of the numbers lie, or zero if there are none.</summary>
    public double Quantile(double share)
    {
        double left = 0;
        foreach (int count in Counts)
            left += share * count;
        int place = 0;
        while (place < Counts.Length && (left -= Counts[place]) >= 0)
            place++;
        return place < Counts.Length ? PowerAt(place) : 0;
    }

    /// <summary>The geometric mean of the numbers up to a limit, as a power of two not far below the largest.</summary>
    public double Typical(double limit = double.PositiveInfinity)
    {
        long places = 0, total = 0;
        int largest = 0;
        for (int place = 0; place < Counts.Length; place++)
        {
            if (Counts[place] > 0 && PowerAt(place) <= limit)
                (places, total, largest) = (places + (long)place * Counts[place], total + Counts[place], place);
        }
        return total == 0 ? 1 : Scaling.PowerOfTwo(PowerAt(Math.Max((int)(places / total), largest - WidestSpread)));
    }

    private static double PowerAt(int place) => Math.ScaleB(1, place + 1 - Bias);
}
