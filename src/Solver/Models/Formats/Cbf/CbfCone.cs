namespace Coppice.Formats;

internal enum CbfKind
{
    Free,
    Nonnegative,
    Nonpositive,
    Zero,
    SecondOrder,
    Rotated,
    Exponential,
    DualExponential,
    Power,
    DualPower,
    Semidefinite,
}

/// <summary>A cone over consecutive variables or constraints.</summary>
/// <param name="Kind">The cone's kind.</param>
/// <param name="Size">The number of scalars, which for a matrix are those of its lower triangle by columns.</param>
/// <param name="Parameter">A power cone's place in its table of weights, or a matrix's order.</param>
internal readonly record struct CbfCone(CbfKind Kind, int Size, int Parameter = 0)
{
    /// <summary>A matrix's entry off the diagonal is this multiple of the block's column for it.</summary>
    public const double OffDiagonal = 0.70710678118654752;

    private static readonly string[] Words = ["F", "L+", "L-", "L=", "Q", "QR", "EXP", "EXP*", "POW", "POW*"];

    public bool IsLinear => Kind <= CbfKind.Zero;

    public string Word => Words[(int)Kind];

    /// <summary>The bounds that the cone puts on each of its scalars, if it is linear; else none.</summary>
    public (double Lower, double Upper) Bounds => (
        Kind is CbfKind.Nonnegative or CbfKind.Zero ? 0 : double.NegativeInfinity,
        Kind is CbfKind.Nonpositive or CbfKind.Zero ? 0 : double.PositiveInfinity);

    public static CbfCone Matrix(int order) =>
        new(order == 1 ? CbfKind.Nonnegative : CbfKind.Semidefinite, order * (order + 1) / 2, order);

    public static CbfKind? Find(ReadOnlySpan<byte> word)
    {
        for (int kind = 0; kind < Words.Length; kind++)
        {
            if (System.Text.Ascii.EqualsIgnoreCase(word, Words[kind]))
                return (CbfKind)kind;
        }
        return null;
    }

    /// <summary>The place among a matrix's scalars of an entry of either triangle.</summary>
    public int PlaceOf(int row, int column) =>
        row < column ? PlaceOf(column, row) : column * (2 * Parameter - column - 1) / 2 + row;

    /// <summary>The entry of a matrix's lower triangle at a place among its scalars.</summary>
    public (int Row, int Column) EntryAt(int place)
    {
        int column = 0;
        for (; place >= Parameter - column; column++)
            place -= Parameter - column;
        return (column + place, column);
    }

    /// <summary>The multiple of a block's column that the file's scalar at a place is.</summary>
    public double ScaleAt(int place) =>
        Kind == CbfKind.Semidefinite && EntryAt(place) is var (row, column) && row != column ? OffDiagonal : 1;
}
