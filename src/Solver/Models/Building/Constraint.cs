namespace Coppice;

/// <summary>A row of a model. <see cref="Solution.Dual(Constraint)"/> reads its multiplier.</summary>
public sealed class Constraint
{
    internal Constraint(ModelBuilder owner, int index) => (Owner, Index) = (owner, index);

    /// <summary>Its place in <see cref="Model.RowNames"/> and <see cref="Solution.Duals"/>.</summary>
    public int Index { get; }

    /// <summary>The name that it was given, or else <c>_c</c> and its index.</summary>
    public string Name => Owner.RowNames[Index];

    internal ModelBuilder Owner { get; }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;
}

/// <summary>
/// Some expressions that lie in a set. <see cref="Solution.Dual(Membership)"/> reads their multipliers.
/// </summary>
public sealed class Membership
{
    internal Membership(ModelBuilder owner, ConvexSet set, int[] sources) =>
        (Owner, Set, Sources) = (owner, set, sources);

    /// <summary>The set.</summary>
    public ConvexSet Set { get; }

    internal ModelBuilder Owner { get; }

    /// <summary>
    /// For each entry, the row that ties it to its copy; or ~j, if column j stands in the block itself.
    /// </summary>
    internal int[] Sources { get; }
}
