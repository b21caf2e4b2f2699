using System.Runtime.CompilerServices;

namespace Coppice.Presolve;

/// <summary>A coefficient, linked into its row and its column. Setting its value to zero deletes it.</summary>
internal struct Entry
{
    /// <summary>The link that ends a list.</summary>
    public const int None = -1;

    public double Value;
    public int Row, Column, NextInRow, NextInColumn;
}

/// <summary>A coefficient of a row or column, with the index that it has in the other direction.</summary>
internal readonly record struct Term(int Index, double Value);

/// <summary>
/// Walks a row or a column, and unlinks the deleted entries that it meets, so each costs time only once.
/// </summary>
internal ref struct EntryWalk
{
    private readonly Entry[] _entries;
    private readonly bool _alongRow;
    private ref int _link;

    public EntryWalk(Entry[] entries, ref int first, bool alongRow)
    {
        _entries = entries;
        _alongRow = alongRow;
        _link = ref first;
    }

    /// <summary>Where <see cref="Current"/> stands among all entries.</summary>
    public int Place { get; private set; }

    public readonly ref Entry Current => ref _entries[Place];

    public readonly EntryWalk GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        while ((Place = _link) != Entry.None)
        {
            ref Entry entry = ref _entries[Place];
            ref int next = ref _alongRow ? ref entry.NextInRow : ref entry.NextInColumn;
            if (entry.Value != 0)
            {
                _link = ref next;
                return true;
            }
            _link = next;
        }
        return false;
    }
}
