namespace Coppice.Ordering;

/// <summary>Looks at a cancellation token after every so many steps of a loop whose rounds differ in size.</summary>
internal struct WorkMeter(CancellationToken cancellation)
{
    private const long StepsBetweenChecks = 1 << 18;
    private long _steps;

    public void Add(long steps)
    {
        if ((_steps += steps) < StepsBetweenChecks)
            return;
        _steps = 0;
        cancellation.ThrowIfCancellationRequested();
    }
}
