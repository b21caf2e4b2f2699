using System.Numerics;

namespace Coppice.Ordering;

/// <summary>
/// Finds the vertices that go last without being looked at. Minimum degree scans a vertex's list whenever a neighbour
/// is eliminated, so it spends up to the square of each degree.
/// </summary>
internal static class DenseVertices
{
    private const int NeverDense = 64;
    private const double StepsPerArc = 40;
    private const double FreeSteps = 2_000_000;

    /// <summary>
    /// The largest degree that is not dense: the squares up to it sum to a fixed multiple of the arcs.
    /// </summary>
    public static int Limit(ReadOnlySpan<int> degrees)
    {
        Span<double> squares = stackalloc double[33];
        squares.Clear();
        double arcs = 0;
        foreach (int degree in degrees)
        {
            arcs += degree;
            if (degree > NeverDense)
                squares[BitOperations.Log2((uint)degree - 1) + 1] += (double)degree * degree;
        }

        // Where degrees are high all round, cliques collapse into elements at once and the bound is far from met.
        double ordinary = Ordinary(arcs, degrees.Length);
        double budget = FreeSteps + StepsPerArc * arcs;
        int exponent = 0;
        while (exponent < 31 && (budget -= squares[exponent + 1]) >= 0)
            exponent++;
        double affordable = Math.Min(Math.ScaleB(1, exponent), Extreme(degrees.Length));
        return (int)Math.Min(Math.Max(ordinary, affordable), int.MaxValue);
    }

    /// <summary>The degree above which a vertex of a sparse graph is dense however few such there are.</summary>
    public static int Extreme(int vertices) => (int)(10 * Math.Sqrt(vertices));

    /// <summary>
    /// The vertices whose degree stands far out. They would bring distant levels of a search together.
    /// </summary>
    public static int[] Hubs(Graph graph) => Above(graph, (int)Ordinary(graph.Arcs, graph.Vertices));

    /// <summary>The vertices whose degree is above the limit, by rising degree.</summary>
    public static int[] Above(Graph graph, int limit)
    {
        var keys = new List<long>();
        for (int v = 0; v < graph.Vertices; v++)
        {
            if (graph.Degree(v) > limit)
                keys.Add((long)graph.Degree(v) << 32 | (uint)v);
        }
        keys.Sort();
        return [.. keys.Select(key => (int)key)];
    }

    private static double Ordinary(double arcs, int vertices) => Math.Max(NeverDense, 8 * arcs / Math.Max(1, vertices));
}
