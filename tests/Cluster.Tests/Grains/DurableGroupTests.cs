using Coppice.Grains.Jobs;
using Coppice.Grains.Running;
using Coppice.Subtrees;
using Coppice.Tests.Support;

namespace Coppice.Tests.Grains;

[Collection<SharedCluster>]
public sealed class DurableGroupTests
{
    private const int Padding = 5 * ThreeSilos.ChunkSize;

    private readonly ThreeSilos _silos;
    private readonly HandDrivenJob _job;
    private readonly Counter[] _counters = [new(Padding), new(Padding), new(Padding)];

    public DurableGroupTests(ThreeSilos silos) => (_silos, _job) = (silos, new HandDrivenJob(silos, _counters));

    [Fact]
    public async Task A_loss_rewinds_every_subtree_to_the_checkpoint()
    {
        await using DurableGroup group = await _job.OpenAsync();
        Assert.Null(await group.BeginAttemptAsync());
        await _job.AddAsync(group, 1);
        await HandDrivenJob.CheckpointAsync(group, 42);
        await _job.AddAsync(group, 10);

        await _silos.Cluster.DeactivateAsync(_job.Subtree(1));
        await Assert.ThrowsAsync<SubtreeLostException>(() => _job.AddAsync(group, 100));
        Assert.Equal([42], await group.BeginAttemptAsync());
        AssertTotals(3, await _job.AddAsync(group, 2));
    }

    [Fact]
    public async Task A_checkpoint_that_one_subtree_missed_does_not_count()
    {
        await using DurableGroup group = await _job.OpenAsync();
        await group.BeginAttemptAsync();
        await _job.AddAsync(group, 1);
        await HandDrivenJob.CheckpointAsync(group, 1);
        await _job.AddAsync(group, 10);

        await _silos.Cluster.DeactivateAsync(_job.Subtree(2));
        await Assert.ThrowsAsync<SubtreeLostException>(async () => await group.CheckpointAsync([2]));
        Assert.Equal([1], await group.BeginAttemptAsync());
        AssertTotals(1, await _job.AddAsync(group, 0));
    }

    [Fact]
    public async Task Attempts_without_progress_are_bounded()
    {
        await using DurableGroup group = await _job.OpenAsync();
        await group.BeginAttemptAsync();
        await HandDrivenJob.CheckpointAsync(group);
        for (int loss = 1; loss < DurableGroup.MostLosses; loss++)
            await group.BeginAttemptAsync();
        var lost = await Assert.ThrowsAsync<RunLostException>(async () => await group.BeginAttemptAsync());
        Assert.Equal(LossCause.SubtreesDied, lost.Cause);
    }

    [Fact]
    public async Task A_call_whose_answer_is_lost_is_repeated_but_done_once()
    {
        await using DurableGroup group = await _job.OpenAsync();
        await group.BeginAttemptAsync();
        int answers = 0;
        _silos.AfterCall = _ =>
        {
            if (Interlocked.Increment(ref answers) <= 4)
                throw new TimeoutException();
        };
        AssertTotals(5, await _job.AddAsync(group, 5));
        Assert.True(answers >= 7);
    }

    [Fact]
    public async Task Large_requests_and_replies_travel_in_chunks()
    {
        await using DurableGroup group = await _job.OpenAsync();
        await group.BeginAttemptAsync();
        double[] boundary = [.. Enumerable.Range(0, 3000).Select(i => Math.Sqrt(i))];
        var replies = new SubtreeReply[3];
        await group.CallAsync([.. _counters.Select(_ => Counter.Call(1) with { Boundary = boundary })], replies);

        Assert.All(replies, reply => Assert.Equal(boundary, reply.Values));
        Assert.Equal(ThreeSilos.ChunkSize, _silos.Calls.Max(call => Math.Max(call.Bytes, call.ReplyBytes)));
    }

    [Fact]
    public async Task A_failure_of_the_work_is_reported_without_waiting_for_the_others()
    {
        await using DurableGroup group = await _job.OpenAsync();
        await group.BeginAttemptAsync();
        SubtreeCall[] calls = [Counter.Call(1, Counter.AddWhenLetGo), Counter.Call(1, Counter.Fail), Counter.Call(1)];
        var error = await Assert.ThrowsAsync<InvalidOperationException>(
            async () => await group.CallAsync(calls, new SubtreeReply[3]));
        Assert.Contains("The arithmetic broke.", error.Message);
    }

    [Fact]
    public async Task A_subtree_that_runs_out_of_memory_makes_the_trunk_do_so()
    {
        await using DurableGroup group = await _job.OpenAsync();
        await group.BeginAttemptAsync();
        await Assert.ThrowsAnyAsync<OutOfMemoryException>(() => _job.AddAsync(group, 1, Counter.Exhaust));
    }

    [Fact]
    public async Task Cancelling_interrupts_the_work_and_frees_the_subtrees()
    {
        using var cancellation = new CancellationTokenSource();
        await using (DurableGroup group = await _job.OpenAsync(cancellation.Token))
        {
            await group.BeginAttemptAsync();
            Task round = _job.AddAsync(group, 1, Counter.AddWhenLetGo);
            await Task.WhenAll(_counters.Select(counter => counter.Held.Task));
            await cancellation.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => round);
        }

        await Task.WhenAll(_counters.Select(counter => counter.Interrupted.Task));
        await _silos.AllSeenGrainsLeaveAsync();
        await ThreeSilos.EventuallyAsync(() =>
        {
            GC.Collect();
            return !_counters.Any(counter => counter.Built.Single().IsAlive);
        });
    }

    /// <summary>The trunk goes on where the call resumes, which here must not be the test's context.</summary>
    [Fact]
    public Task The_trunk_resumes_on_a_compute_thread() => Task.Run(async () =>
    {
        await using DurableGroup group = await _job.OpenAsync();
        await group.BeginAttemptAsync();
        Task<double[]> round = _job.AddAsync(group, 1, Counter.AddWhenLetGo);
        Task<string?> thread = round.ContinueWith(_ => Thread.CurrentThread.Name, CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
        Array.ForEach(_counters, counter => counter.LetGo.SetResult());
        Assert.Equal("Coppice compute", await thread);
    });

    private static void AssertTotals(double expected, double[] totals) =>
        Assert.Equal([expected, expected, expected], totals);
}
