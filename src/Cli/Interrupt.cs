using System.Runtime.InteropServices;

namespace Coppice.Cli;

/// <summary>Turns the first Ctrl-C or SIGTERM into a cancellation. A later one ends the process at once.</summary>
internal sealed class Interrupt : IDisposable
{
    /// <summary>How long cancelled work gets to end by itself.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(400);

    /// <summary>How much longer it gets to fetch and check a point, perhaps from a cluster.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration _interrupt;
    private readonly PosixSignalRegistration _terminate;
    private long _firstSignal;

    public Interrupt()
    {
        _interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        _terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
    }

    public CancellationToken Token => _source.Token;

    /// <summary>
    /// Runs work on a thread of its own, and leaves it behind if it outlasts its cancellation. Not everything can
    /// watch a token: reading a pipe that nobody writes to, for one.
    /// </summary>
    /// <param name="work">The work.</param>
    /// <param name="hasPoint">Whether the work has a point to show, which is worth a longer wait.</param>
    /// <param name="cancellation">Cancels the work.</param>
    /// <exception cref="OperationCanceledException">The work was left behind.</exception>
    public static T Guard<T>(Func<T> work, Func<bool>? hasPoint, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Task<T> task = Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        try
        {
            Task.WaitAny([task], cancellation);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            if (Task.WaitAny([task], Grace) < 0 && (hasPoint?.Invoke() != true || Task.WaitAny([task], Patience) < 0))
                throw;
        }
        return task.GetAwaiter().GetResult();
    }

    public void Dispose()
    {
        _interrupt.Dispose();
        _terminate.Dispose();
    }

    /// <summary>
    /// A launcher such as <c>dotnet run</c> may pass on a signal that has come already; that is no second.
    /// </summary>
    private void Handle(PosixSignalContext context)
    {
        long now = Environment.TickCount64;
        long first = Interlocked.CompareExchange(ref _firstSignal, now, 0);
        context.Cancel = first == 0 || now - first < 1000;
        _source.Cancel();
    }
}
