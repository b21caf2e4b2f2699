namespace Coppice.Tests.Solving.Awkward;

/// <summary>Draws the LPs that the awkward ones are made from: a few rows, and small whole numbers.</summary>
internal static class OrdinaryLp
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>A model with every kind of bound and row, and a point that is feasible in it.</summary>
    public static (DenseLp Lp, double[] Point) Draw(Random random, int mostColumns = 8)
    {
        double[] x = [.. Enumerable.Range(0, random.Next(3, mostColumns + 1)).Select(_ => (double)random.Next(10))];
        var lp = new DenseLp(
            [.. x.Select(_ => (double)random.Next(-6, 13))], [.. x.Select(value => Bounds(value, random))], [], []);
        for (int rows = random.Next(2, mostColumns - 1); rows > 0; rows--)
        {
            double[] row = Row(x.Length, random);
            lp = lp.WithRow(row, Sides(Dot(row, x), random));
        }
        return (lp, x);
    }

    /// <summary>A feasible model with a few inequalities, whose columns all have roomy bounds.</summary>
    public static DenseLp Boxed(Random random)
    {
        double[] x = [.. Enumerable.Range(0, random.Next(3, 7)).Select(_ => (double)random.Next(20))];
        var lp = new DenseLp([.. x.Select(_ => (double)random.Next(-20, 21))],
            [.. x.Select(_ => new Limits(0, random.Next(100, 2000)))], [], []);
        for (int rows = random.Next(2, 5); rows > 0; rows--)
        {
            double[] row = Row(x.Length, random);
            lp = lp.WithRow(row, random.Next(2) == 0
                ? new Limits(-Infinity, Dot(row, x) + random.Next(10))
                : new Limits(Dot(row, x) - random.Next(10), Infinity));
        }
        return lp;
    }

    /// <summary>Sites ship to customers, who each have a demand. Column s·customers + c goes from s to c.</summary>
    public static DenseLp Transport(int sites, int customers, Random random)
    {
        int[] routes = [.. Enumerable.Range(0, sites * customers)];
        double[] demands = [.. Enumerable.Range(0, customers).Select(_ => (double)random.Next(10, 100))];
        return new DenseLp([.. routes.Select(_ => (double)random.Next(1, 30))],
            [.. routes.Select(_ => new Limits(0, Infinity))],
            [.. demands.Select((_, c) => Array.ConvertAll(routes, route => route % customers == c ? 1.0 : 0))],
            [.. demands.Select(demand => new Limits(demand, demand))]);
    }

    /// <summary>A row with about half its entries, and at least two.</summary>
    public static double[] Row(int columns, Random random)
    {
        double[] row =
            [.. Enumerable.Range(0, columns).Select(j => j < 2 || random.Next(3) == 0 ? Coefficient(random) : 0)];
        random.Shuffle(row);
        return row;
    }

    /// <summary>One time in five, adds a row that contradicts the sum of two others by at least one.</summary>
    public static DenseLp SometimesContradicted(DenseLp lp, Random random)
    {
        if (random.Next(5) > 0)
            return lp;
        int[] rows = [.. Enumerable.Range(0, lp.Rows)];
        random.Shuffle(rows);
        double[] sum = new double[lp.Columns];
        double most = 0;
        foreach (int i in rows[..2])
        {
            int sign = double.IsFinite(lp.Sides[i].Upper) ? 1 : -1;
            sum = [.. sum.Zip(lp.Matrix[i], (total, entry) => total + sign * entry)];
            most += sign > 0 ? lp.Sides[i].Upper : -lp.Sides[i].Lower;
        }
        return lp.WithRow(sum, new Limits(most + random.Next(1, 10), Infinity));
    }

    public static double Dot(double[] row, double[] x) => row.Zip(x, (entry, value) => entry * value).Sum();

    public static int Coefficient(Random random) => random.Next(1, 10) * Sign(random);

    public static int Sign(Random random) => 2 * random.Next(2) - 1;

    private static Limits Bounds(double value, Random random) => random.Next(10) switch
    {
        0 => new(-Infinity, Infinity),
        1 => new(value - random.Next(20), value + random.Next(1, 20)),
        < 6 => new(0, value + random.Next(1, 200)),
        _ => new(0, Infinity),
    };

    private static Limits Sides(double activity, Random random) => random.Next(8) switch
    {
        < 2 => new(activity, activity),
        2 => new(activity - random.Next(10), activity + random.Next(1, 10)),
        < 6 => new(-Infinity, activity + random.Next(10)),
        _ => new(activity - random.Next(10), Infinity),
    };
}
