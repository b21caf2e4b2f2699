namespace Coppice;

/// <summary>An unknown of a model, made by <see cref="ModelBuilder.AddVariable"/>.</summary>
public sealed class Variable : Expression
{
    internal Variable(ModelBuilder owner, int index)
        : base(owner, isAffine: true) => Index = index;

    /// <summary>Its place in <see cref="Model.ColumnNames"/> and <see cref="Solution.Values"/>.</summary>
    public int Index { get; }

    /// <summary>The name that it was given, or else <c>_x</c> and its index.</summary>
    public string Name => Owner!.Columns.Names[Index];

    /// <summary>Its lower bound, or −∞.</summary>
    public double Lower => Owner!.Columns.Lower[Index];

    /// <summary>Its upper bound, or +∞.</summary>
    public double Upper => Owner!.Columns.Upper[Index];

    /// <summary>Its name.</summary>
    public override string ToString() => Name;
}
