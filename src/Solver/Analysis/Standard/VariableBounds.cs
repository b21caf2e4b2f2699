using Coppice.Modeling;

namespace Coppice.Standard;

/// <summary>
/// The rows of a problem that bound a column by a capacity: one-sided inequalities in two columns, of which the longer
/// is in many such rows. They are most of the rows of a planning model.
/// </summary>
/// <remarks>
/// The barrier method eliminates them in closed form, like ordinary bounds. That spares the factor their nodes, and
/// the cancellation that it would suffer wherever one is tight. The capacity stays as a node, joined to the rows of
/// the columns that it bounds. A column has one capacity at most; any further row stays a row.
/// </remarks>
internal sealed record VariableBounds
{
    /// <summary>A capacity with fewer bounds is cheaper to eliminate than to keep as a node.</summary>
    private const int FewestBounds = 8;

    /// <summary>
    /// A bounded column must be eliminated, so its rows form a clique. A longer one is left to the ordering.
    /// </summary>
    private const int LongestColumn = 14;

    private VariableBounds(Problem whole, Row[] rows, int[] capacityOf)
    {
        (Whole, Rows, CapacityOf) = (whole, rows, capacityOf);
        (Rest, RestRows) = rows.Length == 0 ? (whole, []) : Without(whole, rows);
    }

    public Problem Whole { get; private init; }

    /// <summary>The bounds, in the order of their rows.</summary>
    public Row[] Rows { get; }

    /// <summary>Each column's capacity or −1; or nothing, if there are no bounds.</summary>
    public int[] CapacityOf { get; }

    /// <summary>The problem without those rows.</summary>
    public Problem Rest { get; private init; }

    /// <summary>
    /// The number in <see cref="Whole"/> of each row of the rest; or nothing, if there are no bounds.
    /// </summary>
    public int[] RestRows { get; }

    public static VariableBounds None(Problem problem) => new(problem, [], []);

    public static VariableBounds Of(Problem problem)
    {
        if (!problem.IsLinear || Candidates(problem) is not { Count: > 0 } rows)
            return None(problem);

        int[] counts = new int[problem.Columns], capacityOf = new int[problem.Columns];
        foreach (Row row in rows)
            counts[row.Capacity]++;
        Array.Fill(capacityOf, -1);
        rows.RemoveAll(row => counts[row.Capacity] < FewestBounds || counts[row.Column] >= FewestBounds);
        foreach (Row row in rows)
            capacityOf[row.Column] = row.Capacity;
        rows.RemoveAll(row => capacityOf[row.Column] != row.Capacity);
        return rows.Count == 0 ? None(problem) : new(problem, [.. rows], capacityOf);
    }

    public VariableBounds WithoutObjective() =>
        this with { Whole = Whole.WithoutObjective(), Rest = Rest.WithoutObjective() };

    /// <summary>The entries of a vector by row that belong to the rest.</summary>
    public double[] OfRest(double[] byRow) => Rows.Length == 0 ? byRow : Array.ConvertAll(RestRows, row => byRow[row]);

    private static List<Row> Candidates(Problem problem)
    {
        var (rowCount, start, index, value) = problem.Matrix;
        int[] lengths = new int[rowCount];
        foreach (int row in index.AsSpan(0, start[^1]))
            lengths[row]++;

        // From here on a length is the place of the row's candidate, or −1.
        List<Row> rows = [];
        for (int i = 0; i < rowCount; i++)
        {
            bool fits =
                lengths[i] == 2 && double.IsInfinity(problem.RowLower[i]) != double.IsInfinity(problem.RowUpper[i]);
            lengths[i] = fits ? rows.Count : -1;
            if (fits)
                rows.Add(new Row(i, -1, -1, 0, 0));
        }
        for (int j = 0; j < problem.Columns && rows.Count > 0; j++)
        {
            for (int k = start[j]; k < start[j + 1]; k++)
            {
                if (lengths[index[k]] is not (>= 0 and int place))
                    continue;
                Row row = rows[place];
                rows[place] = row.Capacity < 0 || Length(j) > Length(row.Capacity)
                    ? new Row(row.Index, row.Capacity, j, row.CapacityCoefficient, value[k])
                    : row with { Column = j, Coefficient = value[k] };
            }
        }
        rows.RemoveAll(row => IsFixed(row.Column) || IsFixed(row.Capacity) || Length(row.Column) > LongestColumn);
        return rows;

        int Length(int column) => start[column + 1] - start[column];
        bool IsFixed(int column) => problem.ColumnLower[column] == problem.ColumnUpper[column];
    }

    private static (Problem, int[]) Without(Problem whole, Row[] bounds)
    {
        var (rowCount, start, index, value) = whole.Matrix;
        int[] placeOf = new int[rowCount], rows = new int[rowCount - bounds.Length];
        foreach (Row bound in bounds)
            placeOf[bound.Index] = -1;
        for (int i = 0, place = 0; i < rowCount; i++)
        {
            if (placeOf[i] == 0)
                rows[placeOf[i] = place++] = i;
        }

        int count = start[^1] - 2 * bounds.Length;
        var matrix = new SparseMatrix(rows.Length, new int[start.Length], new int[count], new double[count]);
        for (int j = 0, used = 0; j < whole.Columns; matrix.Start[++j] = used)
        {
            for (int k = start[j]; k < start[j + 1]; k++)
            {
                if (placeOf[index[k]] >= 0)
                    (matrix.Index[used], matrix.Value[used++]) = (placeOf[index[k]], value[k]);
            }
        }
        return (whole with
        {
            Matrix = matrix,
            RowLower = Array.ConvertAll(rows, row => whole.RowLower[row]),
            RowUpper = Array.ConvertAll(rows, row => whole.RowUpper[row]),
        }, rows);
    }

    /// <summary>A row with the activity <c>Coefficient·x[Column] + CapacityCoefficient·x[Capacity]</c>.</summary>
    public readonly record struct Row(
        int Index, int Column, int Capacity, double Coefficient, double CapacityCoefficient);
}
