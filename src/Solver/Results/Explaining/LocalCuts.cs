using System.Runtime.InteropServices;
using Coppice.Ordering;

namespace Coppice.Explaining;

/// <summary>Tells which vertices cut their surroundings apart, although the pieces may meet again far away.</summary>
/// <param name="graph">The graph.</param>
/// <param name="isDense">The vertices that no path may take, since they would bring all others close together.</param>
internal sealed class LocalCuts(Graph graph, bool[] isDense)
{
    /// <summary>How many vertices are expanded for each piece before the pieces count as far apart.</summary>
    private readonly int _reach = Math.Clamp(graph.Vertices / 80, 30, 750);

    /// <summary>
    /// For each vertex, the complement of the last centre whose search came to it, and by which piece.
    /// </summary>
    private readonly (int Search, int Piece)[] _seen = new (int, int)[graph.Vertices];

    private readonly Queue<int> _queue = new();
    private readonly List<int> _joinedTo = [], _queued = [];

    /// <summary>
    /// Grows a piece from each neighbour, until all but one have joined another or come to a dead end. Ask only once
    /// for each vertex.
    /// </summary>
    public bool IsCut(int centre)
    {
        _queue.Clear();
        _joinedTo.Clear();
        _queued.Clear();
        foreach (int neighbour in graph.Neighbours(centre))
        {
            if (isDense[neighbour] || graph.Degree(neighbour) == 1)
                continue;
            _joinedTo.Add(_joinedTo.Count);
            _queued.Add(0);
            Enqueue(neighbour, _joinedTo[^1]);
        }

        int growing = _queue.Count;
        for (long left = (long)_reach * growing; growing > 1 && left > 0; left--)
        {
            int vertex = _queue.Dequeue(), piece = Find(_seen[vertex].Piece);
            foreach (int next in graph.Neighbours(vertex))
            {
                if (next == centre || isDense[next])
                    continue;
                if (_seen[next].Search != ~centre)
                {
                    Enqueue(next, piece);
                }
                else if (Find(_seen[next].Piece) is int other && other != piece)
                {
                    (_joinedTo[other], _queued[piece]) = (piece, _queued[piece] + _queued[other]);
                    if (--growing == 1)
                        return false;
                }
            }
            growing -= --_queued[piece] == 0 ? 1 : 0;
        }
        return growing > 1;

        void Enqueue(int vertex, int piece)
        {
            _seen[vertex] = (~centre, piece);
            _queue.Enqueue(vertex);
            _queued[piece]++;
        }
    }

    private int Find(int piece) => DisjointSets.Find(CollectionsMarshal.AsSpan(_joinedTo), piece);
}
