using Coppice.Factorization;
using Coppice.Modeling;
using Coppice.Ordering;

namespace Coppice.Solving;

/// <summary>Predicts the memory that a solve holds at its peak.</summary>
internal static class Footprint
{
    private const int BytesPerColumn = 260, BytesPerRow = 220, BytesPerNonzero = 80;

    /// <summary>About how many versions the multiscale method holds of a front's coefficients and sketches.</summary>
    private const int Versions = 4;

    /// <summary>It keeps the updates of a part's fronts in one array.</summary>
    private const long MostKeptUpdates = 2_000_000_000;

    public static long Bytes(Problem original, Problem problem, SeparatorTree tree, SolveOptions options)
    {
        long doubles = options.Method == SolveMethod.Multiscale
            ? KeptUpdates(tree) + Versions * Versioned(problem, tree, options.Multiscale.SketchRows)
            : 0;
        for (int part = 0; part <= tree.Subtrees; part++)
        {
            long largest = 0;
            for (int front = tree.FirstFront[part]; front < tree.FirstFront[part + 1]; front++)
            {
                int update = tree.UpdateOf(front).Length;
                long triangle = Packed.Length(tree.PivotsOf(front) + update);
                largest = Math.Max(largest, triangle);
                doubles += triangle - Packed.Length(update);
            }

            // The front being eliminated, and a stack of updates that is about as large.
            doubles += 2 * largest;
        }
        return sizeof(double) * doubles + (long)BytesPerColumn * problem.Columns + (long)BytesPerRow * problem.Rows
            + (long)BytesPerNonzero * problem.Matrix.Count;
    }

    /// <exception cref="InsufficientMemoryException">The solve cannot fit this machine.</exception>
    public static void Require(Problem original, Problem problem, SeparatorTree tree, SolveOptions options)
    {
        if (tree.Width >= Packed.MaxOrder)
        {
            throw new InsufficientMemoryException(FormattableString.Invariant(
                $"The model's width is {tree.Width}, and the limit is {Packed.MaxOrder}."));
        }
        if (options.Method == SolveMethod.Multiscale && KeptUpdates(tree) > MostKeptUpdates)
        {
            throw new InsufficientMemoryException(FormattableString.Invariant(
                $"At width {tree.Width} the model is too large for the multiscale method. Use the barrier method."));
        }
        long needed = Bytes(original, problem, tree, options), available =
            GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (needed > available)
        {
            throw new InsufficientMemoryException(FormattableString.Invariant(
                $"At width {tree.Width} the model needs {needed >> 20} MiB, but there are {available >> 20}."));
        }
    }

    /// <summary>What to say when memory has run out, whether that was foreseen or not.</summary>
    public static string Refusal(Problem problem, OutOfMemoryException error) =>
        error is InsufficientMemoryException ? error.Message
        : FormattableString.Invariant($"With {problem.Rows:N0} rows, {problem.Columns:N0} columns and ")
            + FormattableString.Invariant($"{problem.Matrix.Count:N0} nonzeros, the model needs more memory than the ")
            + FormattableString.Invariant(
                $"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20} MiB that there are.");

    private static IEnumerable<int> Fronts(SeparatorTree tree) => Enumerable.Range(0, tree.FirstFront[^1]);

    private static long KeptUpdates(SeparatorTree tree) =>
        Fronts(tree).Sum(front => Packed.Length(tree.UpdateOf(front).Length + 3));

    /// <summary>A sketch has about two columns for each update node, and one for every other nonzero.</summary>
    private static long Versioned(Problem problem, SeparatorTree tree, long sketchRows) =>
        Fronts(tree).Sum(front => (tree.PivotsOf(front) + 2 * sketchRows) * (tree.UpdateOf(front).Length + 4))
        + sketchRows * problem.Matrix.Count / 2;
}
