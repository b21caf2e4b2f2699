using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>
/// An elimination tree with its cut, and the predicted cycles that its factor takes in one iteration.
/// </summary>
internal sealed record CutTree(EliminationTree Tree, Cut Cut, double FactorCycles);

/// <summary>
/// Tries orderings of one system from the cheapest up, going on only while the next can be expected to pay for itself.
/// The dear ones wait for <see cref="Finish"/>, so that several systems can be compared first.
/// </summary>
internal sealed class OrderSearch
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

    /// <summary>
    /// Waiting can be cured where the tree is this much taller than wide. Elsewhere large fronts cause it.
    /// </summary>
    private const int TallRatio = 8;
    /// <summary>
    /// The graph of rows and columns has two arcs for each nonzero. With this many, that of the rows is twice as dense.
    /// </summary>
    private const double DenseArcs = 4;

    private const int FewestLevels = 3, MostLevels = 30;
    private const int LevelsPerAttempt = 10;
    private const int MostAttempts = 4;
    private const int SmallestLeaf = 200;
    private const int ShortTreeLeaf = 8;

    private readonly AnalysisSettings _settings;
    private readonly Workers _workers;
    private CutTree? _best;
    private bool _layersSuffice;

    /// <summary>The tree of a minimum degree order, on which dissection builds.</summary>
    private EliminationTree? _greedy;

    /// <summary>Begins with the order of the layers, if the graph is thin.</summary>
    public OrderSearch(ConstraintGraph system, AnalysisSettings settings, Workers workers)
    {
        (System, _settings, _workers) = (system, settings, workers);
        if (IsOrdinary)
            _best = OrderByLayers();
    }

    /// <summary>Begins with a minimum degree order that is known already.</summary>
    public OrderSearch(ConstraintGraph system, int[] order, AnalysisSettings settings, Workers workers)
    {
        (System, _settings, _workers) = (system, settings, workers);
        _greedy = (_best = Cut(order)).Tree;
    }

    public ConstraintGraph System { get; }

    /// <summary>The predicted cycles of an iteration, with the best order so far.</summary>
    public double Cycles => _best!.Cut.TotalCycles;

    private Graph Graph => System.Levels.Graph;

    private bool IsOrdinary => _settings is { Guide: null, ShortTree: false };

    /// <summary>Two leaves for each part leave the cut room to balance them.</summary>
    private int LargestLeaf => Math.Max(1, Graph.Vertices / 2 / (_settings.Subtrees ?? 1));

    /// <summary>Whether eliminating the columns first makes the graph much denser than the matrix.</summary>
    public bool MayGainFromJointOrder(ColumnPattern pattern)
    {
        return IsOrdinary && !_layersSuffice && Graph.Arcs > DenseArcs * pattern.Start[^1];
    }

    /// <summary>Tries the orderings that take about linear time, or the one that the settings ask for.</summary>
    public void Start()
    {
        if (_settings.Guide is { } guide)
            Follow(guide);
        else if (_settings.ShortTree)
            _best = Dissect(ShortTreeLeaf, attempts: 1);
        else if (!_layersSuffice)
            OrderGreedily();
    }

    /// <summary>Dissects as deeply as that is expected to pay, and returns the best order.</summary>
    public CutTree Finish()
    {
        CutTree best = _best!;
        if (_greedy is null)
            return best;

        double gain = Iterations * ExpectedGain(best);
        if (gain >= FewestLevels * CostModel.DissectionLevel(Graph) * Contraction.RestShare
            && Graph.Vertices > SmallestLeaf)
        {
            var contraction = Contraction.Of(Graph, _greedy, _workers.Cancellation);
            Graph rest = contraction.Rest;
            double levels = gain / CostModel.DissectionLevel(rest);
            int leaf = Math.Max(SmallestLeaf, rest.Vertices >> (int)Math.Clamp(levels, FewestLevels, MostLevels));
            int attempts = (int)Math.Clamp(levels / LevelsPerAttempt, 1, MostAttempts);
            if (rest.Vertices > SmallestLeaf && levels >= FewestLevels - 1)
                best = Better(best, Cut(contraction.Expand(NestedDissection.Order(rest, leaf, attempts, _workers))));
        }
        return _settings.Subtrees > 1 && !IsBalanced(best.Cut) ? Better(best, Dissect(LargestLeaf, attempts: 1)) : best;
    }

    private CutTree? OrderByLayers()
    {
        if (ThinOrdering.Order(System, _settings.Subtrees, _workers) is not var (tree, parts))
            return null;
        CutTree thin = Cut(tree, parts);
        _layersSuffice = Graph.Vertices >= LeastToTrustLayers && IsBalanced(thin.Cut)
            && thin.FactorCycles < Graph.Vertices * CostModel.Node(ShortColumn);
        return thin;
    }

    private void OrderGreedily()
    {
        CutTree greedy = Cut(MinimumDegree.Order(Graph, _workers.Cancellation));
        (_best, _greedy) = (Better(greedy, _best), greedy.Tree);
    }

    /// <summary>
    /// Only nodes that the decomposition does not know can break its bound on the width. It may then say little about
    /// the graph, so the search gets its turn.
    /// </summary>
    private void Follow(Guide guide)
    {
        CutTree guided = _best = Cut(BagDissection.Order(System, guide, LargestLeaf, _workers));
        int width = guided.Tree.Measure().Width;
        if (width <= 3L * guide.Decomposition.Width + 2)
            return;
        var search = new OrderSearch(System, _settings with { Guide = null }, _workers);
        search.Start();
        CutTree found = search.Finish();
        _best = found.Tree.Measure().Width < width ? Better(guided, found) : guided;
    }

    /// <summary>The cycles of an iteration that dissection may save, by less fill and by less waiting.</summary>
    private double ExpectedGain(CutTree tree)
    {
        (int width, int height, _) = tree.Tree.Measure();
        double waiting = tree.Cut.Time(Threads(tree.Cut)) - tree.Cut.TotalCycles / Threads(tree.Cut);
        return ExpectedSaving * tree.FactorCycles + (height > TallRatio * (long)width ? waiting : 0);
    }

    private bool IsBalanced(Cut cut) =>
        cut.Subtrees == (_settings.Subtrees ?? cut.Subtrees)
            && cut.SerialCycles <= 1.5 * cut.TotalCycles / Threads(cut);

    private int Threads(Cut cut) =>
        _settings.Subtrees ?? Math.Min(UsualThreads, CostModel.DefaultSubtrees(cut.TotalCycles));

    private CutTree Better(CutTree first, CutTree? second)
    {
        if (second is null)
            return first;
        if (_settings.Subtrees is not null && first.Cut.Subtrees != second.Cut.Subtrees)
            return first.Cut.Subtrees > second.Cut.Subtrees ? first : second;
        int threads = Math.Min(Threads(first.Cut), Threads(second.Cut));
        double Score(Cut cut) => cut.Time(threads) + cut.Time((threads + 1) / 2);
        return Score(first.Cut) <= Score(second.Cut) ? first : second;
    }

    private CutTree Dissect(int leafSize, int attempts) =>
        Cut(NestedDissection.Order(Graph, Math.Min(leafSize, LargestLeaf), attempts, _workers));

    private CutTree Cut(int[] order) =>
        Cut(EliminationTree.Of(Graph, order, _workers.Cancellation), _settings.Subtrees);

    private CutTree Cut(EliminationTree tree, int? parts) =>
        new(tree, TreeCut.Of(tree, System.Load, parts, _workers.Cancellation), tree.Cycles());
}
