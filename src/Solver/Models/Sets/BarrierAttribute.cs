namespace Coppice;

/// <summary>
/// Makes a partial struct an <see cref="IBarrier"/>, by differentiating its method <c>double Formula(…)</c> at compile
/// time. That method takes the point as doubles or as one <c>ReadOnlySpan&lt;double&gt;</c>. An optional
/// <c>bool Domain(…)</c> rules out points where the formula is finite outside the set. The struct's fields and primary
/// constructor hold its parameters, all doubles. A member of <see cref="IBarrier"/> that it declares is kept.
/// </summary>
[AttributeUsage(AttributeTargets.Struct, Inherited = false)]
public sealed class BarrierAttribute : Attribute
{
    /// <summary>The number of variables, up to 32. It is needed if the formula takes a span.</summary>
    public int Dimension { get; set; }

    /// <summary>The barrier's parameter ν, unless the struct has a property <c>Nu</c>.</summary>
    public double Nu { get; set; }

    /// <summary>A point well inside the set, unless the struct has a method <c>InteriorPoint</c>.</summary>
    public double[]? Interior { get; set; }

    /// <summary>The name by which files and silos know the barrier; by default, the struct's full name.</summary>
    public string? Name { get; set; }
}
