using Coppice.Client;
using Coppice.Grains.Jobs;
using Coppice.Grains.Subtrees;
using Coppice.Tests.Support;

namespace Coppice.Tests.Client;

/// <summary>Jobs that are stopped while a round of requests to their subtrees is on its way.</summary>
[Collection<SharedCluster>]
public sealed class StoppingTests(ThreeSilos silos)
{
    private static readonly Model Model = Samples.Depots(200);

    private readonly CoppiceClient _client = silos.Reset().Client;
    private readonly TaskCompletionSource _letGo = new(TaskCreationOptions.RunContinuationsAsynchronously);

    [Theory]
    [InlineData(SolveMethod.Barrier, 25)]
    [InlineData(SolveMethod.Barrier, 26)]
    [InlineData(SolveMethod.Barrier, 27)]
    [InlineData(SolveMethod.Multiscale, 25)]
    public async Task A_cancelled_job_stores_its_best_point(SolveMethod method, int round)
    {
        Job job = await HoldAsync(method, round);
        Task cancelled = await AskToStopAsync(job);
        _letGo.SetResult();
        await cancelled;

        JobInfo info = await job.GetInfoAsync();
        Solution solution = await _client.GetJob(job.Id).ResultAsync();
        Assert.Equal((SolveStatus.Cancelled, solution.Objective, 1), (info.Status, info.Objective, info.Starts));
        Assert.Equal(SolveStatus.Cancelled, Assert.Single(solution.Attempts).Status);
        Samples.AssertHasPoint(Model, solution);
        await silos.AllSeenGrainsLeaveAsync();
        await job.DeleteAsync();
    }

    [Fact]
    public async Task A_job_that_loses_its_lease_while_it_stops_ends_with_nothing_stored()
    {
        Job job = await HoldAsync(SolveMethod.Barrier, 25);
        Task cancelled = await AskToStopAsync(job);
        await silos.FirstSilo.Job(job.Id).LoseAsync(silos.Storage.RecordOf(job.Id)!.Lease, LossCause.Released);
        await cancelled;
        _letGo.SetResult();
        await silos.BudgetsIdleAsync();

        Solution solution = await job.ResultAsync();
        Assert.Equal((SolveStatus.Cancelled, 0), (solution.Status, solution.Values.Length));
        Assert.DoesNotContain(silos.Storage.Names(job.Id), name => name.Contains("/solution/1/"));
        await job.DeleteAsync();
    }

    /// <summary>Starts a job, and holds its subtrees at a round. Each later one is slow, so the stop is seen.</summary>
    private async Task<Job> HoldAsync(SolveMethod method, int round)
    {
        var held = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        silos.BeforeCall = async call =>
        {
            if (call.Verb != SubtreeVerb.Execute || call.Stamp.Sequence < round)
                return;
            held.TrySetResult();
            await _letGo.Task;
            await Task.Delay(50);
        };
        Job job = await _client.SubmitAsync(Model, new SolveOptions { Method = method, Subtrees = 4 });
        await held.Task;
        return job;
    }

    private async Task<Task> AskToStopAsync(Job job)
    {
        Lease lease = silos.Storage.RecordOf(job.Id)!.Lease;
        Task cancelled = job.CancelAsync();
        Standing standing;
        do
            standing = await silos.FirstSilo.Job(job.Id).StandingAsync(lease, Standing.Held);
        while (standing == Standing.Held);
        Assert.Equal(Standing.Stopping, standing);
        return cancelled;
    }
}
