using System.Diagnostics;
using Coppice.Solving;
using Coppice.Subtrees;

namespace Coppice.Bench.Harness;

/// <summary>Times Coppice in this process, once its code is compiled.</summary>
internal static class WarmSolver
{
    /// <summary>The median of at least three solves, after one that is not counted.</summary>
    public static Run Measure(Model model, SolveOptions options)
    {
        Run first = Once(model, options);
        return first.Answer.IsClaim ? Run.Median(() => Once(model, options), atLeast: 3) : first;
    }

    public static Run Once(Model model, SolveOptions options, ISubtreeHost? host = null)
    {
        GC.Collect();
        var clock = new IterationClock();
        Solution solution =
            SolveDriver.SolveAsync(model, options, host ?? LocalHost.Instance, clock, default).GetAwaiter().GetResult();
        return new Run(Answer.Of(solution), clock.Seconds, solution.Iterations)
        {
            Multiscale = solution.Multiscale,
            SetupSeconds = clock.First.Seconds,
            IterationSeconds =
                (clock.Last.Seconds - clock.First.Seconds) / (clock.Last.Iteration - clock.First.Iteration),
        };
    }

    /// <summary>The median time of nine analyses.</summary>
    public static double AnalysisSeconds(Model model, SolveOptions options) => Enumerable.Range(0, 9).Select(_ =>
    {
        GC.Collect();
        var clock = new IterationClock();
        Solver.Analyze(model, options);
        return clock.Seconds;
    }).ToList().Median();

    private sealed class IterationClock : IProgress<SolveProgress>
    {
        private readonly long _started = Stopwatch.GetTimestamp();

        public double Seconds => Stopwatch.GetElapsedTime(_started).TotalSeconds;

        public (int Iteration, double Seconds) First { get; private set; } = (0, double.NaN);

        public (int Iteration, double Seconds) Last { get; private set; } = (0, double.NaN);

        public void Report(SolveProgress value)
        {
            if (value.Phase != SolvePhase.Iterating)
                return;
            Last = (value.Iteration, Seconds);
            if (double.IsNaN(First.Seconds))
                First = Last;
        }
    }
}
