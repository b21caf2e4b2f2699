using static Coppice.Ordering.QuotientNode;

namespace Coppice.Ordering;

/// <summary>The variables of a quotient graph in buckets, by the fill that their elimination would cause.</summary>
internal sealed class PivotQueue(QuotientNode[] nodes)
{
    // A score is at most a degree, but for rounding.
    private readonly int[] _firstOfScore = Arrays.Filled(nodes.Length + nodes.Length / 1024 + 1, None);
    private int _leastScore;

    /// <summary>
    /// Scores by approximate fill, after Rothberg and Eisenstat: pairs of neighbours, less most of those in the newest
    /// element, shared in part among the variable's vertices. The square root brings it into the range of degrees.
    /// </summary>
    public void Add(int v, float neighboursInElement)
    {
        ref QuotientNode variable = ref nodes[v];
        float pairs = (float)variable.Degree * variable.Degree - 0.9f * neighboursInElement * neighboursInElement;
        Insert(v, (int)MathF.Sqrt(pairs / MathF.Sqrt(variable.Weight)));
    }

    /// <summary>Puts a variable behind all others, until it is scored again.</summary>
    public void AddLast(int v) => Insert(v, _firstOfScore.Length - 1);

    public void Remove(in QuotientNode variable)
    {
        if (variable.Next != None)
            nodes[variable.Next].Previous = variable.Previous;
        if (variable.Previous >= 0)
            nodes[variable.Previous].Next = variable.Next;
        else
            _firstOfScore[~variable.Previous] = variable.Next;
    }

    public int TakeBest()
    {
        _leastScore += _firstOfScore.AsSpan(_leastScore).IndexOfAnyExcept(None);
        int best = _firstOfScore[_leastScore];
        Remove(nodes[best]);
        return best;
    }

    private void Insert(int v, int score)
    {
        ref QuotientNode variable = ref nodes[v];
        (variable.Previous, variable.Next) = (~score, _firstOfScore[score]);
        _firstOfScore[score] = v;
        if (variable.Next != None)
            nodes[variable.Next].Previous = v;
        _leastScore = Math.Min(_leastScore, score);
    }
}
