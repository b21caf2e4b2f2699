namespace Coppice.Modeling;

/// <summary>Makes the exception for a faulty bag or edge, given its index, or −1 if none is to blame.</summary>
internal delegate Exception Refusal(int item, string cause);

/// <summary>The bags of a decomposition: bag b holds <c>Vertices[Start[b]..Start[b + 1]]</c>.</summary>
internal sealed record BagList(int[] Start, int[] Vertices)
{
    public int Count => Start.Length - 1;

    public ReadOnlySpan<int> this[int bag] => Vertices.AsSpan(Start[bag]..Start[bag + 1]);

    public int Largest()
    {
        int largest = 0;
        for (int bag = 0; bag < Count; bag++)
            largest = Math.Max(largest, Start[bag + 1] - Start[bag]);
        return largest;
    }

    /// <summary>Sorts each bag, and refuses a vertex that is out of range or twice in it.</summary>
    public void SortAndCheck(int vertexCount, int firstNumber, Refusal refuse)
    {
        for (int bag = 0; bag < Count; bag++)
        {
            Span<int> vertices = Vertices.AsSpan(Start[bag]..Start[bag + 1]);
            vertices.Sort();
            for (int k = 0; k < vertices.Length; k++)
            {
                string? fault = (uint)vertices[k] >= vertexCount
                    ? $", but there are {vertexCount} vertices, counted from {firstNumber}"
                    : k > 0 && vertices[k] == vertices[k - 1] ? " twice" : null;
                if (fault is not null)
                    throw refuse(bag, $"bag {bag + firstNumber} holds vertex {vertices[k] + firstNumber}{fault}");
            }
        }
    }
}
