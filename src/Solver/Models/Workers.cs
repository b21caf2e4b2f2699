using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Coppice.Modeling;

/// <summary>The threads that one solve may use, and the token that stops it.</summary>
internal sealed class Workers(int threads, CancellationToken cancellation)
{
    /// <summary>
    /// Waking a thread can take longer than a round of a small model, so a helper waits this long for the next loop.
    /// </summary>
    private static readonly long Linger = Stopwatch.Frequency / 4000;

    private int _idleHelpers = threads - 1;
    private Loop? _latest;

    public static Workers Serial { get; } = new(1, CancellationToken.None);

    public int Threads => threads;

    /// <summary>It is replaced only while no loop runs, to let a stopped solve collect its best point.</summary>
    public CancellationToken Cancellation { get; set; } = cancellation;

    /// <summary>
    /// Runs <paramref name="body"/> for 0 to <paramref name="count"/> − 1, on the caller and on as many pool threads
    /// as the budget has free. Calls may nest. Results must not depend on which thread runs what.
    /// </summary>
    public void For(int count, Action<int> body)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (count <= 1 || threads == 1)
        {
            for (int i = 0; i < count; i++)
                body(i);
            return;
        }
        new Loop(this, count, body).Run();
    }

    /// <summary>Runs independent actions, at once where threads are free.</summary>
    public void Invoke(params Action[] actions) => For(actions.Length, i => actions[i]());

    private bool TryTakeHelper()
    {
        if (Volatile.Read(ref _idleHelpers) <= 0)
            return false;
        if (Interlocked.Decrement(ref _idleHelpers) >= 0)
            return true;
        ReturnHelper();
        return false;
    }

    private void ReturnHelper() => Interlocked.Increment(ref _idleHelpers);

    /// <summary>Works on a loop, and then on those that follow it closely.</summary>
    private void Help(Loop loop)
    {
        loop.Work();
        for (long end = Stopwatch.GetTimestamp() + Linger; Stopwatch.GetTimestamp() < end;)
        {
            if (Volatile.Read(ref _latest) is { HasWork: true } next)
            {
                next.Work();
                end = Stopwatch.GetTimestamp() + Linger;
            }
            Thread.SpinWait(8);
        }
        ReturnHelper();
    }

    private sealed class Loop(Workers workers, int count, Action<int> body) : IThreadPoolWorkItem
    {
        private int _next;
        private int _finished;
        private ExceptionDispatchInfo? _failure;

        public bool HasWork => Volatile.Read(ref _next) < count;

        public void Run()
        {
            Volatile.Write(ref workers._latest, this);
            Work();
            Interlocked.CompareExchange(ref workers._latest, null, this);

            // The caller waits only for items that have begun, so a busy pool delays nothing. It lends its place in
            // the budget meanwhile, for loops nested in those items.
            workers.ReturnHelper();
            var spinner = default(SpinWait);
            while (Volatile.Read(ref _finished) < count)
                spinner.SpinOnce(sleep1Threshold: 2000);
            Interlocked.Decrement(ref workers._idleHelpers);
            _failure?.Throw();
        }

        void IThreadPoolWorkItem.Execute() => workers.Help(this);

        public void Work()
        {
            int item;
            while ((item = Interlocked.Increment(ref _next) - 1) < count)
            {
                if (item + 1 < count && workers.TryTakeHelper())
                    ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
                try
                {
                    if (_failure is null)
                        body(item);
                }
                catch (Exception error)
                {
                    Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(error), null);
                }
                Interlocked.Increment(ref _finished);
            }
        }
    }
}
