namespace Coppice.Ordering;

/// <summary>
/// A node of a quotient graph: a variable, whose list holds its elements and then its variables, or an element, whose
/// list holds its members. All that a step needs of it is in half a cache line.
/// </summary>
internal struct QuotientNode
{
    public const int None = -1;

    public int Start;
    public int Length;
    public int Elements;

    /// <summary>The vertices that a variable stands for; 0 for everything else.</summary>
    public int Weight;

    /// <summary>A variable's bound on its external degree, or the weight of an element's members.</summary>
    public int Degree;

    /// <summary>0 once an element is absorbed; otherwise a value relative to the stamp of some step.</summary>
    public int Mark;

    /// <summary>The next variable of equal score or, during a step, in the same hash chain.</summary>
    public int Next;

    /// <summary>The previous variable of equal score, the score's complement for the first, or the hash.</summary>
    public int Previous;
}
