namespace Coppice.Building;

/// <summary>
/// An objective in its own sense, as <c>Offset + Cost·x + ½xᵀQx</c> over the variables and its auxiliaries.
/// </summary>
internal sealed class Objective(Sense sense, ColumnList variables)
{
    public Sense Sense => sense;

    public Auxiliaries Auxiliaries { get; } = new(variables);

    public double Offset { get; set; }

    public Coefficient[] Cost { get; set; } = [];

    /// <summary>The costs before any term was multiplied out, if there are terms.</summary>
    public Coefficient[]? WrittenCost { get; set; }

    /// <summary>Each entry adds to Q at its place and, off the diagonal, at the mirrored one.</summary>
    public List<(int Row, int Column, double Value)> Quadratic { get; } = [];

    /// <summary>What the terms have added to each variable's cost, or null if there are none.</summary>
    public double[]? CostOfTerms()
    {
        if (WrittenCost is null)
            return null;
        double[] added = new double[variables.Count];
        foreach ((int column, double value) in Cost.Where(entry => entry.Column >= 0))
            added[column] += value;
        foreach ((int column, double value) in WrittenCost)
            added[column] -= value;
        return added;
    }
}
