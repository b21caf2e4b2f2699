using Coppice.Modeling;

namespace Coppice.Barriers;

/// <summary>Blocks that lie in convex sets of one kind and dimension, as the factor sees them.</summary>
internal abstract class SetBatch(SetRange range) : BlockBatch(range.FirstColumn, range.Sets.Count * range.Dimension)
{
    public BlockRows Rows { get; } = new(range.Matrix, range.FirstColumn, range.Dimension, range.Sets.Count);

    public int Blocks { get; } = range.Sets.Count;

    /// <summary>Adds A·H⁻¹·Aᵀ of a run of blocks into the packed front that holds their rows.</summary>
    public abstract void AddUpdates(int firstBlock, int endBlock, Span<double> front, int order);

    /// <summary>One batch for each run of like sets among a part's blocks, whose columns come last.</summary>
    public static SetBatch[] Of(SparseMatrix matrix, int firstColumn, ConvexSet[] sets)
    {
        var batches = new List<SetBatch>();
        for (int first = 0, end = 0, levels = 0; first < sets.Length; first = end)
        {
            while (end < sets.Length && ShapeOf(sets[end]) == ShapeOf(sets[first]))
                end++;
            var range =
                new SetRange(matrix, firstColumn, new ArraySegment<ConvexSet>(sets, first, end - first), levels);
            batches.Add(sets[first].Accept(new Maker(range)));
            firstColumn = batches[^1].End;
            levels += sets[first].Kind == SetKind.Custom ? end - first : 0;
        }
        return [.. batches];
    }

    /// <summary>Sets of one shape can share a batch.</summary>
    public static (SetKind Kind, Type Type, int Dimension) ShapeOf(ConvexSet set) =>
        (set.Kind, set.GetType(), set.Dimension);

    private sealed class Maker(SetRange range) : IBarrierVisitor<SetBatch>
    {
        public SetBatch Visit<TBarrier>(BarrierSet<TBarrier> set)
            where TBarrier : struct, IBarrier => set.Kind switch
            {
                SetKind.SecondOrder or SetKind.Rotated =>
                    new SymmetricBatch<TBarrier, LorentzAlgebra>(range, new(set.Kind == SetKind.Rotated)),
                SetKind.Semidefinite => new SymmetricBatch<TBarrier, MatrixAlgebra>(range, new(set.Dimension)),
                SetKind.Exponential => new NonsymmetricBatch<ExponentialBarrier>(range),
                SetKind.Power => new NonsymmetricBatch<PowerBarrier>(range),
                SetKind.Custom => new PrimalBatch<TBarrier>(range),
                _ => throw new ArgumentException($"A set of kind {set.Kind} must be lowered to a cone first."),
            };
    }
}

/// <summary>A run of like blocks in a part.</summary>
/// <param name="Matrix">The part's columns.</param>
/// <param name="FirstColumn">The first column of the run.</param>
/// <param name="Sets">The blocks' sets.</param>
/// <param name="FirstLevel">Where the run starts in <see cref="Point.Levels"/>, if its sets have no dual cone.</param>
internal readonly record struct SetRange(
    SparseMatrix Matrix, int FirstColumn, ArraySegment<ConvexSet> Sets, int FirstLevel)
{
    public int Dimension => Sets[0].Dimension;
}
