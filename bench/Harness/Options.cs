using System.CommandLine;
using System.Text.RegularExpressions;

namespace Coppice.Bench.Harness;

/// <summary>The arguments that several benchmarks take.</summary>
internal static class Options
{
    public static Argument<string[]> Models { get; } = new("models")
    {
        Description = "Files, sets of the corpus, or FAMILY-LENGTH-WIDTH[-SEED]. Default: the large structured models.",
    };

    public static Option<string> Only { get; } = new("--only")
    {
        Description = "Keeps the models whose names match a regular expression.",
    };

    public static Option<int> Limit { get; } = Positive("--limit", "Seconds for one solve.", 60);

    public static Option<int> Threads { get; } = Positive("--threads", "Threads for each solver.", 2);

    public static Option<int> Positive(string name, string description, int? byDefault = null)
    {
        const int Largest = 1_000_000;
        var option = new Option<int>(name) { Description = description };
        if (byDefault is { } value)
            option.DefaultValueFactory = _ => value;
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && int.TryParse(token.Value, out int given) && given is < 1 or > Largest)
                result.AddError($"{name} must be between 1 and {Largest}.");
        });
        return option;
    }

    public static SolveOptions ForSolver(ParseResult parsed) =>
        new() { Threads = parsed.GetValue(Threads), TimeLimit = TimeSpan.FromSeconds(parsed.GetValue(Limit)) };

    /// <summary>The chosen models. The filter sees their names without Markdown's escapes.</summary>
    public static Case[] Cases(ParseResult parsed) => Filter(parsed, model => model.Name.Replace("\\", ""),
        parsed.GetValue(Models) is { Length: > 0 } names
            ? names.SelectMany(Corpus.Resolve)
            : Corpus.LargeModels().Select(Corpus.FromRecipe));

    public static T[] Filter<T>(ParseResult parsed, Func<T, string> name, IEnumerable<T> models)
    {
        var only = new Regex(parsed.GetValue(Only) ?? "");
        T[] kept = [.. models.Where(model => only.IsMatch(name(model)))];
        return kept.Length > 0 ? kept : throw new BenchException($"No model matches '{only}'.");
    }
}
