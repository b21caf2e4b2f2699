using System.Numerics;

namespace Coppice.Ordering;

/// <summary>
/// Predicted processor cycles of one interior-point iteration. Every choice of the analysis uses these.
/// </summary>
internal static class CostModel
{
    private const double PerFront = 250;
    private const double PerUpdateEntry = 1.5;
    private const double PerGather = 8;
    private const int StripPivots = 8;
    private const double PerFactorEntry = 4;
    private const double PerMultiplyAdd = 0.15;
    private const float PerColumn = 150;
    private const float PerNonzero = 15;
    private const float PerCliqueEntry = 2;

    /// <summary>Amalgamation leaves about this many pivots in a small front, which share its fixed cost.</summary>
    private const double PivotsPerFront = 6;

    /// <summary>Below this, about 0.2 ms, handing work to a second thread costs more than it saves.</summary>
    private const double LeastToCut = 700_000;
    private const double PerSubtree = 1_600_000;
    private const int MostSubtrees = 32;

    /// <summary>The multiply-adds that eliminate the pivots of a front.</summary>
    public static double MultiplyAdds(double pivots, double updates) =>
        pivots * (updates * (updates + pivots) * 0.5 + (pivots * pivots - 1) * (1.0 / 6));

    /// <summary>The part of a front's cost that grows with its stored entries, and so with padding.</summary>
    public static double Arithmetic(double pivots, double updates) =>
        PerFactorEntry * pivots * (updates + (pivots + 1) * 0.5) + PerMultiplyAdd * MultiplyAdds(pivots, updates);

    /// <summary>
    /// How much <see cref="Arithmetic"/> grows when the pivots' columns are padded to more update nodes.
    /// </summary>
    public static double Padding(double pivots, double updates, double padded) =>
        pivots * (padded - updates) * (PerFactorEntry + PerMultiplyAdd * 0.5 * (padded + updates + pivots));

    /// <summary>The part of a front's cost that goes away when it is merged into its parent.</summary>
    public static double Overhead(int pivots, double updates) =>
        PerFront + PerUpdateEntry * 0.5 * updates * (updates + 1) + Gathers(pivots, updates);

    public static double Gathers(int pivots, double updates) =>
        PerGather * updates * ((uint)(pivots + StripPivots - 1) / StripPivots);

    /// <summary>One column of the factor with <paramref name="below"/> entries under its diagonal.</summary>
    public static double Node(double below) =>
        PerFront / PivotsPerFront + (PerFactorEntry + PerGather / PivotsPerFront) * (below + 1)
        + PerMultiplyAdd * 0.5 * below * (below + 1);

    /// <summary>The vector passes over a column block, and the assembly of its entries or of its clique.</summary>
    public static float Block(int length, bool kept) =>
        PerColumn + PerNonzero * length + (kept ? 0 : PerCliqueEntry * 0.5f * length * (length - 1));

    /// <summary>One factorisation, with the assembly of its entries.</summary>
    public static double Factorisation(SeparatorTree tree) =>
        PerMultiplyAdd * tree.FactorWork + 6.0 * tree.FactorEntries;

    /// <summary>One solve: two sweeps, two products with the matrix, and the passes over the columns.</summary>
    public static double Solve(SeparatorTree tree, int nonzeros, int columns) =>
        1 + 2.0 * tree.FactorEntries + 4.0 * nonzeros + 15.0 * columns;

    /// <summary>Finding the multilevel separators of one level of a dissection.</summary>
    public static double DissectionLevel(Graph graph) => 1_000_000 + 1500.0 * graph.Vertices + 700.0 * graph.Arcs;

    public static int DefaultSubtrees(double cycles) =>
        cycles < LeastToCut ? 1 : 1 << BitOperations.Log2((uint)Math.Clamp(cycles / PerSubtree, 2, MostSubtrees));
}
