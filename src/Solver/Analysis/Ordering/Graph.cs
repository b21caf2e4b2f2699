namespace Coppice.Ordering;

/// <summary>
/// An undirected graph without loops. The neighbours of v are <c>Adjacent[Start[v]..Start[v + 1]]</c>.
/// </summary>
/// <param name="Vertices">The vertices to be ordered, which are the ones that have a list of neighbours.</param>
/// <param name="Start">Where each list starts, with the end as last entry.</param>
/// <param name="Adjacent">The lists.</param>
/// <param name="Halo">Vertices numbered after the others, which appear in lists but are eliminated later.</param>
internal sealed record Graph(int Vertices, int[] Start, int[] Adjacent, int Halo = 0)
{
    /// <summary>The total length of the lists.</summary>
    public int Arcs => Start[Vertices];

    public int Degree(int vertex) => Start[vertex + 1] - Start[vertex];

    public int[] Degrees()
    {
        int[] degrees = new int[Vertices + Halo];
        for (int v = 0; v < Vertices; v++)
            degrees[v] = Degree(v);
        foreach (int w in Adjacent.AsSpan(0, Halo > 0 ? Arcs : 0))
            degrees[w] += w >= Vertices ? 1 : 0;
        return degrees;
    }

    public ReadOnlySpan<int> Neighbours(int vertex) => Adjacent.AsSpan(Start[vertex], Degree(vertex));
}
