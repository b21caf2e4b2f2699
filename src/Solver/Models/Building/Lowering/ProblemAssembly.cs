using System.Runtime.InteropServices;
using Coppice.Modeling;

namespace Coppice.Building;

/// <summary>
/// Copies a builder's lists into a problem. Columns and rows come in three stretches: the user's, the constraints'
/// auxiliaries, and the objective's.
/// </summary>
internal sealed class ProblemAssembly(ColumnList variables, ConstraintWriter constraints, Objective objective)
{
    private readonly Auxiliaries _first = constraints.Auxiliaries, _second = objective.Auxiliaries;

    private int FirstStart => variables.Count;

    private int SecondStart => FirstStart + _first.Lower.Count;

    private int Columns => SecondStart + _second.Lower.Count;

    public Problem Assemble()
    {
        double[] cost = new double[Columns], upper = new double[Columns];
        foreach ((int column, double value) in objective.Cost)
            cost[Place(column, SecondStart)] += value;
        Array.Fill(upper, double.PositiveInfinity);
        variables.Upper.CopyTo(upper);
        return new Problem
        {
            Matrix = Matrix((constraints.Rows, FirstStart), (_first.Rows, FirstStart), (_second.Rows, SecondStart)),
            Cost = cost,
            Offset = objective.Offset,
            Quadratic = Quadratic(),
            ColumnLower = [.. variables.Lower, .. _first.Lower, .. _second.Lower],
            ColumnUpper = upper,
            RowLower = [.. constraints.Rows.Lower, .. _first.Rows.Lower, .. _second.Rows.Lower],
            RowUpper = [.. constraints.Rows.Upper, .. _first.Rows.Upper, .. _second.Rows.Upper],
            Blocks = Blocks(),
        };
    }

    private static int Place(int column, int auxiliaryStart) => column >= 0 ? column : auxiliaryStart + ~column;

    private SparseMatrix Matrix(params ReadOnlySpan<(RowList Rows, int AuxiliaryStart)> stretches)
    {
        var matrix = new MatrixFiller(Columns);
        foreach ((RowList rows, int start) in stretches)
        {
            foreach (Coefficient entry in rows.Entries)
                matrix.Count(Place(entry.Column, start));
        }
        matrix.Allocate();
        int row = 0;
        foreach ((RowList rows, int start) in stretches)
        {
            for (int i = 0; i < rows.Count; i++, row++)
            {
                foreach ((int column, double value) in rows[i])
                    matrix.Put(row, Place(column, start), value);
            }
        }
        return matrix.Finish(row);
    }

    /// <summary>Mirrored entries are summed in the same order, so Q is symmetric to the bit.</summary>
    private SparseMatrix? Quadratic()
    {
        if (objective.Quadratic.Count == 0)
            return null;
        var matrix = new MatrixFiller(Columns);
        int start = SecondStart;
        foreach ((int row, int column, _) in CollectionsMarshal.AsSpan(objective.Quadratic))
        {
            matrix.Count(Place(column, start));
            if (row != column)
                matrix.Count(Place(row, start));
        }
        matrix.Allocate();
        foreach ((int row, int column, double value) in CollectionsMarshal.AsSpan(objective.Quadratic))
        {
            matrix.Put(Place(row, start), Place(column, start), value);
            if (row != column)
                matrix.Put(Place(column, start), Place(row, start), value);
        }
        return MatrixFiller.SumDuplicates(matrix.Finish(Columns)) is { Count: > 0 } quadratic ? quadratic : null;
    }

    private BlockList Blocks()
    {
        ConvexSet[] sets = [.. _first.Sets, .. _second.Sets];
        int[] start = new int[sets.Length + 1], columns = [.. _first.Members, .. _second.Members];
        for (int block = 0; block < sets.Length; block++)
            start[block + 1] = start[block] + sets[block].Dimension;
        for (int k = 0; k < columns.Length; k++)
            columns[k] = Place(columns[k], k < _first.Members.Count ? FirstStart : SecondStart);
        return sets.Length == 0 ? BlockList.Empty : new BlockList(sets, start, columns);
    }
}
