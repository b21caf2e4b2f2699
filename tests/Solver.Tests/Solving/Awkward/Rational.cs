using System.Numerics;

namespace Coppice.Tests.Solving.Awkward;

/// <summary>An exact fraction, in lowest terms. The default value is zero.</summary>
internal readonly record struct Rational
{
    private readonly BigInteger _numerator, _denominatorLessOne;

    private Rational(BigInteger numerator, BigInteger denominator)
    {
        BigInteger common = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        (_numerator, _denominatorLessOne) = (numerator / common, denominator / common - 1);
    }

    public int Sign => _numerator.Sign;

    private BigInteger Denominator => _denominatorLessOne + 1;

    /// <summary>The very number that a finite double holds, not the decimal that it prints as.</summary>
    public static implicit operator Rational(double value)
    {
        if (!double.IsFinite(value))
            throw new ArgumentOutOfRangeException(nameof(value), value, "A fraction is finite.");
        if (value == 0)
            return default;
        int exponent = Math.ILogB(value) - 52;
        var digits = new BigInteger(Math.ScaleB(value, -exponent));
        return new Rational(digits << Math.Max(exponent, 0), BigInteger.One << Math.Max(-exponent, 0));
    }

    public static Rational operator +(Rational a, Rational b) => a.Sign == 0 ? b : b.Sign == 0 ? a
        : new(a._numerator * b.Denominator + b._numerator * a.Denominator, a.Denominator * b.Denominator);

    public static Rational operator -(Rational a) => new(-a._numerator, a.Denominator);

    public static Rational operator -(Rational a, Rational b) => b.Sign == 0 ? a
        : new(a._numerator * b.Denominator - b._numerator * a.Denominator, a.Denominator * b.Denominator);

    public static Rational operator *(Rational a, Rational b) => a.Sign == 0 || b.Sign == 0 ? default
        : new(a._numerator * b._numerator, a.Denominator * b.Denominator);

    public static Rational operator /(Rational a, Rational b) => b.Sign == 0 ? throw new DivideByZeroException()
        : new(a._numerator * b.Denominator, a.Denominator * b._numerator);

    public static bool operator <(Rational a, Rational b) =>
        a._numerator * b.Denominator < b._numerator * a.Denominator;

    public static bool operator >(Rational a, Rational b) => b < a;

    public static Rational Dot(IEnumerable<double> weights, IEnumerable<Rational> values) =>
        weights.Zip(values, (weight, value) => weight * value).Aggregate(default(Rational), (sum, term) => sum + term);

    /// <summary>The value to within one unit in the last place.</summary>
    public double ToDouble()
    {
        int shift = (int)(64 + Denominator.GetBitLength() - _numerator.GetBitLength());
        return Math.ScaleB((double)((_numerator << Math.Max(shift, 0)) / (Denominator << Math.Max(-shift, 0))), -shift);
    }

    public override string ToString() => $"{_numerator}/{Denominator}";
}
