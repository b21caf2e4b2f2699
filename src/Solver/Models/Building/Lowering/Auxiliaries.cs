using System.Runtime.InteropServices;

namespace Coppice.Building;

/// <summary>
/// The columns, rows and blocks that stand in for terms and memberships. The constraints have one such collection and
/// the objective another, so that it can be replaced.
/// </summary>
internal sealed class Auxiliaries(ColumnList variables)
{
    /// <summary>Each column's lower bound. None has an upper one.</summary>
    public List<double> Lower { get; } = [];

    public RowList Rows { get; } = new();

    public List<ConvexSet> Sets { get; } = [];

    /// <summary>The columns of one block after another.</summary>
    public List<int> Members { get; } = [];

    public Extent Size => new(Lower.Count, Rows.Count, Sets.Count, Members.Count);

    public int AddColumn(double lower = double.NegativeInfinity)
    {
        Lower.Add(lower);
        return ~(Lower.Count - 1);
    }

    /// <summary>Starts a block. Its entries follow, through <see cref="AddMember()"/> and its overload.</summary>
    public void StartBlock(ConvexSet set) => Sets.Add(set);

    /// <summary>Makes a new column the block's next entry.</summary>
    public int AddMember()
    {
        Members.Add(AddColumn());
        return Members[^1];
    }

    /// <summary>
    /// Makes an affine function the block's next entry: the variable itself if it can be, or else a copy.
    /// </summary>
    /// <returns>The row among <paramref name="rows"/> that defines the copy, or ~j if variable j has joined.</returns>
    public int AddMember(LinearForm form, RowList? rows = null)
    {
        if (form is { Constant: 0, Entries: [{ Column: >= 0 and var column, Value: 1 }] } && variables.MayJoin[column])
        {
            variables.MayJoin[column] = false;
            Members.Add(column);
            return ~column;
        }
        return (rows ?? Rows).Add(form.Add(AddMember(), -1), 0, 0);
    }

    /// <summary>Says whether the variables in these blocks, from some member on, are free to join others.</summary>
    public void Release(bool released, int from = 0)
    {
        foreach (int column in CollectionsMarshal.AsSpan(Members)[from..])
        {
            if (column >= 0)
                variables.MayJoin[column] = released;
        }
    }

    /// <summary>Takes back all that was added since it had a size.</summary>
    public void Truncate(Extent size)
    {
        Release(true, size.Members);
        Rows.Truncate(size.Rows);
        CollectionsMarshal.SetCount(Lower, size.Columns);
        CollectionsMarshal.SetCount(Sets, size.Blocks);
        CollectionsMarshal.SetCount(Members, size.Members);
    }

    internal readonly record struct Extent(int Columns, int Rows, int Blocks, int Members);
}
