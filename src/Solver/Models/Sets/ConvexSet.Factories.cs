using Coppice.Modeling;

namespace Coppice;

public abstract partial class ConvexSet
{
    /// <summary>The order of the largest semidefinite block.</summary>
    internal const int LargestSemidefiniteOrder = 6;

    private const int CachedSizes = 64;

    private static readonly ConvexSet?[] Cache = new ConvexSet?[(int)SetKind.Custom * CachedSizes];

    /// <summary>The exponential cone: x₀ ≥ x₁·exp(x₂/x₁), with x₁ ≥ 0.</summary>
    public static ConvexSet Exponential { get; } =
        new BarrierSet<ExponentialBarrier>(SetKind.Exponential, SetNames.Exponential, default, []);

    /// <summary>The second-order cone x₀ ≥ ‖x₁…‖, in <paramref name="dimension"/> variables in all.</summary>
    public static ConvexSet SecondOrder(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1);
        return Cached(SetKind.SecondOrder, SetNames.SecondOrder, dimension, SecondOrderBarriers.Create);
    }

    /// <summary>The rotated cone 2·x₀·x₁ ≥ ‖x₂…‖² with x₀, x₁ ≥ 0, in <paramref name="dimension"/> variables.</summary>
    public static ConvexSet Rotated(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 2);
        return Cached(SetKind.Rotated, SetNames.Rotated, dimension, RotatedBarriers.Create);
    }

    /// <summary>The unit ball ‖x‖ ≤ 1.</summary>
    public static ConvexSet Ball(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1);
        return Cached(SetKind.Ball, SetNames.Ball, dimension, BallBarriers.Create);
    }

    /// <summary>
    /// The positive semidefinite matrices of an order up to <see cref="LargestSemidefiniteOrder"/>. The variables are
    /// the lower triangle by columns, with √2 times each off-diagonal entry.
    /// </summary>
    public static ConvexSet Semidefinite(int order) => order is >= 1 and <= LargestSemidefiniteOrder
        ? Cached(SetKind.Semidefinite, SetNames.Semidefinite, order, SemidefiniteBarriers.Create)
        : throw new ArgumentOutOfRangeException(
            nameof(order), order, $"A semidefinite block's order must be from 1 to {LargestSemidefiniteOrder}.");

    /// <summary>The power cone x₀^α·x₁^(1−α) ≥ |x₂|, for 0 &lt; α &lt; 1.</summary>
    public static ConvexSet Power(double alpha) => alpha is > 0 and < 1
        ? new BarrierSet<PowerBarrier>(SetKind.Power, SetNames.Power, new(alpha), [alpha])
        : throw new ArgumentOutOfRangeException(
            nameof(alpha), alpha, "A power cone's exponent must lie strictly between 0 and 1.");

    /// <summary>The interval lower ≤ x ≤ upper. A variable's own bounds say the same, and solve faster.</summary>
    public static ConvexSet Interval(double lower, double upper)
    {
        double middle = lower / 2 + upper / 2;
        if (!(lower < middle && middle < upper))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"An interval needs finite ends with a number between them, but has {lower} and {upper}."));
        }
        return new BarrierSet<IntervalBarrier>(SetKind.Custom, SetNames.Interval, new(lower, upper), [lower, upper]);
    }

    /// <summary>The set of a barrier of your own.</summary>
    /// <exception cref="ArgumentException">The barrier contradicts itself at its interior point.</exception>
    public static ConvexSet Of<TBarrier>(TBarrier barrier)
        where TBarrier : struct, IBarrier
    {
        var factory = barrier as IBarrierFactory;
        string name = factory?.BarrierName ?? typeof(TBarrier).ToString();
        double[] parameters = factory?.GetParameters() ?? [];
        if (BarrierFaults.Find(barrier, name, parameters) is { } fault)
            throw new ArgumentException($"The barrier '{name}' {fault}.", nameof(barrier));
        return new BarrierSet<TBarrier>(SetKind.Custom, name, barrier, [.. parameters]);
    }

    /// <summary>
    /// Lets this process solve jobs that name the set. A generated barrier is then known with any parameters; any
    /// other set is known as this very instance. Registering twice does no harm.
    /// </summary>
    /// <exception cref="InvalidOperationException">Another barrier has the same name.</exception>
    public static void Register(ConvexSet set)
    {
        ArgumentNullException.ThrowIfNull(set);
        SetRegistry.Add(set);
    }

    /// <summary>Lets this process solve jobs that name the barrier, with any parameters.</summary>
    public static void Register<TBarrier>()
        where TBarrier : struct, IBarrier, IBarrierFactory => SetRegistry.Add(default(TBarrier));

    /// <summary>Registers an assembly's generated barriers, which otherwise waits until its code first runs.</summary>
    public static void Register(System.Reflection.Assembly assembly)
    {
        ArgumentNullException.ThrowIfNull(assembly);
        System.Runtime.CompilerServices.RuntimeHelpers.RunModuleConstructor(assembly.ManifestModule.ModuleHandle);
    }

    private static ConvexSet Cached(SetKind kind, string name, int size, Func<string, int, ConvexSet> create)
    {
        if (size >= CachedSizes)
            return create(name, size);
        ref var slot = ref Cache[(int)kind * CachedSizes + size];
        if (slot is null)
            Interlocked.CompareExchange(ref slot, create(name, size), null);
        return slot;
    }
}
