using System.Collections.Immutable;

namespace Coppice.Building;

/// <summary>Works out expressions at a point, from their formulas and not from any epigraph.</summary>
internal sealed class Evaluator(ImmutableArray<double> point)
{
    private readonly Flattener _flattener = new();
    private Evaluator? _arguments;

    /// <summary>Arguments are affine, so this goes one level deep.</summary>
    private Evaluator Arguments => _arguments ??= new(point);

    /// <summary>One entry of a solution's vector.</summary>
    public static double Entry(ImmutableArray<double> vector, int index) =>
        vector.IsEmpty ? throw new InvalidOperationException("The solution has no such values; see its Status.")
        : index < vector.Length ? vector[index]
        : throw new ArgumentException("The solved model does not have this variable or constraint.");

    public double Value(Expression expression)
    {
        double sum = _flattener.Flatten(expression);
        foreach ((Expression leaf, double weight) in _flattener.Leaves)
            sum += weight == 0 ? 0 : weight * Leaf(leaf);
        return sum;
    }

    private double Leaf(Expression leaf) => leaf switch
    {
        Term term => term.At(Arguments.Value(term.Argument)),
        Product product => Arguments.Value(product.Left) * Arguments.Value(product.Right),
        Norm norm => Length(norm.Entries),
        _ => Entry(point, ((Variable)leaf).Index),
    };

    private double Length(Expression[] entries)
    {
        double length = 0;
        foreach (Expression entry in entries)
            length = double.Hypot(length, Arguments.Value(entry));
        return length;
    }
}
