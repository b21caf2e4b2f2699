using System.Collections;
using System.Globalization;

namespace Coppice.Building;

/// <summary>
/// The items from <c>Start</c> on, which are called <c>Name[First]</c>, <c>Name[First + 1]</c> and so on; or one item
/// called <c>Name</c>, if <c>First</c> is negative.
/// </summary>
internal readonly record struct NameRun(int Start, int Count, string Name, int First);

/// <summary>
/// Names that are spelt out only when asked for. An item outside all runs gets the prefix and its index.
/// </summary>
internal sealed class LazyNames(string prefix, List<NameRun> runs, int count) : IReadOnlyList<string>
{
    public int Count => count;

    public string this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)count, nameof(index));
            int after = 0;
            for (int end = runs.Count; after < end;)
            {
                int middle = after + (end - after) / 2;
                (after, end) = runs[middle].Start <= index ? (middle + 1, end) : (after, middle);
            }
            NameRun run = after > 0 ? runs[after - 1] : default;
            return index - run.Start >= run.Count ? $"{prefix}{index}"
                : run.First < 0 ? run.Name
                : $"{run.Name}[{run.First + index - run.Start}]";
        }
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, count).Select(i => this[i]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>The names of a builder's variables or constraints, kept distinct without spelling them all out.</summary>
internal sealed class NameRegistry(string prefix, string noun)
{
    private readonly List<NameRun> _runs = [];

    /// <summary>Each name that was given: an array's length, or zero.</summary>
    private readonly Dictionary<string, int> _lengths = [];

    /// <summary>For each <c>stem</c>, the smallest i of a single item that is called <c>stem[i]</c>.</summary>
    private readonly Dictionary<string, int> _lowestSubscripts = [];

    public string this[int index] => new LazyNames(prefix, _runs, int.MaxValue)[index];

    public static NameRegistry ForVariables() => new("_x", "variable");

    public static NameRegistry ForConstraints() => new("_c", "constraint");

    public LazyNames Snapshot(int count) => new(prefix, [.. _runs], count);

    /// <summary>Refuses a name that is taken, for a single item or for an array of some length.</summary>
    public void Check(string? name, int? length = null)
    {
        if (name is null)
            return;
        if (name.Length == 0)
            throw new ArgumentException($"A {noun}'s name must not be empty; pass null for none.");
        if (name.StartsWith(prefix, StringComparison.Ordinal) && Number(name.AsSpan(prefix.Length)) is not null)
            throw new ArgumentException($"Names like {Quoting.Quote(name)} are kept for {noun}s without one.");

        bool taken = _lengths.ContainsKey(name) || (length is null
            ? Subscript(name) is var (stem, index) && index < _lengths.GetValueOrDefault(stem)
            : _lowestSubscripts.TryGetValue(name, out int lowest) && lowest < length);
        if (taken)
            throw new ArgumentException($"The name {Quoting.Quote(name)} is already in use for a {noun}.");
    }

    /// <summary>Names one item, after <see cref="Check"/>.</summary>
    public void Add(string? name, int item)
    {
        if (name is null)
            return;
        _lengths.Add(name, 0);
        _runs.Add(new(item, 1, name, -1));
        if (Subscript(name) is var (stem, index))
            _lowestSubscripts[stem] = Math.Min(index, _lowestSubscripts.GetValueOrDefault(stem, index));
    }

    /// <summary>
    /// Names some items as an array's elements from <paramref name="first"/> on, after <see cref="Check"/>.
    /// </summary>
    public void AddElements(string? name, int start, int count, int first = 0)
    {
        if (name is null)
            return;
        _lengths[name] = first + count;
        _runs.Add(new(start, count, name, first));
    }

    private static (string Stem, int Index)? Subscript(string name) =>
        name.EndsWith(']') && name.LastIndexOf('[') is >= 0 and var open
            && Number(name.AsSpan()[(open + 1)..^1]) is { } index
            ? (name[..open], index)
            : null;

    private static int? Number(ReadOnlySpan<char> digits) =>
        digits is not ['0', _, ..] && int.TryParse(digits, NumberStyles.None, null, out int number) ? number : null;
}
