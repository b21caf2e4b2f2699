using System.Collections.Immutable;
using Coppice.Building;
using Coppice.Modeling;

namespace Coppice;

// Reading a solution by name, or through the objects of the builder of the model that was solved.
public sealed partial record Solution
{
    /// <summary>The value of the variable of this name.</summary>
    /// <exception cref="InvalidOperationException">The solution has no values.</exception>
    /// <exception cref="KeyNotFoundException">The model has no such variable.</exception>
    public double Value(string name) => Evaluator.Entry(Values, PlaceOf(name, Legend.Columns, Values));

    /// <summary>The rate at which the objective changes with the bound of the constraint of this name.</summary>
    /// <exception cref="InvalidOperationException">The solution has no duals.</exception>
    /// <exception cref="KeyNotFoundException">The model has no such constraint.</exception>
    public double Dual(string name) => Evaluator.Entry(Duals, PlaceOf(name, Legend.Rows, Duals));

    /// <summary>The rate at which the objective changes with the bound of the variable of this name.</summary>
    /// <exception cref="InvalidOperationException">The solution has no duals.</exception>
    /// <exception cref="KeyNotFoundException">The model has no such variable.</exception>
    public double ReducedCost(string name) => ReducedCostAt(PlaceOf(name, Legend.Columns, ReducedCosts));

    /// <summary>The value of a variable, or of any expression.</summary>
    /// <exception cref="InvalidOperationException">The solution has no values.</exception>
    /// <exception cref="ArgumentException">A variable is of another builder, or newer than the model.</exception>
    public double Value(Expression expression)
    {
        ArgumentNullException.ThrowIfNull(expression);
        RequireOwn(expression.Owner);
        return expression is Variable variable
            ? Evaluator.Entry(Values, variable.Index)
            : new Evaluator(Values).Value(expression);
    }

    /// <summary>The value of each of some variables or expressions.</summary>
    public double[] Value(IEnumerable<Expression> expressions) => [.. expressions.Select(Value)];

    /// <summary>
    /// The rate at which the objective changes with a constraint's bound. Between two expressions, that is a constant
    /// added on the right, or on the left if only that side is constant.
    /// </summary>
    /// <exception cref="InvalidOperationException">The solution has no duals.</exception>
    /// <exception cref="ArgumentException">The constraint is of another builder, or newer than the model.</exception>
    public double Dual(Constraint constraint)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        RequireOwn(constraint.Owner);
        return Evaluator.Entry(Duals, constraint.Index);
    }

    /// <summary>
    /// The rates at which the objective changes as a set is moved along each axis. For a cone in a minimised model,
    /// they are a point of the dual cone.
    /// </summary>
    public double[] Dual(Membership membership)
    {
        ArgumentNullException.ThrowIfNull(membership);
        RequireOwn(membership.Owner);
        return Array.ConvertAll(membership.Sources,
            source => source >= 0 ? Evaluator.Entry(Duals, source) : Evaluator.Entry(ReducedCosts, ~source));
    }

    /// <summary>The rate at which the objective changes with a variable's bound.</summary>
    public double ReducedCost(Variable variable)
    {
        ArgumentNullException.ThrowIfNull(variable);
        RequireOwn(variable.Owner);
        return ReducedCostAt(variable.Index);
    }

    /// <summary>A missing vector is the better complaint than a missing name.</summary>
    private static int PlaceOf(string name, NameIndex names, ImmutableArray<double> vector)
    {
        ArgumentNullException.ThrowIfNull(name);
        return vector.IsEmpty ? 0 : names[name];
    }

    /// <summary>A free variable may stand in a block, and then its entry is the block's multiplier.</summary>
    private double ReducedCostAt(int column) =>
        Evaluator.Entry(ReducedCosts, column) is var entry && Legend.InBlocks.Value.Contains(column) ? 0 : entry;

    private void RequireOwn(ModelBuilder? builder)
    {
        if (builder is not null && Legend.Origin is { } origin && origin != builder.Identity)
            throw new ArgumentException("The solved model comes from another builder. Ask by name instead.");
    }
}
