namespace Coppice.Tests.Solving.Awkward;

/// <summary>A column's bounds or a row's sides. A missing one is an infinity.</summary>
internal readonly record struct Limits(double Lower, double Upper)
{
    public Limits Widened(double below, double above) => new(Lower - below, Upper + above);
}

/// <summary>A small LP: minimise Cost·x with each of Matrix·x within its Sides, and x within its Bounds.</summary>
/// <param name="Cost">One for each column.</param>
/// <param name="Bounds">One for each column.</param>
/// <param name="Matrix">The rows, zeros included.</param>
/// <param name="Sides">One for each row.</param>
internal sealed record DenseLp(double[] Cost, Limits[] Bounds, double[][] Matrix, Limits[] Sides)
{
    public int Rows => Sides.Length;

    public int Columns => Cost.Length;

    public DenseLp WithRow(double[] row, Limits sides) =>
        this with { Matrix = [.. Matrix, row], Sides = [.. Sides, sides] };

    /// <summary>Adds a column that is in no row yet.</summary>
    public DenseLp WithColumn(double cost, Limits bounds) =>
        new([.. Cost, cost], [.. Bounds, bounds], [.. Matrix.Select(row => row.Append(0).ToArray())], Sides);

    /// <summary>Moves each side outward by an amount that depends on its row's index and on its own value.</summary>
    public DenseLp Widened(Func<int, double, double> by) => this with
    {
        Sides = [.. Sides.Select((sides, i) => sides.Widened(by(i, sides.Lower), by(i, sides.Upper)))],
    };

    public Model ToModel()
    {
        var builder = new ModelBuilder("awkward");
        Variable[] x = [.. Bounds.Select((bounds, j) => builder.AddVariable($"x{j}", bounds.Lower, bounds.Upper))];
        for (int i = 0; i < Rows; i++)
            builder.Add(Terms.Dot(Matrix[i], x).Between(Sides[i].Lower, Sides[i].Upper), $"r{i}");
        builder.Minimize(Terms.Dot(Cost, x));
        return builder.Build();
    }
}
