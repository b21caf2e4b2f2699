using System.Collections.Concurrent;
using Coppice.Client;
using Coppice.Grains.Subtrees;
using Coppice.Modeling;
using Coppice.Tests.Support;
using Refusal = Coppice.Client.Refusal;

namespace Coppice.Tests.Client;

[Collection<SharedCluster>]
public sealed class SolvingTests(ThreeSilos silos)
{
    private static readonly SolveOptions Four = new() { Subtrees = 4 };
    private static readonly Model Model = Samples.Depots(200);

    private readonly CoppiceClient _client = silos.Reset().Client;

    [Fact]
    public async Task Three_silos_give_the_bits_of_one_thread_and_of_two()
    {
        Solution solution = await _client.SolveAsync(Model, Four);

        Assert.Equal((SolveStatus.Optimal, 4), (solution.Status, solution.Subtrees));
        Samples.AssertSameBits(Solver.Solve(Model, Four with { Threads = 1 }), solution);
        Samples.AssertSameBits(Solver.Solve(Model, Four with { Threads = 2 }), solution);
        SeenCall[] work = [.. silos.Calls.Where(call => call.Verb == SubtreeVerb.Execute)];
        Assert.Equal(4, work.DistinctBy(call => call.Grain).Count());
        Assert.Equal(3, work.DistinctBy(call => call.Silo).Count());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Cone_and_quadratic_models_keep_their_bits(bool quadratic)
    {
        ConvexSet[] sets = quadratic ? [] :
        [
            ConvexSet.SecondOrder(4), ConvexSet.Rotated(3), ConvexSet.Semidefinite(3), ConvexSet.Exponential,
            ConvexSet.Power(0.3), ConvexSet.Ball(2), ConvexSet.Interval(-1, 2),
        ];
        var planted = new PlantedConvex(seed: 1, rows: 300, sets, quadratic);
        Solution solution = await _client.SolveAsync(planted.Model, Four);

        Assert.Equal((SolveStatus.Optimal, 4), (solution.Status, solution.Subtrees));
        Assert.Equal(planted.Objective, solution.Objective, 1e-6 * Math.Abs(planted.Objective));
        Samples.AssertSameBits(Solver.Solve(planted.Model, Four with { Threads = 1 }), solution);
        Assert.Equal(
            3, silos.Calls.Where(call => call.Verb == SubtreeVerb.Execute).DistinctBy(call => call.Silo).Count());
    }

    [Fact]
    public async Task A_set_that_the_silo_lacks_is_refused_by_name()
    {
        var set = ConvexSet.FromMembership("undeployed", x => Math.Abs(x[0]) <= 1, [0], 0.5, 2);
        var refusal = await Assert.ThrowsAsync<RefusedException>(() =>
            _client.SolveAsync(new PlantedConvex(seed: 1, rows: 6, [set]).Model));
        Assert.Equal(Refusal.Invalid, refusal.Reason);
        Assert.Contains("not deployed with the barrier 'undeployed'", refusal.Message);
    }

    [Fact]
    public async Task Many_jobs_run_at_once_and_leave_nothing_behind()
    {
        (Model Model, SolveOptions Options)[] jobs = [.. Enumerable.Range(0, 24).Select(seed =>
            (Samples.Depots(20 + (3 * seed), seed), new SolveOptions { Subtrees = 1 + (seed % 4) }))];
        Solution[] solutions = await Task.WhenAll(jobs.Select(job => _client.SolveAsync(job.Model, job.Options)));

        Assert.All(jobs, (job, i) => Samples.AssertSameBits(Solver.Solve(job.Model, job.Options), solutions[i]));
        await silos.AllSeenGrainsLeaveAsync();
    }

    [Fact]
    public async Task A_single_subtree_runs_inside_its_job()
    {
        Solution solution = await _client.SolveAsync(Samples.Tiny(), new SolveOptions { Presolve = false });
        Assert.Equal(18, solution.Objective, 1e-6);
        Assert.Empty(silos.Calls);
    }

    [Fact]
    public async Task Certificates_come_back()
    {
        Problem data = Samples.Depots(40).Data;
        double[] demand = [.. data.RowLower.Select(amount => amount + 6)];
        Model model = Samples.Named(data with { RowLower = demand, RowUpper = demand });

        Solution solution = await _client.SolveAsync(model, Four);
        Assert.Equal((SolveStatus.Infeasible, model.RowCount), (solution.Status, solution.Ray.Length));
        Samples.AssertSameBits(Solver.Solve(model, Four), solution);
    }

    [Fact]
    public async Task Messages_of_an_iteration_do_not_grow_with_the_length()
    {
        async Task<int> LargestAsync(int periods)
        {
            silos.Reset();
            await _client.SolveAsync(Samples.Depots(periods), Four);
            Assert.InRange(silos.Calls.Max(call => Math.Max(call.Bytes, call.ReplyBytes)), 1, ThreeSilos.ChunkSize);

            // Only the last round, which gathers the solution, carries a subtree's own values.
            SeenCall[] work = [.. silos.Calls.Where(call => call.Verb == SubtreeVerb.Execute)];
            long last = work.Max(call => call.Stamp.Sequence);
            return work.Where(call => call.Stamp.Sequence < last).Max(call => call.Bytes + call.ReplyBytes);
        }

        int small = await LargestAsync(200);
        Assert.InRange(await LargestAsync(2000), 1, Math.Min(2 * small, ThreeSilos.ChunkSize / 2));
    }

    [Fact]
    public async Task Progress_arrives_and_cancelling_ends_the_job()
    {
        var reports = new Reports();
        var letGo = new TaskCompletionSource();

        // Reports that follow each other closely are skipped, so the solve is slowed before it is held.
        silos.BeforeCall = call => call.Stamp.Sequence >= 40 ? letGo.Task : Task.Delay(10);
        Job job = await _client.SubmitAsync(Model, Four);
        Task<Solution> result = job.ResultAsync(reports);
        await ThreeSilos.EventuallyAsync(() => reports.Any(report => report.Iteration > 0));

        // The subtrees do not answer, so the job ends without their point.
        await ThreeSilos.EventuallyAsync(() => silos.Calls.Any(call => call.Stamp.Sequence == 39));
        silos.Configure(settings => settings.StopTime = TimeSpan.FromMilliseconds(100));
        await job.CancelAsync();
        Assert.Equal((SolveStatus.Cancelled, 0), ((await result).Status, (await result).Values.Length));
        letGo.SetResult();
        await silos.AllSeenGrainsLeaveAsync();
        await silos.BudgetsIdleAsync();
    }

    [Fact]
    public async Task A_cancelled_token_is_a_status_and_frees_the_cluster()
    {
        using var cancellation = new CancellationTokenSource();
        silos.BeforeCall = call => call.Stamp.Sequence == 20 ? cancellation.CancelAsync() : Task.CompletedTask;
        Assert.Equal(SolveStatus.Cancelled, (await _client.SolveAsync(Model, Four, null, cancellation.Token)).Status);
        await silos.AllSeenGrainsLeaveAsync();
    }

    [Fact]
    public async Task Limits_and_bad_options_act_as_in_process()
    {
        Assert.Equal(SolveStatus.TimeLimit,
            (await _client.SolveAsync(Model, Four with { TimeLimit = TimeSpan.Zero })).Status);
        SolveOptions limited = Four with { IterationLimit = 2 };
        Samples.AssertSameBits(Solver.Solve(Model, limited), await _client.SolveAsync(Model, limited));
        await Assert.ThrowsAsync<ArgumentException>(() => _client.SolveAsync(Model, Four with { Tolerance = 1 }));
    }

    [Fact]
    public async Task A_silo_checks_the_model_that_it_receives()
    {
        Model broken =
            Samples.Named(Samples.Tiny().Data with { Matrix = new SparseMatrix(2, [0, 1, 2], [0, 7], [1, 1]) });
        var refusal = await Assert.ThrowsAsync<RefusedException>(() => _client.SolveAsync(broken));
        Assert.Equal(Refusal.Invalid, refusal.Reason);
        Assert.Contains("a coefficient is in no row", refusal.Message);
    }

    [Fact]
    public async Task One_idempotency_key_makes_one_job_and_takes_no_other_model()
    {
        var submit = new SubmitOptions { IdempotencyKey = "once" };
        Job[] jobs = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => _client.SubmitAsync(Model, null, submit)));
        Samples.AssertSameBits(Solver.Solve(Model), await jobs[0].ResultAsync());
        Job again = await _client.SubmitAsync(Model, null, submit);

        Assert.All(jobs, job => Assert.Equal(again.Id, job.Id));
        Assert.Equal(1, (await again.GetInfoAsync()).Starts);
        Samples.AssertSameBits(Solver.Solve(Model), await again.ResultAsync());
        var refusal =
            await Assert.ThrowsAsync<RefusedException>(() => _client.SubmitAsync(Samples.Tiny(), null, submit));
        Assert.Equal(Refusal.Conflict, refusal.Reason);
    }

    [Fact]
    public async Task A_result_expires_with_all_that_its_job_has_stored()
    {
        Job job = await _client.SubmitAsync(Model, Four);
        await job.ResultAsync();
        silos.Configure(settings => settings.ResultLifetime = TimeSpan.FromMilliseconds(50));
        await ThreeSilos.EventuallyAsync(() => silos.Storage.Inner.Keys.All(key => key.Grain.GetGuidKey() != job.Id));
        Assert.Equal(Refusal.NotFound, (await Assert.ThrowsAsync<RefusedException>(() => job.ResultAsync())).Reason);
    }

    private sealed class Reports : ConcurrentQueue<SolveProgress>, IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => Enqueue(value);
    }
}
