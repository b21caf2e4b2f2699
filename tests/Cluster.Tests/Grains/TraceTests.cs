using Coppice.Client;
using Coppice.Client.Protocol;
using Coppice.Grains.Jobs;
using Coppice.Grains.Running;
using Coppice.Grains.Storage;
using Coppice.Grains.Subtrees;
using Coppice.Modeling;
using Coppice.Ordering;
using Coppice.Solving;
using Coppice.Storage;
using Coppice.Subtrees;
using Coppice.Tests.Support;

namespace Coppice.Tests.Grains;

[Collection<SharedCluster>]
public sealed class TraceTests(ThreeSilos shared)
{
    private static readonly Model Model = Samples.Depots(200);
    private static readonly SolveOptions Four = new() { Subtrees = 4 };

    private readonly ThreeSilos _silos = shared.Reset();

    [Theory]
    [InlineData(0, 255, 1)]
    [InlineData(0, 256, 2)]
    [InlineData(0, 100_001, 512)]
    [InlineData(1001, 2001, 4)]
    public void A_curve_is_bounded_and_even_and_ends_with_the_latest(int first, int last, int stride)
    {
        var curve = new Curve();
        int[] iterations = [.. Enumerable.Range(first, last - first + 1)];

        // The second half is a rewind.
        foreach (int iteration in iterations.Concat(iterations))
            curve.Add(JobProgress.From(new SolveProgress(SolvePhase.Iterating, iteration)));

        Assert.Equal(iterations.Where(iteration => iteration % stride == 0 || iteration == last),
            curve.ToArray().Select(point => point.Iteration));
        Assert.InRange(curve.ToArray().Length, Curve.MostPoints / 2, Curve.MostPoints);
    }

    [Theory]
    [InlineData("dispatch", 3000, 32)]
    [InlineData("expansion", 200, 5)]
    [InlineData("scenarios", 1023, 200)]
    [InlineData("flow", 1000, 1024)]
    public async Task A_traces_tree_has_every_subtree_as_a_leaf_and_every_row_once(string family, int length, int cut)
    {
        (Model model, SolveOptions options) = (StructuredModels.Create(family, length, 4), new() { Subtrees = cut });
        ModelAnalysis analysis = Solver.Analyze(model, options);
        var host = new Onlooker();
        await SolveDriver.SolveAsync(model, options with { IterationLimit = 0 }, host, null, default);

        TraceNode[] nodes = host.Sketch;

        ILookup<int?, TraceNode> children = nodes.ToLookup(node => node.Parent);
        Assert.Equal(Enumerable.Range(0, analysis.Subtrees),
            nodes.Where((_, index) => !children.Contains(index)).Select(leaf => leaf.Subtree ?? -1));
        Assert.Equal(host.Nodes, children[null].Sum(root => root.Rows));
        Assert.All(nodes.Index().Where(fork => fork.Item.Subtree is null), fork =>
        {
            Assert.False(fork.Item.Parent >= fork.Index);
            Assert.Equal(fork.Item.Rows, fork.Item.Separator + children[fork.Index].Sum(child => child.Rows));
        });
        Assert.InRange(nodes.Length, analysis.Subtrees + 1, 2 * analysis.Subtrees);
    }

