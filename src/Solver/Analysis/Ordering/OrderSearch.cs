using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>
/// An elimination tree with its cut, and the predicted cycles that its factor takes in one iteration.
/// </summary>
internal sealed record CutTree(EliminationTree Tree, Cut Cut, double FactorCycles);

/// <summary>
/// Tries orderings from the cheapest up, going on only while the next can be expected to pay for itself. An
/// ordering that costs more than <paramref name="limit"/> cycles is of no use to the caller.
/// </summary>
internal sealed class OrderSearch(ConstraintGraph system, double limit, AnalysisSettings settings, Workers workers)
{
    private const double Iterations = 30;

    /// <summary>Without a given cut, orderings are compared by their time on this many threads, and on half.</summary>
    private const int UsualThreads = 4;

    /// <summary>
    /// A factor whose columns are about this long costs less than the vector passes, however it is ordered.
    /// </summary>
    private const int ShortColumn = 40;

    /// <summary>The layers of a smaller graph say too little about it to do without minimum degree.</summary>
    private const int LeastToTrustLayers = 4096;

    /// <summary>The share of a factor's cost that dissection is expected to save over minimum degree.</summary>
    private const double ExpectedSaving = 0.2;

    /// <summary>It is not expected to divide the cost by more than this.</summary>
    private const double LargestSaving = 4;

    /// <summary>
    /// Waiting can be cured where the tree is this much taller than wide. Elsewhere large fronts cause it.
    /// </summary>
    private const int TallRatio = 8;
    private const int FewestLevels = 3;
    private const int LevelsPerAttempt = 10;
    private const int MostAttempts = 4;
    private const int SmallestLeaf = 200;
    private const int ShortTreeLeaf = 8;

    private Graph Graph => system.Levels.Graph;

    /// <summary>Two leaves for each part leave the cut room to balance them.</summary>
    private int LargestLeaf => Math.Max(1, Graph.Vertices / 2 / (settings.Subtrees ?? 1));

    public CutTree Run() => settings.Guide is { } guide ? Follow(guide) : Search();

    /// <summary>
    /// Only nodes that the decomposition does not know can break its bound on the width. It may then say little about
    /// the graph, so the search gets its turn.
    /// </summary>
    private CutTree Follow(Guide guide)
    {
        CutTree guided = Cut(BagDissection.Order(system, guide, LargestLeaf, workers));
        int width = guided.Tree.Measure().Width;
        if (width <= 3L * guide.Decomposition.Width + 2)
            return guided;
        CutTree found = Search();
        return found.Tree.Measure().Width < width ? Better(guided, found) : guided;
    }

    private CutTree Search()
    {
        if (settings.ShortTree)
            return Dissect(ShortTreeLeaf, attempts: 1);

        CutTree? thin = ThinOrdering.Order(system, settings.Subtrees, workers) is var (tree, parts)
            ? Cut(tree, parts)
            : null;
        if (thin is not null && Graph.Vertices >= LeastToTrustLayers && IsBalanced(thin.Cut)
            && thin.FactorCycles < Graph.Vertices * CostModel.Node(ShortColumn))
        {
            return thin;
        }
        CutTree best = Better(Cut(MinimumDegree.Order(Graph, workers.Cancellation)), thin);
        if (best.Cut.TotalCycles > LargestSaving * limit)
            return best;

        double levels = Iterations * ExpectedGain(best) / CostModel.DissectionLevel(Graph);
        if (levels >= FewestLevels && Graph.Vertices > SmallestLeaf)
        {
            int leaf = Math.Max(SmallestLeaf, Graph.Vertices >> (int)Math.Min(levels, 30));
            best = Better(best, Dissect(leaf, (int)Math.Clamp(levels / LevelsPerAttempt, 1, MostAttempts)));
        }
        else if (settings.Subtrees > 1 && !IsBalanced(best.Cut))
        {
            best = Better(best, Dissect(LargestLeaf, attempts: 1));
        }
        return best;
    }

    /// <summary>The cycles of an iteration that dissection may save, by less fill and by less waiting.</summary>
    private double ExpectedGain(CutTree tree)
    {
        (int width, int height, _) = tree.Tree.Measure();
        double waiting = tree.Cut.Time(Threads(tree.Cut)) - tree.Cut.TotalCycles / Threads(tree.Cut);
        return ExpectedSaving * tree.FactorCycles + (height > TallRatio * (long)width ? waiting : 0);
    }

    private bool IsBalanced(Cut cut) =>
        cut.Subtrees == (settings.Subtrees ?? cut.Subtrees) && cut.SerialCycles <= 1.5 * cut.TotalCycles / Threads(cut);

    private int Threads(Cut cut) =>
        settings.Subtrees ?? Math.Min(UsualThreads, CostModel.DefaultSubtrees(cut.TotalCycles));

    private CutTree Better(CutTree first, CutTree? second)
    {
        if (second is null)
            return first;
        if (settings.Subtrees is not null && first.Cut.Subtrees != second.Cut.Subtrees)
            return first.Cut.Subtrees > second.Cut.Subtrees ? first : second;
        int threads = Math.Min(Threads(first.Cut), Threads(second.Cut));
        double Score(Cut cut) => cut.Time(threads) + cut.Time((threads + 1) / 2);
        return Score(first.Cut) <= Score(second.Cut) ? first : second;
    }

    private CutTree Dissect(int leafSize, int attempts) =>
        Cut(NestedDissection.Order(Graph, Math.Min(leafSize, LargestLeaf), attempts, workers));

    private CutTree Cut(int[] order) => Cut(EliminationTree.Of(Graph, order, workers.Cancellation), settings.Subtrees);

    private CutTree Cut(EliminationTree tree, int? parts) =>
        new(tree, TreeCut.Of(tree, system.Load, parts, workers.Cancellation), tree.Cycles());
}
