using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Coppice.Checking;
using Coppice.Modeling;
using Coppice.Standard;
using Coppice.Subtrees;

namespace Coppice.Methods.Multiscale;

/// <summary>
/// One run of the multiscale method, through any loss of subtrees: epoch after epoch until the check accepts a
/// point, starting over with wider artificial bounds if they get in the way.
/// </summary>
internal sealed class MultiscaleRun(StandardForm form, Partition partition, MultiscaleSettings settings, int seed,
    ISolveState solve, Workers workers)
{
    /// <summary>The artificial bounds start at these multiples of the scaled data, and grow by a factor.</summary>
    private const double FirstReach = 1e2, FirstPrice = 1e3, Widening = 1e3;

    private const int MostWidenings = 3, MostHalvings = 4;

    /// <summary>An artificial bound is in the way at this pressure. A certificate needs far more.</summary>
    private const double Pressed = 1e5, Crushed = 1e15;

    /// <summary>At this pressure a bound is suspect, when another has stopped the path before it could.</summary>
    private const double Strained = 3e2;

    /// <summary>The run gives up once the gap on the path is this far below the tolerance.</summary>
    private const double Excess = 1e-5;

    /// <summary>The x at which the last reach stopped the path, or nothing.</summary>
    private double[] _stopped = [];

    /// <summary>What the run has done up to the end of its last epoch.</summary>
    public MultiscaleCounters Counters { get; private set; }

    public ValueTask<Answer> SolveAsync(ISubtreeHost host, int run)
    {
        MultiscaleSubtree[] parts = [.. partition.Parts.Zip(partition.Numbers(), (data, numbers) =>
            new MultiscaleSubtree(data, numbers, settings))];
        return Recovery.RunAsync(host, run, parts[..^1], group => AttemptAsync(group, parts[^1]), workers);
    }

    private async ValueTask<Answer> AttemptAsync(ISubtreeGroup group, MultiscaleSubtree trunkData)
    {
        byte[]? checkpoint = await group.BeginAttemptAsync();
        var subtrees = partition.Parts[..^1];
        var trunk = new MultiscalePart(trunkData, subtrees);
        var forest = new Forest(trunk, group, subtrees.Select(MultiscalePart.DownLength), workers);
        var path = new CentralPath(forest, settings, form.Rhs.Length, (ulong)seed, solve.Tolerance);

        PathState state;
        if (checkpoint is null)
        {
            _stopped = [];
            state = await path.StartAsync(new PathState { Epoch = FirstBounds() });
            if (solve.IterationsLeft <= 0 && (await ReviewAsync(path, state)).Answer is { } atOnce)
                return atOnce;
        }
        else
        {
            state = Restore(checkpoint, trunk);
        }

        try
        {
            return await FollowAsync(path, state, group, trunk, resumed: checkpoint is not null);
        }
        catch (OperationCanceledException) when (workers.Cancellation.IsCancellationRequested)
        {
            await Recovery.AfterStopAsync(() => SalvageAsync(path), workers);
            throw;
        }
    }

    private async ValueTask<Answer> FollowAsync(
        CentralPath path, PathState state, ISubtreeGroup group, Part trunk, bool resumed)
    {
        if (resumed)
            await path.RunAsync(Operation.Factor, state.Epoch);
        else
            state = await path.PlanAsync(state);

        while (true)
        {
            var sketched = await path.RunAsync(Operation.Sketch, state.Epoch);
            if (!resumed && group.CheckpointDue && double.IsFinite(sketched.Distance))
                await group.CheckpointAsync(Save(state, trunk));
            resumed = false;
            state = await path.FollowAsync(state, sketched);
            Counters = state.Counters;
            (state, var answer) = await ReviewAsync(path, state);
            if (answer is not null)
                return answer;
            state = await path.PlanAsync(state);
        }
    }

    /// <summary>Shows the solve the last point that the guard accepted, after a stop from outside.</summary>
    private async ValueTask SalvageAsync(CentralPath path)
    {
        var (x, y) = partition.Join(await path.ExportAsync(), workers);
        solve.Assess(x, y);
    }

    private byte[] Save(PathState state, Part trunk) =>
    [
        .. MemoryMarshal.AsBytes(new ReadOnlySpan<PathState>(in state)),
        .. Snapshots.Join([[_stopped.Length], _stopped]), .. trunk.Snapshot(),
    ];

    private PathState Restore(ReadOnlySpan<byte> checkpoint, Part trunk)
    {
        var rest = MemoryMarshal.Cast<byte, double>(checkpoint[Unsafe.SizeOf<PathState>()..]);
        _stopped = rest.Slice(1, (int)rest[0]).ToArray();
        trunk.Restore(MemoryMarshal.AsBytes(rest[(1 + _stopped.Length)..]));
        return MemoryMarshal.Read<PathState>(checkpoint);
    }

    private Command FirstBounds() => new()
    {
        Reach = FirstReach * form.Rhs.Aggregate(1.0, (largest, side) => Math.Max(largest, Math.Abs(side))),
        Price = FirstPrice * form.Columns.Aggregate(1.0, (largest, column) => Math.Max(largest, Math.Abs(column.Cost))),
    };

    private async ValueTask<(PathState State, Answer? Answer)> ReviewAsync(CentralPath path, PathState state)
    {
        var point = state.Point;
        double gap = form.RelativeGap(state.T * path.Degree(state), point.Objective);
        solve.Report(new SolveProgress(SolvePhase.Iterating, (int)state.Counters.Epochs,
            form.Offset + form.ObjectiveScale * point.Objective, point.Residual, 0, gap));

        double pressure = Math.Max(point.ReachPressure, point.PricePressure);
        bool spent = state.Counters.Epochs >= solve.IterationsLeft;
        bool stuck = state.Halvings > MostHalvings || gap < Excess * solve.Tolerance;
        if (!spent && !stuck && (state.Streak == 0 || (gap > solve.Tolerance && pressure < Pressed)))
            return (state, null);

        var (x, y) = partition.Join(await path.ExportAsync(), workers);
        var answer = solve.Assess(x, y);
        if (answer.Status == SolveStatus.Optimal)
            return (state, answer);
        bool reach = point.ReachPressure >= Pressed, price = point.PricePressure >= Pressed;
        if (((price ? solve.ProveInfeasible(y) : null) ?? (reach ? ProveRay(x) : null)) is { } proof)
            return (state, proof);
        if (spent)
            return (state, answer with { Status = SolveStatus.IterationLimit });
        if (!stuck && pressure < (form.Problem.HasObjective ? Pressed : Crushed))
            return (state, null);
        if (!(reach || price) || state.Widenings == MostWidenings)
            return (state, answer with { Message = Reason(state) });

        // Elastic columns may be in use only because the reach is too short, so that is widened first. But the
        // point also runs far out when they are too cheap, and no reach cures that.
        bool cheap = !reach || (state.Widenings > 0 && point.PricePressure >= Strained);
        state.Epoch.Reach *= reach ? Widening : 1;
        state.Epoch.Price *= cheap ? Widening : 1;
        _stopped = reach ? x : [];
        state.Widenings++;
        return (await path.StartAsync(state), null);
    }

    /// <summary>A far point is a ray plus an offset. Between the points of two reaches, the offset cancels.</summary>
    private Answer? ProveRay(double[] x) => solve.ProveRay(x)
        ?? (_stopped.Length > 0 ? solve.ProveRay([.. x.Zip(_stopped, (far, near) => far - near)]) : null);

    private static string Reason(in PathState state) => "The multiscale method stopped: " + (
        state.Point.ReachPressure >= Pressed ? "the point runs into its widest artificial bounds."
        : state.Point.PricePressure >= Pressed ? "the elastic columns stay in use at their highest price."
        : state.Halvings > MostHalvings ? "an epoch failed its guard even with the most careful constants."
        : "rounding errors keep the point from passing the check at this tolerance.");
}
