using Coppice.Factorization;
using Coppice.Modeling;
using Coppice.Ordering;
using Coppice.Standard;
using Coppice.Subtrees;

namespace Coppice.Solving;

/// <summary>Finds out whether a quadratic objective is convex, or concave if it is maximised.</summary>
internal static class Convexity
{
    /// <summary>
    /// Scaled to a unit diagonal, Q may have eigenvalues this far below zero: files round their numbers.
    /// </summary>
    private const double Rounding = 1e-8;

    /// <summary>Why the model is refused, or null if its objective has the right curvature.</summary>
    public static string? Fault(Model model, Workers workers)
    {
        if (model.Data.Quadratic is null || model.KnownConvex.Value)
            return null;
        int column = Witness(model.Minimised().Quadratic!, model.Trees, workers);
        model.KnownConvex.Value = column < 0;
        string name =
            column >= 0 && column < model.ColumnCount ? $"the variable '{model.ColumnNames[column]}'" : "a term";
        return column < 0 ? null
            : model.Sense == Sense.Minimize
                ? $"The objective is not convex: it curves down along a direction that moves {name}."
            : $"The objective is maximised but not concave: it curves up along a direction that moves {name}.";
    }

    /// <summary>A column in a direction of negative curvature, or −1.</summary>
    private static int Witness(SparseMatrix q, TreeShelf? trees, Workers workers)
    {
        double[] scale = new double[q.Columns], value = new double[q.Count];
        for (int j = 0; j < q.Columns; j++)
        {
            int place = q.RowsOf(j).IndexOf(j);
            if (q.RowsOf(j).Length > 0 && (place < 0 || q.ValuesOf(j)[place] < 0))
                return j;
            scale[j] = place < 0 ? 0 : 1 / Math.Sqrt(q.ValuesOf(j)[place]);
        }

        // Diagonal dominance, with or without the scaling, spares most models the factorisation.
        bool dominant = true, dominantScaled = true;
        for (int j = 0; j < q.Columns; j++)
        {
            double sum = 0, scaledSum = 0;
            for (int k = q.Start[j]; k < q.Start[j + 1]; k++)
            {
                value[k] = scale[q.Index[k]] * q.Value[k] * scale[j];
                (sum, scaledSum) = (sum + Math.Abs(q.Value[k]), scaledSum + Math.Abs(value[k]));
            }
            dominant &= sum * scale[j] * scale[j] <= 2 + Rounding;
            dominantScaled &= scaledSum <= 2 + Rounding;
        }
        return dominant || dominantScaled ? -1 : FirstBadPivot(q with { Value = value }, trees, workers);
    }

    /// <summary>
    /// Factors −Q as the Newton system of a problem with no rows. Its first positive pivot is a witness.
    /// </summary>
    private static int FirstBadPivot(SparseMatrix q, TreeShelf? trees, Workers workers)
    {
        int n = q.Columns;
        var problem = new Problem
        {
            Matrix = new SparseMatrix(0, new int[n + 1], [], []),
            Cost = new double[n],
            ColumnLower = [.. Enumerable.Repeat(double.NegativeInfinity, n)],
            ColumnUpper = [.. Enumerable.Repeat(double.PositiveInfinity, n)],
            RowLower = [],
            RowUpper = [],
            Quadratic = q,
        };
        var tree = trees.Analyse(Patterns.Of(problem), new AnalysisSettings { Subtrees = 1 }, workers).Tree;
        Footprint.Require(problem, tree, new SolveOptions());
        var form = new StandardForm(VariableBounds.None(problem), FarBounds.Ordinary, workers.Cancellation);
        var part = new Partition(form, tree, workers).Parts[0];
        double[] weights = [.. new double[part.Columns], 1];
        double[] diagonal = [.. Enumerable.Repeat(-Rounding / form.ObjectiveScale, part.Nodes)];
        int node =
            new PartFactor(part.Fronts, part.Matrix, part.Edges, []).FirstFailedPivot(weights, diagonal, workers);
        return node < 0 ? -1 : Array.IndexOf(tree.NodeOfBlock, node);
    }
}
