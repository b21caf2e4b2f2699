using System.Text;

namespace Coppice.Formats;

/// <summary>A list of distinct names, in which some places keep a given name and the others get a new one.</summary>
internal sealed class UniqueNames
{
    /// <summary>For each place, its name's number in the table, or −1.</summary>
    private readonly ChunkedList<int> _places = new();

    private int _serial;

    public NameTable Table { get; } = new();

    /// <summary>Counts in base 36, which fits any number into six characters.</summary>
    public static string Serial(int number)
    {
        const string Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
        return (number < 36 ? "" : Serial(number / 36)) + Digits[number % 36];
    }

    /// <summary>Adds a place, and returns whether it keeps the name: not if that is empty or taken.</summary>
    public bool Add(ReadOnlySpan<byte> name)
    {
        int index = -1;
        bool kept = !name.IsEmpty && Table.TryAdd(name, out index);
        _places.Add(kept ? index : -1);
        return kept;
    }

    /// <summary>Names the other places: as proposed if that is free, else with a letter and a serial number.</summary>
    public NameList Finish(char letter, Func<int, string?> propose)
    {
        if (Table.Count == _places.Count)
            return Table.Names;

        var names = new NameList();
        for (int place = 0; place < _places.Count; place++)
        {
            int index = _places[place];
            if (index < 0)
            {
                string? name = propose(place);
                while (name is null || !Table.TryAdd(Encoding.UTF8.GetBytes(name), out index))
                    name = $"{letter}_{Serial(++_serial)}";
            }
            names.Add(Table.Names.Bytes(index));
        }
        return names;
    }
}
