using System.Diagnostics;
using Coppice.Bench.Kernels;
using Coppice.Factorization;
using Coppice.Kernels;
using Coppice.Methods.Barrier;
using Coppice.Modeling;
using Coppice.Ordering;
using Coppice.Presolve;
using Coppice.Solving;
using Coppice.Standard;
using Coppice.Subtrees;

namespace Coppice.Bench.Phases;

/// <summary>The time of a phase, and the least that it has to do.</summary>
internal readonly record struct Phase(double Seconds, double Bytes, double MultiplyAdds = 0);

/// <summary>
/// One solve's time by phase. The solver has no clocks of its own, so this takes it apart from outside.
/// </summary>
/// <remarks>
/// Assembly is fused with elimination, and the sweeps with the vector passes. So the kernels and the sweeps are timed
/// again alone, on the same fronts, and the rest of their rounds is put down to assembly and to vectors.
/// </remarks>
internal sealed class PhaseProfile
{
    private const int Word = sizeof(double), Entry = sizeof(double) + sizeof(int);

    public PhaseProfile(Model model)
    {
        if (!model.Data.IsLinear)
            throw new BenchException("Phases are measured on linear models.");
        var (options, workers, clock) = (new SolveOptions { Threads = 1 }, Workers.Serial, new OperationClock());
        Run run = WarmSolver.Once(model, options, clock);
        double postsolve = clock.Gathered == 0 ? 0 : Stopwatch.GetElapsedTime(clock.Gathered).TotalSeconds;
        (Answer, Seconds) = (run.Answer, run.Seconds);

        GC.Collect();
        Problem problem =
            Time(() => Presolver.Run(model.Minimised(), new PresolveSettings(), workers), out double presolve).Reduced;
        var shaped = VariableBounds.Of(problem);
        ColumnPattern pattern = Patterns.Of(shaped, default);
        var (system, order) =
            Time(() => Analysis.Choose(pattern, new AnalysisSettings(), workers), out double ordering);
        SeparatorTree tree = Time(() => FrontLayout.Build(pattern, system, order, workers), out double layout);
        PartData[] parts = Time(
            () => new Partition(new StandardForm(shaped, FarBounds.Apart, default), tree, workers),
            out double dealing).Parts;

        int factors = clock.RoundsOf(Operation.Factor), solves = clock.RoundsOf(Operation.Expand);
        double eliminating = factors * KernelSeconds(tree), sweeping = solves * SweepSeconds(parts[..^1]);
        double columns = parts.Sum(part => part.Columns), matrix = (double)Entry * problem.Matrix.Count;
        double modelBytes = matrix + Word * (3 * columns + 2 * problem.Rows), factor =
            (double)Word * tree.FactorEntries;
        double factoring = clock.SecondsOf(Operation.Factor);

        // Half a solve, and a step, each read the matrix and pass over about six vectors.
        double passes = (2 * solves + run.Iterations) * (matrix + 6 * Word * columns);
        Phases =
        [
            new(presolve, modelBytes),
            new(ordering, matrix),
            new(layout + dealing + clock.BuildSeconds, 2 * modelBytes + factor),
            new(Math.Max(0, factoring - eliminating), factors * (matrix + 3 * Word * columns)),
            new(eliminating, factors * factor, factors * tree.FactorWork),
            new(sweeping, solves * 2 * factor),
            new(Math.Max(0, clock.Seconds - factoring - sweeping), passes),
            new(postsolve, 2 * modelBytes),
        ];
    }

    public static string[] Names { get; } =
        ["presolve", "ordering", "symbolic", "assembly", "factorisation", "solves", "vectors", "postsolve"];

    public Answer Answer { get; }

    public double Seconds { get; }

    public Phase[] Phases { get; }

    private static T Time<T>(Func<T> work, out double seconds)
    {
        var clock = Stopwatch.StartNew();
        T result = work();
        seconds = clock.Elapsed.TotalSeconds;
        return result;
    }

    private static double KernelSeconds(SeparatorTree tree) => Enumerable.Range(0, tree.FirstFront[tree.Subtrees])
        .CountBy(front => (Pivots: tree.PivotsOf(front), Order: tree.PivotsOf(front) + tree.UpdateOf(front).Length))
        .Sum(shape =>
            shape.Value * new FrontBatch(shape.Key.Pivots, shape.Key.Order, count: shape.Key.Order > 40 ? 1 : 8)
            .Time(new FrontKernels(FrontKernels.Best, shape.Key.Order, Workers.Serial), trials: 5));

    private static double SweepSeconds(PartData[] parts)
    {
        var factored = Array.ConvertAll(parts, part =>
        {
            var factor = new PartFactor(part.Fronts, part.Matrix, part.Edges, []);
            double[] diagonal = [.. Enumerable.Repeat(1.0, part.Nodes)];
            Array.ForEach(part.Kept, kept => diagonal[kept.Node] = -1);
            factor.Factor([.. Enumerable.Repeat(1.0, part.Columns + 1)], diagonal, [], Workers.Serial);
            return (Factor: factor, Vector: new double[part.Matrix.Rows]);
        });
        return Enumerable.Range(0, 5).Select(_ =>
        {
            var clock = Stopwatch.StartNew();
            Array.ForEach(factored, part => part.Factor.Forward(part.Vector));
            Array.ForEach(factored, part => part.Factor.Backward(part.Vector));
            return clock.Elapsed.TotalSeconds;
        }).Median();
    }
}
