using static System.FormattableString;

namespace Coppice.Modeling;

/// <summary>The refusal of work that ran out of memory before there was a model to measure.</summary>
internal static class Shortage
{
    /// <param name="sizes">What is known of the model's size, such as "12 lines read".</param>
    /// <param name="error">The failure. One that is a refusal already keeps its words.</param>
    public static InsufficientMemoryException Of(FormattableString sizes, OutOfMemoryException error) =>
        error as InsufficientMemoryException ?? new($"With {Invariant(sizes)}, the model needs more memory than the "
            + Invariant($"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20} MiB that there are."), error);
}
