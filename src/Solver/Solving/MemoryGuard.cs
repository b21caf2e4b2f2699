using Coppice.Modeling;

namespace Coppice.Solving;

/// <summary>Turns running out of memory during work on a model into the refusal that gives the model's sizes.</summary>
internal static class MemoryGuard
{
    /// <exception cref="InsufficientMemoryException">The work does not fit in memory.</exception>
    public static T Run<T>(Problem problem, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (OutOfMemoryException error) when (error is not InsufficientMemoryException)
        {
            throw new InsufficientMemoryException(Footprint.Refusal(problem, error), error);
        }
    }
}
