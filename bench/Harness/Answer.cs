using System.Text.Json;

namespace Coppice.Bench.Harness;

/// <summary>What a solver says about a model, in the command line's words for a status.</summary>
internal sealed record Answer(string Status, double Objective = double.NaN)
{
    /// <summary>The benchmark ended the solver.</summary>
    public static Answer Stopped { get; } = new("stopped");

    /// <summary>The share by which another optimum may differ, where this is the reference.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>Whether this states a fact about the model, and so is either right or wrong.</summary>
    public bool IsClaim => Status is "optimal" or "infeasible" or "unbounded";

    public static Answer Of(Solution solution) =>
        new(JsonNamingPolicy.KebabCaseLower.ConvertName(solution.Status.ToString()), solution.Objective);

    /// <summary>Whether this makes the reference's claim, with an optimum within its tolerance.</summary>
    public bool Matches(Answer reference) => IsClaim && Status == reference.Status && (Status != "optimal"
        || Math.Abs(Objective - reference.Objective)
            <= reference.Tolerance * Math.Max(1, Math.Abs(reference.Objective)));

    public override string ToString() => Status == "optimal" ? $"optimal {Objective:G12}" : Status;
}
