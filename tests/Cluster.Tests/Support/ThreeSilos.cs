using System.Collections.Concurrent;
using Coppice.Client;
using Coppice.Client.Protocol;
using Coppice.Grains;
using Coppice.Grains.Jobs;
using Coppice.Grains.Running;
using Coppice.Grains.Subtrees;
using Coppice.Methods;
using Coppice.Silo;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Storage;
using Orleans.TestingHost;

namespace Coppice.Tests.Support;

/// <summary>A call that a subtree received.</summary>
internal sealed record SeenCall(Guid Job, GrainId Grain, SiloAddress Silo, Stamp Stamp, SubtreeVerb Verb, int Bytes,
    int ReplyBytes = 0)
{
    /// <summary>The request itself.</summary>
    public byte[] Request { get; init; } = [];

    /// <summary>The attempt within its generation, from 1.</summary>
    public int Attempt => (int)Stamp.Attempt;

    public int Generation => (int)(Stamp.Attempt >> 32);
}

/// <summary>
/// A cluster with small chunks, short waits and a checkpoint at every chance, so that small models take the paths of
/// large ones. Tests see every request to a subtree, and may step in before it.
/// </summary>
public sealed class ThreeSilos : IAsyncLifetime
{
    internal const int ChunkSize = 4096;

    /// <summary>How many resets came before each job's first call.</summary>
    private readonly ConcurrentDictionary<Guid, int> _resetsBefore = [];
    private readonly Lock _recording = new();
    private int _resets;

    /// <summary>Only a timeout tells a client that the silo behind its gateway has died with its call.</summary>
    internal TimeSpan ClientTimeout { get; init; } = TimeSpan.FromSeconds(30);

    internal short Count { get; init; } = 3;

    internal Action<SiloSettings>? Settings { get; init; }

    internal InProcessTestCluster Cluster { get; private set; } = null!;

    internal CoppiceClient Client { get; private set; } = null!;

    internal ConcurrentQueue<SeenCall> Calls { get; } = [];

    internal Func<SeenCall, Task>? BeforeCall { get; set; }

    internal Action<SeenCall>? AfterCall { get; set; }

    internal StorageWatch Storage { get; } = new();

    internal SiloContext FirstSilo => Cluster.Silos[0].ServiceProvider.GetRequiredService<SiloContext>();

