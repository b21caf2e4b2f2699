using Coppice.Factorization;
using Coppice.Modeling;
using Coppice.Ordering;

namespace Coppice.Solving;

/// <summary>Predicts the memory that a solve holds at its peak.</summary>
internal static class Footprint
{
    /// <summary>What a run holds for each column, row and nonzero that presolve leaves.</summary>
    private const int BytesPerColumn = 260, BytesPerRow = 220, BytesPerNonzero = 80;

    /// <summary>
    /// What the model itself, its reading, its presolve and its answer take: for each row or column, each nonzero, and
    /// each character of a name. These, and the two below, are fitted to the peaks of real planning models.
    /// </summary>
    private const int BytesPerOriginalLine = 220, BytesPerOriginalNonzero = 90, BytesPerCharacter = 3;

    /// <summary>
    /// The ordering's graphs, and the assembly's maps and scratch, add this share to the factor's own size.
    /// </summary>
    private const double FactorOverhead = 0.7;

    /// <summary>Garbage doubles a small solve's memory, but the collector runs before it grows past this.</summary>
    private const long MostGarbage = 16 << 20;

    /// <summary>The names whose lengths stand for all.</summary>
    private const int SampledNames = 64;

    /// <summary>About how many versions the multiscale method holds of a front's coefficients and sketches.</summary>
    private const int Versions = 4;

    /// <summary>It keeps the updates of a part's fronts in one array.</summary>
    private const long MostKeptUpdates = 2_000_000_000;

    /// <summary>The peak of a whole solve, with its model and its analysis.</summary>
    public static long Peak(Model model, Problem presolved, SeparatorTree tree, SolveOptions options)
    {
        double overhead = options.Method == SolveMethod.Multiscale ? 0 : FactorOverhead;
        long bytes = (long)BytesPerOriginalLine * ((long)model.Data.Rows + model.Data.Columns)
            + (long)BytesPerOriginalNonzero * model.NonzeroCount
            + BytesPerCharacter * (Characters(model.RowNames) + Characters(model.ColumnNames))
            + Vectors(presolved) + (long)((1 + overhead) * Factor(presolved, tree, options));
        return bytes + Math.Min(bytes, MostGarbage);
    }

    private static long Characters(IReadOnlyList<string> names) => names.Count == 0 ? 0
        : Enumerable.Range(0, SampledNames).Sum(k => (long)names[(int)((long)k * names.Count / SampledNames)].Length)
            * names.Count / SampledNames;

    private static long Vectors(Problem problem) => (long)BytesPerColumn * problem.Columns
        + (long)BytesPerRow * problem.Rows + (long)BytesPerNonzero * problem.Matrix.Count;

    private static long Factor(Problem problem, SeparatorTree tree, SolveOptions options)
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
        return sizeof(double) * doubles;
    }

    /// <summary>Refuses a run whose own data cannot fit, even if all else were collected.</summary>
    /// <exception cref="InsufficientMemoryException">The solve cannot fit this machine.</exception>
    public static void Require(Problem problem, SeparatorTree tree, SolveOptions options)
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
        long needed = Vectors(problem) + Factor(problem, tree, options);
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (needed > available)
        {
            throw new InsufficientMemoryException(FormattableString.Invariant(
                $"At width {tree.Width} the model needs {needed >> 20} MiB, but there are {available >> 20}."));
        }
    }

    /// <summary>What to say when memory has run out, whether that was foreseen or not.</summary>
    public static string Refusal(Problem problem, OutOfMemoryException error) => Shortage.Of(
        $"{problem.Rows:N0} rows, {problem.Columns:N0} columns and {problem.Matrix.Count:N0} nonzeros", error).Message;

    private static IEnumerable<int> Fronts(SeparatorTree tree) => Enumerable.Range(0, tree.FirstFront[^1]);

    private static long KeptUpdates(SeparatorTree tree) =>
        Fronts(tree).Sum(front => Packed.Length(tree.UpdateOf(front).Length + 3));

    /// <summary>A sketch has about two columns for each update node, and one for every other nonzero.</summary>
    private static long Versioned(Problem problem, SeparatorTree tree, long sketchRows) =>
        Fronts(tree).Sum(front => (tree.PivotsOf(front) + 2 * sketchRows) * (tree.UpdateOf(front).Length + 4))
        + sketchRows * problem.Matrix.Count / 2;
}
