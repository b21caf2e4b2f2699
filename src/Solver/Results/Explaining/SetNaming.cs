using Coppice.Modeling;

namespace Coppice.Explaining;

/// <summary>Finds the names under which a user knows the blocks of a conflict.</summary>
/// <param name="model">The model.</param>
/// <param name="sides">The conflict.</param>
/// <param name="selection">Its rows and columns.</param>
internal sealed class SetNaming(Model model, Side[] sides, Selection selection)
{
    private readonly Problem _data = model.Data;
    private readonly HashSet<int> _rows = [.. selection.Rows.Select(side => side.Index)];

    private HashSet<int> EntryRows => field ??= [.. sides.Where(side => side.Kind == SideKind.Block)
        .SelectMany(side => _data.Blocks[side.Index].ToArray()).Select(model.RowOfEntry)];

    /// <summary>For each row of the conflict, the named variables in it.</summary>
    private ILookup<int, int> Variables => field ??= selection.Columns.Where(column => column < model.ColumnCount)
        .SelectMany(column => RowsOf(column).Select(row => (Row: row, Column: column)))
        .ToLookup(entry => entry.Row, entry => entry.Column);

    /// <summary>Such a row ties an expression to a hidden copy, so its side would mean nothing to the user.</summary>
    public bool DefinesEntry(int row) => EntryRows.Contains(row);

    public SetLimit Describe(int block)
    {
        int[] members = _data.Blocks[block].ToArray();
        string[] names = [.. members.Select(column => column < model.ColumnCount ? model.ColumnNames[column]
            : model.RowOfEntry(column) is >= 0 and int row ? model.RowNames[row] : null).OfType<string>()];

        // If nothing bounds a term's value, then no constraint is listed for it, and it is there for its domain.
        if (names.Length == 0 && Array.Exists(members, column => !RowsOf(column).Any()))
        {
            names = [.. members.SelectMany(RowsOf).SelectMany(row => Variables[row]).Distinct()
                .Select(column => model.ColumnNames[column])];
        }
        return new SetLimit(_data.Blocks.Sets[block], [.. names]);
    }

    private IEnumerable<int> RowsOf(int column) => _data.Matrix.RowsOf(column).ToArray().Where(_rows.Contains);
}