    public async ValueTask InitializeAsync()
    {
        var builder = new InProcessTestClusterBuilder(Count);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo((_, silo) => silo.AddIncomingGrainCallFilter(WatchAsync).AddCoppice(settings =>
        {
            settings.Threads = 3;
            settings.ChunkSize = ChunkSize;
            settings.CheckpointInterval = TimeSpan.Zero;
            settings.LongestWait = TimeSpan.FromMilliseconds(200);
            settings.SettleTime = TimeSpan.FromMilliseconds(200);
            Settings?.Invoke(settings);
        }));
        builder.ConfigureSilo((_, silo) => silo
            .Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = ClientTimeout)
            .Services.AddKeyedSingleton<IGrainStorage>(SiloSettings.StorageName, Storage));
        builder.ConfigureClient(client =>
            client.Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = ClientTimeout));
        Cluster = builder.Build();
        await Cluster.DeployAsync();
        foreach (InProcessSiloHandle silo in Cluster.Silos)
        {
            silo.ServiceProvider.GetRequiredService<SiloContext>().DecodeSubtree =
                bytes => Counter.Find(bytes) ?? SubtreeCodec.Decode(bytes);
        }
        Client = new CoppiceClient(Cluster.Client) { ChunkSize = ChunkSize };
        await EventuallyAsync(() =>
            Cluster.Silos.All(silo => silo.ServiceProvider.GetRequiredService<SiloAgent>().IsReady));
    }

    public ValueTask DisposeAsync() => Cluster.DisposeAsync();

    /// <summary>
    /// Waits for something that happens by itself, soon. The limit only keeps a failure from hanging.
    /// </summary>
    internal static async Task EventuallyAsync(Func<bool> holds)
    {
        for (int tries = 0; !holds(); tries++)
        {
            Assert.True(tries < 3000, "The awaited state never came.");
            await Task.Delay(20);
        }
    }

    /// <summary>
    /// Forgets what earlier tests saw and arranged, and stops watching their jobs: a job that fails or is cancelled
    /// does not wait for its other calls, which may end during a later test.
    /// </summary>
    internal ThreeSilos Reset()
    {
        lock (_recording)
        {
            (BeforeCall, AfterCall, _resets) = (null, null, _resets + 1);
            Calls.Clear();
        }
        Storage.Reset();
        Configure(settings => settings.SweepInterval = settings.ResultLifetime = TimeSpan.FromHours(1));
        Configure(settings => settings.StopTime = new SiloSettings().StopTime);
        return this;
    }

    internal void Configure(Action<SiloSettings> change)
    {
        foreach (InProcessSiloHandle silo in Cluster.Silos)
            change(silo.ServiceProvider.GetRequiredService<SiloContext>().Settings);
    }

    internal ISubtreeGrain Subtree(Guid job, int index, long life = 0) =>
        FirstSilo.Grains.GetGrain<ISubtreeGrain>(job, new SubtreeKey(life, 0, index, FirstSilo.Address).ToString());

    internal Task AllSeenGrainsLeaveAsync() => EventuallyAsync(() =>
        !Calls.Select(call => call.Grain).Distinct().Any(grain => Cluster.TryGetGrainContext(grain, out _)));

    internal Task BudgetsIdleAsync() => EventuallyAsync(() =>
        Cluster.Silos.All(silo => silo.ServiceProvider.GetRequiredService<ThreadBudget>().IsIdle));

    /// <summary>Waits until no checkpoint of a job is being written.</summary>
    internal Task CheckpointsSettleAsync(Guid job) => EventuallyAsync(() =>
        Storage.RecordOf(job)?.Checkpoints.Any(checkpoint => checkpoint.State == CheckpointState.Open) != true);

    /// <summary>The grain leaves once it has answered the call.</summary>
    internal Task DeactivateSoonAsync(SeenCall call)
    {
        Assert.True(Cluster.TryGetGrainContext(call.Grain, out IGrainContext? grain));
        grain.Deactivate(new DeactivationReason(DeactivationReasonCode.ApplicationRequested, "A test's fault."));
        return Task.CompletedTask;
    }

    /// <summary>
    /// Holds up the first call that matches, and with it the solve, until the fault has struck. Up to then the solve
    /// waits for its checkpoints, so that it has some however slow the machine is.
    /// </summary>
    internal async Task<Solution> SolveWithFaultAsync(Model model, SolveOptions options, Func<SeenCall, bool> when,
        Func<SeenCall, Task> fault)
    {
        var reached = new TaskCompletionSource<SeenCall>(TaskCreationOptions.RunContinuationsAsynchronously);
        var struck = new TaskCompletionSource();
        BeforeCall = async call =>
        {
            if (call.Verb == SubtreeVerb.Execute && !reached.Task.IsCompleted)
                await CheckpointsSettleAsync(call.Job);
            if (when(call) && reached.TrySetResult(call))
                await struck.Task;
        };
        Task<Solution> solve = Client.SolveAsync(model, options);
        Assert.Same(reached.Task, await Task.WhenAny(reached.Task, solve));
        await fault(await reached.Task);
        struck.SetResult();
        return await solve;
    }

    private async Task WatchAsync(IIncomingGrainCallContext context)
    {
        object?[] arguments =
            [.. Enumerable.Range(0, context.Request.GetArgumentCount()).Select(context.Request.GetArgument)];
        if (arguments is not [Stamp stamp, SubtreeVerb verb, Chunk chunk])
        {
            await context.Invoke();
            return;
        }

        var call = new SeenCall(context.TargetId.GetGuidKey(out _), context.TargetId,
            context.TargetContext.Address.SiloAddress!, stamp, verb, chunk.Bytes.Length)
        {
            Request = chunk.Bytes,
        };
        Func<SeenCall, Task>? before;
        lock (_recording)
            before = IsWatched(call.Job) ? BeforeCall : null;
        await (before?.Invoke(call) ?? Task.CompletedTask);
        await context.Invoke();
        Action<SeenCall>? after;
        lock (_recording)
        {
            if (!IsWatched(call.Job))
                return;
            Calls.Enqueue(call with { ReplyBytes = (context.Result as SubtreeAnswer)?.Reply?.Bytes.Length ?? 0 });
            after = AfterCall;
        }
        after?.Invoke(call);
    }

    private bool IsWatched(Guid job) => _resetsBefore.GetOrAdd(job, _resets) == _resets;
}

[CollectionDefinition]
public sealed class SharedCluster : ICollectionFixture<ThreeSilos>;
