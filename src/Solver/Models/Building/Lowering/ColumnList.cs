namespace Coppice.Building;

/// <summary>The user's variables.</summary>
internal sealed class ColumnList
{
    public NameRegistry Names { get; } = NameRegistry.ForVariables();

    public List<double> Lower { get; } = [];

    public List<double> Upper { get; } = [];

    /// <summary>Whether each can stand in a block itself: it has no bounds, and is in no block yet.</summary>
    public List<bool> MayJoin { get; } = [];

    public int Count => Lower.Count;

    public int Add(double lower, double upper)
    {
        Lower.Add(lower);
        Upper.Add(upper);
        MayJoin.Add(double.IsInfinity(lower) && double.IsInfinity(upper));
        return Count - 1;
    }
}
