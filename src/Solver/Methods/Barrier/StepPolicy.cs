using Coppice.Modeling;
using Coppice.Ordering;
using Coppice.Standard;
using static Coppice.Methods.Barrier.BarrierConstants;

namespace Coppice.Methods.Barrier;

/// <summary>How a run steps, as its problem and attempt decide.</summary>
internal readonly struct StepPolicy
{
    /// <param name="form">The problem.</param>
    /// <param name="tree">Its tree.</param>
    /// <param name="homogeneous">Whether the path is that of the homogeneous embedding.</param>
    /// <param name="cautious">Whether to regularise as little as can be, which ill-conditioned models need.</param>
    public StepPolicy(StandardForm form, SeparatorTree tree, bool homogeneous, bool cautious)
    {
        var (problem, blocks) = (form.Problem, form.Problem.Blocks);
        Homogeneous = homogeneous;
        Allowed = form.Allowances();
        KeepsColumns = tree.Nodes > problem.Rows && !cautious;
        DampsDependentRows = tree.Nodes == problem.Rows && !homogeneous && !cautious;
        Guarded = blocks.Has(SetKind.Exponential) || blocks.Has(SetKind.Power) || blocks.Has(SetKind.Custom);
        OneStep = homogeneous || Guarded || problem.Quadratic is not null;
        Correctors = Guarded ? 0 : CorrectorsFor(form, tree);
        LargestFraction = blocks.Count > 0 ? Step.LargestCurvedFraction : Step.LargestFraction;
    }

    public bool Homogeneous { get; }

    /// <summary>About the scaled residuals that the check allows for each unit of the tolerance.</summary>
    public (double Primal, double Dual) Allowed { get; }

    /// <summary>Whether rows that depend on others are found at the start, and their multipliers held back.</summary>
    public bool DampsDependentRows { get; }

    /// <summary>Whether the regularisation is that of an indefinite system, with columns among its nodes.</summary>
    public bool KeepsColumns { get; }

    /// <summary>Whether some blocks are not symmetric cones, and so must be kept near the central path.</summary>
    public bool Guarded { get; }

    /// <summary>Whether the primal and the dual must take the same step.</summary>
    public bool OneStep { get; }

    /// <summary>The most centrality correctors to try.</summary>
    public int Correctors { get; }

    /// <summary>The most of the way to the boundary that a step goes. A curved one is hard to leave again.</summary>
    public double LargestFraction { get; }

    /// <summary>
    /// How many centrality correctors are worth their solves. It follows predicted work, never a clock, so that
    /// results repeat.
    /// </summary>
    private static int CorrectorsFor(StandardForm form, SeparatorTree tree)
    {
        double ratio = CostModel.Factorisation(tree)
            / CostModel.Solve(tree, form.Problem.Matrix.Count, form.Columns.Length + form.SeparateBounds.Count);

        // One corrector always pays, and one more each time the factor's cost doubles against that of a solve.
        return (int)Math.Clamp(Math.Ceiling(Math.Log2(Math.Max(1, ratio))), 1, Step.MostCorrectors);
    }
}