    [Fact]
    public async Task A_trace_says_where_subtrees_were_built_and_goes_with_its_job()
    {
        _silos.BeforeCall = call =>
            call is { Attempt: 1, Stamp.Sequence: 30 } ? _silos.DeactivateSoonAsync(call) : Task.CompletedTask;
        Job job = await _silos.Client.SubmitAsync(Model, Four);
        Solution solution = await job.ResultAsync();

        JobTrace trace = await TraceAsync(job);

        Assert.Equal(Enumerable.Range(0, solution.Iterations + 1), trace.Points.Select(point => point.Iteration));
        Assert.Equal(_silos.Calls.Where(call => call.Job == job.Id && call.Attempt == 2)
            .Select(call => (SubtreeKey.Of(call.Grain).Key.Index, $"{call.Silo.Endpoint}")).Distinct().Order(),
            trace.Subtrees.Index());
        Assert.True(trace.Subtrees.Distinct().Count() > 1);
        Assert.Equal(trace.Points, Stored(job)!.Points);
        await job.DeleteAsync();
        await ThreeSilos.EventuallyAsync(() => _silos.Storage.Names(job.Id).Length == 0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_job_that_is_cancelled_or_starts_again_keeps_what_it_had_reported(bool cancelled)
    {
        TaskCompletionSource held = new(), release = new();
        _silos.BeforeCall = call =>
        {
            if (call is not { Generation: 1, Verb: SubtreeVerb.Execute })
                return Task.CompletedTask;
            if (call.Stamp.Sequence < 30)
                return _silos.CheckpointsSettleAsync(call.Job);
            held.TrySetResult();
            return release.Task;
        };
        Job job = await _silos.Client.SubmitAsync(Model, Four);
        await held.Task;
        JobTrace live;
        while ((live = await TraceAsync(job)) is not { Points.Length: > 1, Subtrees.Length: 4 })
            await Task.Delay(10);

        _silos.Configure(settings => settings.StopTime = TimeSpan.FromMilliseconds(100));
        await (cancelled ? job.CancelAsync()
            : _silos.FirstSilo.Job(job.Id).LoseAsync(_silos.Storage.RecordOf(job.Id)!.Lease, LossCause.Released));
        release.SetResult();

        await ThreeSilos.EventuallyAsync(() => Stored(job) is not null);
        Assert.Equal(live.Points, Stored(job)!.Points.Take(live.Points.Length));
        Assert.Equal(cancelled ? 1 : 2, (await job.GetInfoAsync()).Starts);
        await job.DeleteAsync();
        await ThreeSilos.EventuallyAsync(() => _silos.Storage.Names(job.Id).Length == 0);
    }

    [Fact]
    public async Task A_trace_that_cannot_be_written_or_read_costs_no_answer()
    {
        _silos.Storage.BeforeWrite = name => name.Contains("/trace/") ? throw new IOException() : Task.CompletedTask;
        Job unwritten = await _silos.Client.SubmitAsync(Model);
        Assert.Equal(SolveStatus.Optimal, (await unwritten.ResultAsync()).Status);
        Assert.Null(Stored(unwritten));

        _silos.Reset().Storage.Damage = name => name.Contains("/trace/");
        Job damaged = await _silos.Client.SubmitAsync(Model);
        Assert.Equal(SolveStatus.Optimal, (await damaged.ResultAsync()).Status);

        // What the grain has heard takes its place.
        Assert.NotEmpty((await TraceAsync(damaged)).Trunk);
        await Task.WhenAll(unwritten.DeleteAsync(), damaged.DeleteAsync());
    }

    [Fact]
    public async Task A_solve_that_leaves_no_job_writes_no_trace()
    {
        bool written = false;
        _silos.Storage.AfterWrite = name => written |= name.Contains("/trace/");
        await _silos.Client.SolveAsync(Model);
        Assert.False(written);
    }

    private Task<JobTrace> TraceAsync(Job job) =>
        _silos.Cluster.Client.GetGrain<IFrontGrain>(0).TraceAsync(null, job.Id);

    private JobTrace? Stored(Job job) =>
        _silos.Storage.Names(job.Id).SingleOrDefault(name => name.Contains("/trace/")) is { } name
            ? Chunks.Decode([_silos.Storage.Peek(job.Id, name)!], TraceCodec.Read)
            : null;

    private sealed class Onlooker : ISubtreeHost
    {
        public TraceNode[] Sketch { get; private set; } = [];

        /// <summary>The rows and columns in the tree. A row that only bounds one column by another is not.</summary>
        public int Nodes { get; private set; }

        public void AnnounceTree(SeparatorTree tree)
        {
            if (Sketch is [])
                (Sketch, Nodes) = (TreeSketch.Of(tree), tree.Nodes);
        }

        public ValueTask<ISubtreeGroup> OpenAsync(int run, IReadOnlyList<ISubtreeData> subtrees, Workers workers) =>
            LocalHost.Instance.OpenAsync(run, subtrees, workers);
    }
}
