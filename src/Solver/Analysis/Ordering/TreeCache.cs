using Coppice.Modeling;

namespace Coppice.Ordering;

/// <summary>
/// Remembers the separator trees of recent patterns. A tree is found again only for an equal pattern and equal
/// settings, entry by entry, so the cache saves time and can change no result.
/// </summary>
/// <param name="mostTrees">The least recently used trees go when there are more than this many.</param>
/// <param name="mostBytes">Or when they and their patterns take more than this.</param>
internal sealed class TreeCache(int mostTrees, long mostBytes = long.MaxValue)
{
    /// <summary>The least recently used first.</summary>
    private readonly List<Entry> _entries = [];
    private long _analyses;

    /// <summary>How many trees were not there, and had to be found.</summary>
    public long Analyses => Interlocked.Read(ref _analyses);

    /// <summary>Callers with the same pattern wait for the first. If that one is cancelled, the next goes on.</summary>
    public (SeparatorTree Tree, bool Reused) Find(
        string owner, ColumnPattern pattern, AnalysisSettings settings, Workers workers)
    {
        Entry entry = Touch(new Entry(owner, pattern, settings));
        while (!Monitor.TryEnter(entry, millisecondsTimeout: 20))
            workers.Cancellation.ThrowIfCancellationRequested();
        try
        {
            if (entry.Tree is { } known)
                return (known, true);
            entry.Tree = Analysis.Run(pattern, settings, workers);
            Interlocked.Increment(ref _analyses);
            return (entry.Tree, false);
        }
        finally
        {
            Monitor.Exit(entry);
            Trim(TimeSpan.MaxValue);
        }
    }

    /// <summary>Drops what is past the limits, or has not been used for some time.</summary>
    public void Trim(TimeSpan idle)
    {
        lock (_entries)
        {
            _entries.RemoveAll(entry =>
                entry.Bytes > mostBytes || Environment.TickCount64 - entry.LastUse >= idle.TotalMilliseconds);
            while (_entries.Count > mostTrees || _entries.Sum(entry => entry.Bytes) > mostBytes)
                _entries.RemoveAt(0);
        }
    }

    private Entry Touch(Entry wanted)
    {
        lock (_entries)
        {
            Entry entry = _entries.FindLast(wanted.Matches) ?? wanted;
            _entries.Remove(entry);
            _entries.Add(entry);
            entry.LastUse = Environment.TickCount64;
            return entry;
        }
    }

    private sealed class Entry(string owner, ColumnPattern pattern, AnalysisSettings settings)
    {
        public SeparatorTree? Tree { get; set; }

        public long LastUse { get; set; }

        public long Bytes => sizeof(int) * (2L * Pattern.Blocks + Pattern.Index.Length + 2L * Pattern.Couplings.Length
            + (Settings.Guide is { } guide ? guide.Decomposition.Bags.Vertices.Length + 4L * Pattern.Rows : 0)
            + (Tree is { } tree ? 3L * tree.Fronts + tree.Nodes + Pattern.Blocks + tree.UpdateNodes.Length : 0));

        private string Owner => owner;

        private ColumnPattern Pattern => pattern;

        private AnalysisSettings Settings => settings;

        public bool Matches(Entry other) =>
            Owner == other.Owner && Settings == other.Settings && Pattern.HasEntriesOf(other.Pattern);
    }
}

/// <summary>One owner's view of a cache. Owners share its room, but never learn of each other's patterns.</summary>
internal sealed record TreeShelf(TreeCache Cache, string Owner = "");
