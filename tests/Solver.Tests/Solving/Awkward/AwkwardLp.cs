using System.Globalization;

namespace Coppice.Tests.Solving.Awkward;

/// <summary>The ways in which a small LP's numbers can be hard.</summary>
public enum AwkwardKind
{
    /// <summary>One to four entries of 1e-15 to 1e-9, which do not change the status.</summary>
    TinyEntries,

    /// <summary>Entries of 1e6 to 1e10: in rows that a switch turns off, in fixed charges, or in any row.</summary>
    BigM,

    /// <summary>Bounds and sides of 1e7 to 1e15, which bind in some models and not in others.</summary>
    FarLimits,

    /// <summary>
    /// Redundant equations written to 10 to 12 digits. They contradict each other, but by less than a tenth of the
    /// tolerance, so the model must be answered as optimal or unbounded.
    /// </summary>
    RoundedData,
}

/// <summary>Seeded generators of small LPs with hard numbers. The same arguments give the same model.</summary>
internal static class AwkwardLp
{
    private const double Infinity = double.PositiveInfinity;

    public static DenseLp Create(AwkwardKind kind, int seed)
    {
        var random = new Random(4 * seed + (int)kind);
        Func<Random, DenseLp?> draw = kind switch
        {
            AwkwardKind.TinyEntries => TinyEntries,
            AwkwardKind.BigM => (seed % 4) switch { 0 => Switches, 1 => FixedCharges, _ => LargeEntry },
            AwkwardKind.FarLimits => FarLimits,
            AwkwardKind.RoundedData => RoundedData,
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
        while (true)
        {
            if (draw(random) is { } lp)
                return lp;
        }
    }

    private static DenseLp? TinyEntries(Random random)
    {
        DenseLp lp = OrdinaryLp.SometimesContradicted(
            random.Next(2) == 0 ? OrdinaryLp.Boxed(random) : OrdinaryLp.Draw(random).Lp, random);

        // A column with no other entry is the hardest, since nothing else tells its scale.
        bool lone = random.Next(3) > 0;
        if (lone)
            lp = lp.WithColumn(random.Next(-20, 21), new Limits(0, random.Next(100, 2000)));
        SolveStatus without = ExactSimplex.Solve(lp).Status;
        (double[] Row, int Column)[] zeros =
            [.. lp.Matrix.SelectMany(row => row.Index().Where(a => a.Item == 0).Select(a => (row, a.Index)))];
        if (zeros.Length == 0)
            return null;
        foreach (var (row, column) in random.GetItems(zeros, random.Next(1, 4)))
            row[column] = Tiny();
        if (lone)
            lp.Matrix[random.Next(lp.Rows)][^1] = Tiny();
        return ExactSimplex.Solve(lp).Status == without ? lp : null;

        double Tiny() => OrdinaryLp.Sign(random) * Magnitude(-15, -9, random);
    }

    private static DenseLp Switches(Random random)
    {
        DenseLp lp = OrdinaryLp.SometimesContradicted(OrdinaryLp.Draw(random).Lp, random);
        int columns = lp.Columns;
        for (int switches = random.Next(1, 4); switches > 0; switches--)
        {
            double m = Magnitude(6, 10, random);
            double[] row = [.. OrdinaryLp.Row(columns, random), .. new double[lp.Columns - columns]];

            // A fixed charge, Σx ≤ M·y; or a row that must hold when its switch is on, a·x ≤ b + M·(1 − y).
            lp = random.Next(3) > 0
                ? lp.WithColumn(random.Next(1, 1000), new Limits(0, 1))
                    .WithRow([.. row.Select(a => a == 0 ? 0.0 : 1), -m], new Limits(-Infinity, 0))
                : lp.WithColumn(-random.Next(1, 1000), new Limits(0, 1))
                    .WithRow([.. row, m], new Limits(-Infinity, m + random.Next(-20, 21)));
        }
        return lp;
    }

    /// <summary>The relaxation of a choice of sites, each of which ships only if it is open.</summary>
    private static DenseLp FixedCharges(Random random)
    {
        var (sites, customers, m) = (random.Next(2, 4), random.Next(2, 6), Magnitude(6, 10, random));
        DenseLp lp = OrdinaryLp.Transport(sites, customers, random);
        for (int site = 0; site < sites; site++)
        {
            double[] shipped = [.. lp.Cost.Select((_, route) => route / customers == site ? 1.0 : 0)];
            lp = lp.WithColumn(random.Next(100, 1000), new Limits(0, 1))
                .WithRow([.. shipped, -m], new Limits(-Infinity, 0));
        }
        return lp;
    }

    /// <summary>One large entry in any row, on a column that can be zero, so that the sides stay small.</summary>
    private static DenseLp? LargeEntry(Random random)
    {
        var (lp, x) = OrdinaryLp.Draw(random);
        int column = Array.IndexOf(x, 0), row = random.Next(lp.Rows);
        if (column < 0)
            return null;
        lp.Matrix[row][column] = OrdinaryLp.Sign(random) * Magnitude(6, 10, random);

        // The hardest is an equation that pins the column near zero, while its bounds are far from there.
        if (random.Next(3) > 0)
            lp.Sides[row] = new Limits(OrdinaryLp.Dot(lp.Matrix[row], x), OrdinaryLp.Dot(lp.Matrix[row], x));
        if (random.Next(3) > 0)
            lp.Bounds[column] = lp.Bounds[column].Widened(random.Next(1, 10), 0);
        return OrdinaryLp.SometimesContradicted(lp, random);
    }

    private static DenseLp FarLimits(Random random)
    {
        DenseLp lp = OrdinaryLp.SometimesContradicted(OrdinaryLp.Draw(random, mostColumns: 13).Lp, random);

        // Some modellers write one number for every infinity, and others a cap of its own for each.
        double? common = random.Next(2) == 0 ? Magnitude(7, 15, random) : null;
        bool everywhere = random.Next(2) == 0;
        lp = lp with { Bounds = [.. lp.Bounds.Select(Closed)], Sides = [.. lp.Sides.Select(Closed)] };
        double[] total = [.. OrdinaryLp.Row(lp.Columns, random).Select(Math.Abs)];
        if (random.Next(3) > 0)
            return lp.WithRow(total, new Limits(-Infinity, Far()));

        // A product that sells without limit but for the cap, or a far demand that only a new supply can meet.
        int sign = OrdinaryLp.Sign(random);
        return lp.WithColumn(sign * random.Next(1, 13), new Limits(0, Infinity))
            .WithRow([.. total, random.Next(1, 10)], sign < 0 ? new(-Infinity, Far()) : new(Far(), Infinity));

        double Far() => common ?? Magnitude(7, 15, random);

        Limits Closed(Limits limits) => new(
            double.IsInfinity(limits.Lower) && (everywhere || random.Next(2) == 0) ? -Far() : limits.Lower,
            double.IsInfinity(limits.Upper) && (everywhere || random.Next(2) == 0) ? Far() : limits.Upper);
    }

    private static DenseLp? RoundedData(Random random)
    {
        // In thirds, sevenths or elevenths, the feasible point and the sides have no finite decimal form.
        var (lp, x) = OrdinaryLp.Draw(random);
        double parts = random.GetItems<double>([3, 7, 11], 1)[0];
        int digits = random.Next(10, 13);
        double[] first = OrdinaryLp.Row(lp.Columns, random), second = OrdinaryLp.Row(lp.Columns, random);
        if (random.Next(3) == 0)
            second = [.. second.Select((_, j) => j == 0 ? 1.0 : 0)];
        lp = WithEquation(WithEquation(lp, first), second);
        for (int redundant = random.Next(1, 3); redundant > 0; redundant--)
        {
            var (a, b) = (random.Next(1, 4), random.Next(-3, 4));
            double unit = random.Next(3) == 0 ? parts : 1;
            lp = WithEquation(lp, [.. first.Zip(second, (p, q) => (a * p + b * q) / unit)]);
        }
        lp = new DenseLp(lp.Cost, [.. lp.Bounds.Select(Divided)],
            [.. lp.Matrix.Select(row => Array.ConvertAll(row, Rounded))], [.. lp.Sides.Select(Divided)]);
        return ExactSimplex.Solve(lp).Status == SolveStatus.Infeasible && Judge.IsNearlyFeasible(lp) ? lp : null;

        DenseLp WithEquation(DenseLp model, double[] row) =>
            model.WithRow(row, new Limits(OrdinaryLp.Dot(row, x), OrdinaryLp.Dot(row, x)));

        Limits Divided(Limits limits) => new(Rounded(limits.Lower / parts), Rounded(limits.Upper / parts));

        double Rounded(double value) =>
            double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    /// <summary>A power of ten in the range, or as often a number of two digits between two of them.</summary>
    private static double Magnitude(int least, int most, Random random) => double.Parse(
        random.Next(2) == 0
            ? FormattableString.Invariant($"1e{random.Next(least, most + 1)}")
            : FormattableString.Invariant($"{random.Next(11, 100)}e{random.Next(least, most) - 1}"),
        CultureInfo.InvariantCulture);
}
