using System.Collections.Concurrent;
using System.Globalization;

namespace Coppice.Modeling;

/// <summary>The sets that this process can rebuild from a name, a dimension and parameters.</summary>
internal static class SetRegistry
{
    private const int LongestNameShown = 200;

    private static readonly ConcurrentDictionary<string, Entry> Entries = new(StringComparer.Ordinal);

    /// <summary>Finds the set that a stored or received model names.</summary>
    /// <exception cref="NotSupportedException">This process does not have the barrier.</exception>
    /// <exception cref="InvalidDataException">It has, but the numbers describe no set.</exception>
    public static ConvexSet Resolve(string name, int dimension, ReadOnlySpan<double> parameters)
    {
        ConvexSet? set;
        try
        {
            set = SetNames.IsBuiltIn(name)
                ? BuiltIn(name, dimension, parameters)
                : Registered(name, dimension, parameters);
        }
        catch (ArgumentException error)
        {
            throw new InvalidDataException($"The set '{Shown(name)}' is not valid: {error.Message}", error);
        }
        return set?.Dimension == dimension ? set : throw new InvalidDataException(
            $"The set '{Shown(name)}' cannot have {dimension} variables and {parameters.Length} parameters.");
    }

    /// <summary>Registers a barrier for all its parameters.</summary>
    public static void Add(IBarrierFactory factory) => EntryFor(factory.BarrierName, factory.GetType(), factory);

    /// <summary>Registers a set. A later instance with the same name and numbers replaces an earlier one.</summary>
    public static void Add(ConvexSet set)
    {
        if (SetNames.IsBuiltIn(set.Name))
            return;
        var barrier = set.Accept(new Boxer());
        if (barrier is IBarrierFactory factory)
            Add(factory);
        else
            EntryFor(set.Name, barrier.GetType(), null).Instances[Key(set.Dimension, set.Parameters.AsSpan())] = set;
    }

    private static ConvexSet? BuiltIn(string name, int dimension, ReadOnlySpan<double> parameters) =>
        (name, parameters.Length) switch
        {
            (SetNames.SecondOrder, 0) => ConvexSet.SecondOrder(dimension),
            (SetNames.Rotated, 0) => ConvexSet.Rotated(dimension),
            (SetNames.Ball, 0) => ConvexSet.Ball(dimension),
            (SetNames.Semidefinite, 0) => ConvexSet.Semidefinite(SmallMatrix.OrderOf(dimension)),
            (SetNames.Exponential, 0) => ConvexSet.Exponential,
            (SetNames.Power, 1) => ConvexSet.Power(parameters[0]),
            (SetNames.Interval, 2) => ConvexSet.Interval(parameters[0], parameters[1]),
            _ => null,
        };

    private static ConvexSet? Registered(string name, int dimension, ReadOnlySpan<double> parameters)
    {
        Entries.TryGetValue(name, out var entry);
        if (entry?.Factory is { } factory)
            return parameters.Length == factory.GetParameters().Length ? factory.CreateSet(parameters) : null;
        if (entry is not null && entry.Instances.TryGetValue(Key(dimension, parameters), out var set))
            return set;
        throw new NotSupportedException(
            $"This process was not deployed with the barrier '{Shown(name)}'"
            + (entry is null ? "" : " for this dimension and these parameters")
            + ". No code travels with a job: call ConvexSet.Register for it in the program that hosts the silo.");
    }

    private static Entry EntryFor(string name, Type type, IBarrierFactory? factory)
    {
        var entry = Entries.GetOrAdd(name, new Entry(type, factory));
        return entry.Barrier == type ? entry : throw new InvalidOperationException(
            $"The barriers {entry.Barrier} and {type} are both named '{Shown(name)}'. Rename one of them.");
    }

    private static string Key(int dimension, ReadOnlySpan<double> parameters) => string.Join(
        ' ', parameters.ToArray().Prepend(dimension).Select(value => value.ToString(CultureInfo.InvariantCulture)));

    /// <summary>A name comes from a job, and goes into logs and terminals.</summary>
    private static string Shown(string name) =>
        string.Concat(name.Take(LongestNameShown).Select(c => char.IsControl(c) ? '?' : c));

    private sealed record Entry(Type Barrier, IBarrierFactory? Factory)
    {
        public ConcurrentDictionary<string, ConvexSet> Instances { get; } = new(StringComparer.Ordinal);
    }

    private sealed class Boxer : IBarrierVisitor<IBarrier>
    {
        public IBarrier Visit<TBarrier>(BarrierSet<TBarrier> set)
            where TBarrier : struct, IBarrier => set.Barrier;
    }
}
