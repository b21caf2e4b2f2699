namespace Coppice;

/// <summary>The tree over the columns in which the multiscale method searches for blocks that have moved.</summary>
public enum SamplingTreeKind
{
    /// <summary>It has the shape of the elimination tree.</summary>
    Simple,

    /// <summary>A balanced binary tree over the heavy-light order of the elimination tree.</summary>
    Balanced,
}

/// <summary>
/// The constants of <see cref="SolveMethod.Multiscale"/>. The defaults work in practice and have no proof; a guard
/// checks every epoch.
/// </summary>
public sealed record MultiscaleSettings
{
    /// <summary>α: the longest step, in the local norm.</summary>
    public double StepLength { get; init; } = 1;

    /// <summary>λ: how closely the soft-max potential follows the block that is farthest from the path.</summary>
    public double Sharpness { get; init; } = 4;

    /// <summary>ε̄: how far a block may drift from its approximation, in the local norm.</summary>
    public double Drift { get; init; } = 0.1;

    /// <summary>ε_t: the share by which t falls in an epoch, where every block has ν = 1.</summary>
    public double EpochDrop { get; init; } = 0.25;

    /// <summary>Each step lowers t by the share h = Pace·α/√κ.</summary>
    public double Pace { get; init; } = 0.4;

    /// <summary>θ: the search goes into a node whose sketch has moved by more than this.</summary>
    public double Threshold { get; init; } = 0.05;

    /// <summary>
    /// θ for intervals shorter than an eighth of an epoch, which need only find the blocks that move much faster than
    /// the rest.
    /// </summary>
    public double ShortThreshold { get; init; } = 0.3;

    /// <summary>r: the rows of a sketch, a multiple of 16.</summary>
    public int SketchRows { get; init; } = 16;

    /// <summary>w: the weight of the barriers of sets, at least 1. Those of bounds have weight 1.</summary>
    public double SetWeight { get; init; } = 1;

    /// <summary>The sampling tree.</summary>
    public SamplingTreeKind Tree { get; init; }

    /// <summary>
    /// The constants of the paper's proof, for a number of blocks with ν = w = 1. They take billions of steps.
    /// </summary>
    public static MultiscaleSettings Proof(int blocks)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(blocks, 1);
        double sharpness = 64 * Math.Log(256.0 * blocks * blocks), drift = 1 / (1440 * sharpness);
        double levels = Math.Log2(4.0 * blocks);
        return new MultiscaleSettings
        {
            Sharpness = sharpness,
            Drift = drift,
            StepLength = drift / 2,
            EpochDrop = drift / 8,
            Pace = 1.0 / 64,
            Threshold = drift / levels,
            ShortThreshold = drift / levels,
            SketchRows = 16 * (int)Math.Min(Math.Ceiling(Math.Pow(levels, 3) / 16), 256),
            Tree = SamplingTreeKind.Balanced,
        };
    }

    /// <summary>What is wrong with the settings, or null.</summary>
    internal string? Fault =>
        StepLength is not (>= 1e-9 and <= 4) ? "the step length must be between 1e-9 and 4"
        : Sharpness is not (>= 1 and <= 1e4) ? "the sharpness must be between 1 and 10,000"
        : Drift is not (> 0 and <= 0.5) ? "the drift must be above 0 and at most 0.5"
        : EpochDrop is not (>= 1e-12 and <= 0.5) ? "the drop of an epoch must be between 1e-12 and 0.5"
        : Pace is not (>= 1e-3 and <= 1) ? "the pace must be between 0.001 and 1"
        : Threshold is not (> 0 and <= 1) || ShortThreshold is not (> 0 and <= 1)
            ? "a threshold must be above 0 and at most 1"
        : SketchRows is < 16 or > 4096 || SketchRows % 16 != 0
            ? "the sketch's rows must be a multiple of 16, up to 4,096"
        : SetWeight is not (>= 1 and <= 1e3) ? "the weight of sets must be between 1 and 1,000"
        : !Enum.IsDefined(Tree) ? "the sampling tree is unknown"
        : null;
}

/// <summary>What the multiscale method did, in totals over a solve.</summary>
/// <param name="Steps">The steps along the central path.</param>
/// <param name="Epochs">The runs of steps between two restarts, failed ones included.</param>
/// <param name="Retries">The epochs that the guard rejected.</param>
/// <param name="Refreshes">How often a block's approximation was renewed, apart from restarts.</param>
/// <param name="SketchQueries">How often a node's sketch was compared with an earlier one.</param>
public readonly record struct MultiscaleCounters(
    long Steps, long Epochs, long Retries, long Refreshes, long SketchQueries)
{
    internal MultiscaleCounters Plus(MultiscaleCounters other) => new(Steps + other.Steps, Epochs + other.Epochs,
        Retries + other.Retries, Refreshes + other.Refreshes, SketchQueries + other.SketchQueries);
}
