using Coppice.Subtrees;

namespace Coppice.Methods.Multiscale;

/// <summary>All that a run carries from one epoch to the next, apart from the parts' points.</summary>
internal struct PathState
{
    /// <summary>The epoch that is to be run.</summary>
    public Command Epoch;

    /// <summary>The t of the last point that the guard accepted.</summary>
    public double T;

    /// <summary>The measures of the blocks' centres, and of that point.</summary>
    public Tally Centre, Point;

    public MultiscaleCounters Counters;

    /// <summary>How often the step length and the tolerances are halved.</summary>
    public int Halvings;

    /// <summary>The epochs accepted since the path's start, and since the last failure.</summary>
    public int Accepted, Streak;

    /// <summary>How often the artificial bounds have been widened.</summary>
    public int Widenings;
}

/// <summary>The robust interior point method's loop over one epoch, and the guard that judges it.</summary>
internal sealed class CentralPath(Forest forest, MultiscaleSettings settings, int rows, ulong seed, double tolerance)
{
    /// <summary>The guard's limits: on γ/w, and on the drift as a multiple of ε̄.</summary>
    private const double LargestDistance = 0.35, LargestDrift = 3;

    /// <summary>The longest correction of the residual that an epoch makes, in the local norm.</summary>
    private const double LongestCorrection = 0.1;

    /// <summary>The first phase tries to drop its elastic columns after every so many epochs.</summary>
    private const int SwitchInterval = 8;

    /// <summary>However slow the pace, an epoch ends after this many steps.</summary>
    private const int MostSteps = 1 << 20;

    private readonly double[] _arguments = Scalars.For<Command>();

    /// <summary>
    /// A step takes the share λ·α/√ᾱ off a small error, which must stay well below one. So small models count as
    /// having this many more blocks.
    /// </summary>
    private double Padding => Math.Pow(2 * settings.Sharpness * settings.StepLength, 2);

    /// <summary>
    /// Goes to the central point of the elastic program, at a t so large that the costs hardly count.
    /// </summary>
    public async ValueTask<PathState> StartAsync(PathState state)
    {
        state.Centre = await RunAsync(Operation.Centre, state.Epoch);
        double stretch = state.Epoch.Price * Math.Max(state.Centre.Residual, state.Centre.Largest);

        // A centre that is feasible at the origin and feels no cost would give t = 0, where no point is central.
        state.Epoch.T = state.T = Math.Max(1, Math.Max(stretch, state.Centre.Pull / settings.Threshold));
        await RunAsync(Operation.Stretch, state.Epoch);
        (state.Epoch.Elastic, state.Point, state.Halvings, state.Accepted) = (true, default, 0, 0);
        return state;
    }

    /// <summary>Settles the next epoch's command, and factors at its start.</summary>
    public async ValueTask<PathState> PlanAsync(PathState state)
    {
        ref var epoch = ref state.Epoch;
        double scale = Math.ScaleB(1, -state.Halvings);
        (epoch.Drift, epoch.Threshold) = (scale * settings.Drift, scale * settings.Threshold);
        (epoch.ShortThreshold, epoch.LongInterval) = (scale * settings.ShortThreshold, Steps(state) / 8);
        epoch.Seed = Lanes.Mix(seed, (ulong)state.Counters.Epochs);
        epoch.T = state.T * Math.Pow(1 - Pace(state), Steps(state));

        // The second phase begins once the point can do without the elastic columns.
        if (epoch.Elastic && state.Accepted > 0 && state.Accepted % SwitchInterval == 0 && state.Streak > 0)
        {
            var trial = await RunAsync(Operation.Factor, epoch with { Elastic = false });
            state.Epoch.Elastic = !(trial.Correction <= LongestCorrection * LongestCorrection);
        }
        var factored = await RunAsync(Operation.Factor, state.Epoch);
        state.Epoch.Damping =
            factored.Correction > 0 ? Math.Min(1, scale * LongestCorrection / Math.Sqrt(factored.Correction)) : 0;
        return state;
    }

    /// <summary>Runs the planned epoch from its sketches, and accepts its end or asks for more care.</summary>
    public async ValueTask<PathState> FollowAsync(PathState state, Tally tally)
    {
        var (command, steps, stepLength) =
            (state.Epoch, Steps(state), Math.ScaleB(settings.StepLength, -state.Halvings));
        var counters = new MultiscaleCounters { Epochs = 1 };
        while (counters.Steps < steps && double.IsFinite(tally.Distance))
        {
            command.Beta += stepLength / Math.Sqrt(tally.Potential + Padding);
            tally = await RunAsync(Operation.Step, command);
            counters = counters.Plus(new(1, 0, 0, (long)tally.Refreshes, (long)tally.Queries));
        }
        var end = double.IsFinite(tally.Distance) ? await RunAsync(Operation.Output, command) : tally;
        bool passed = end.Distance <= LargestDistance && end.Drift <= LargestDrift * settings.Drift
            && end.Residual <= Math.Max(4 * state.Point.Residual, tolerance * (1 + end.Largest));
        state.Counters = state.Counters.Plus(counters with { Retries = passed ? 0 : 1 });
        if (!passed)
            return state with { Halvings = state.Halvings + 1, Streak = 0 };

        await RunAsync(Operation.Accept, command);
        (state.T, state.Point) = (command.T, end);
        (state.Accepted, state.Streak) = (state.Accepted + 1, state.Streak + 1);
        state.Halvings = Math.Max(0, state.Halvings - (state.Streak % 2 == 0 ? 1 : 0));
        return state;
    }

    /// <summary>κ, which times t bounds the gap on the path.</summary>
    public double Degree(in PathState state) => state.Centre.Degree + (state.Epoch.Elastic ? 2.0 * rows : 0);

    public async ValueTask<Tally> RunAsync(Operation operation, Command command)
    {
        Scalars.As<Command>(_arguments) = command;
        await forest.RoundAsync((int)operation, _arguments);
        Tally total = default;
        foreach (var reply in forest.Replies)
            total.Add(Scalars.As<Tally>(reply.Scalars));
        return total;
    }

    /// <summary>Each part's slice of the last accepted point.</summary>
    public async ValueTask<double[][]> ExportAsync()
    {
        await forest.RoundAsync((int)Operation.Export, _arguments, forTrunk: false);
        return Array.ConvertAll(forest.Replies, reply => reply.Values);
    }

    /// <summary>h. Each degree of care halves it, and takes a factor √2 off the epoch's drop.</summary>
    private double Pace(in PathState state) =>
        Math.ScaleB(settings.Pace * settings.StepLength, -state.Halvings) / Math.Sqrt(Degree(state) + Padding);

    /// <summary>Lowering t by a share moves a block off the path by √ν times that share.</summary>
    private int Steps(in PathState state)
    {
        double drop =
            settings.EpochDrop / Math.Sqrt(Math.Max(1, state.Centre.LargestNu) * Math.ScaleB(1, state.Halvings));
        return (int)Math.Clamp(Math.Log(1 - drop) / Math.Log(1 - Pace(state)), 1, MostSteps);
    }
}
