using Coppice.Modeling;

namespace Coppice;

/// <summary>A variable of a model, given as itself, by its name or by its place.</summary>
public readonly struct ColumnKey
{
    private readonly Key _key;

    private ColumnKey(Key key) => _key = key;

    /// <summary>A variable of the model's builder.</summary>
    public static implicit operator ColumnKey(Variable variable) => new(new Key(variable.Index, variable.Name));

    /// <summary>The variable of this name.</summary>
    public static implicit operator ColumnKey(string name) => new(new Key(null, name));

    /// <summary>The variable at this place in <see cref="Model.ColumnNames"/>.</summary>
    public static implicit operator ColumnKey(int index) => new(new Key(index, null));

    internal int In(Model model) => _key.In(model.Legend.Columns);
}

/// <summary>A constraint of a model, given as itself, by its name or by its place.</summary>
public readonly struct RowKey
{
    private readonly Key _key;

    private RowKey(Key key) => _key = key;

    /// <summary>A constraint of the model's builder.</summary>
    public static implicit operator RowKey(Constraint constraint) => new(new Key(constraint.Index, constraint.Name));

    /// <summary>The constraint of this name.</summary>
    public static implicit operator RowKey(string name) => new(new Key(null, name));

    /// <summary>The constraint at this place in <see cref="Model.RowNames"/>.</summary>
    public static implicit operator RowKey(int index) => new(new Key(index, null));

    internal int In(Model model) => _key.In(model.Legend.Rows);
}

/// <summary>A place, a name, or both. Both must agree, which catches most objects of another builder.</summary>
internal readonly record struct Key(int? Index, string? Name)
{
    public int In(NameIndex names) => this switch
    {
        (null, null) => throw new ArgumentException("No variable or constraint is given."),
        (null, { } name) => names[name],
        ({ } index, _) when (uint)index < names.Names.Count && (Name is null || Name == names.Names[index]) => index,
        (_, null) => throw new ArgumentException($"The place {Index} is not among the model's {names.Names.Count}."),
        _ => throw new ArgumentException($"'{Name}' is not of this model's builder, or is newer than the model."),
    };
}
