using System.Collections.Concurrent;
using Coppice.Client;
using Coppice.Grains;
using Coppice.Grains.Jobs;
using Coppice.Silo;
using Coppice.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Storage;
using Orleans.TestingHost;

namespace Coppice.Tests.Simulation;

/// <summary>The cluster of one seed, with short timings, and the large faults that can strike it.</summary>
internal sealed class World : IAsyncDisposable
{
    private static readonly TimeSpan LeaseTime = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<Machine, int> _machines = [];
    private InProcessTestCluster? _cluster;
    private int _started;

    public World(Scenario scenario) => (Weather, Referee) = (new(scenario, Journal), new(Storage, Journal));

    public Journal Journal { get; } = new();

    public StorageWatch Storage { get; } = new();

    public Weather Weather { get; }

    public Referee Referee { get; }

    public Machine[] Machines => [.. _machines.OrderBy(entry => entry.Value).Select(entry => entry.Key)];

    public static string KeyOf(int client) => $"the key of client {client}";

    public Machine Any() => Pick(Machines, Weather.Draw(1000)) ?? throw new ClusterException("No silo is up.");

    /// <summary>Starts a new cluster, which has only storage in common with any before it.</summary>
    public async Task StartAsync(int silos)
    {
        var builder = new InProcessTestClusterBuilder(0);
        (builder.Options.ConfigureFileLogging, builder.Options.InitializeClientOnDeploy) = (false, false);
        builder.ConfigureSilo((_, silo) => Configure(silo));
        _cluster = builder.Build();
        for (int count = 0; count < silos; count++)
            await AddAsync();
    }

    public async Task StrikeAsync(Fault fault)
    {
        Machine machine = Pick(Machines, fault.Victim)!;
        Journal.Write($"{fault} at call {Weather.Calls}; silo {machine.Silo.Address}");
        switch (fault.Kind)
        {
            case FaultKind.Kill or FaultKind.Stop:
                await EndAsync(machine, kill: fault.Kind == FaultKind.Kill);
                if (_machines.IsEmpty)
                    await RestartAsync(1);
                break;
            case FaultKind.Add:
                await AddAsync();
                break;
            case FaultKind.Restart:
                await RestartAsync(1 + (fault.Victim % 2));
                break;
            case FaultKind.Pause:
                await (machine.Pause = Task.Delay(LeaseTime * 1.2));
                break;
            case FaultKind.StorageOutage:
                Weather.StorageIsDown = true;
                await Task.Delay(fault.Victim / 3);
                Weather.StorageIsDown = false;
                break;
            case FaultKind.Zombie:
                if (Pick(RunningJobs(), fault.Victim) is not { } job)
                    return;
                Weather.Zombies[job.Lease] = true;
                machine.Silo.Job(job.Id).LoseAsync(job.Lease, LossCause.Released).Ignore();
                break;
            default:
                if (Pick(Activations(fault.Kind.ToString()["Deactivate".Length..]), fault.Victim) is not { } grain)
                    return;
                grain.Deactivate(new(DeactivationReasonCode.ApplicationRequested, "A simulated fault."));
                break;
        }
        Journal.Count($"{fault.Kind}");
    }

    /// <summary>The activations of a type of grain on the silos that are up.</summary>
    public IGrainContext[] Activations(string type) => [.. Referee.Activations.Where(grain =>
        type.Equals(grain.GrainId.Type.ToString(), StringComparison.OrdinalIgnoreCase)
        && _machines.Keys.Any(machine => machine.Silo.Address.Equals(grain.Address.SiloAddress)))];

    public async ValueTask DisposeAsync()
    {
        Machine[] machines = Machines;
        Array.ForEach(machines, machine => machine.IsDead = true);
        await Task.WhenAll(machines.Select(machine => EndAsync(machine, kill: true)));
        if (_cluster is not null)
            await _cluster.DisposeAsync();
    }

    private static T? Pick<T>(T[] items, int number) => items.Length == 0 ? default : items[number % items.Length];

    private JobRecord[] RunningJobs() =>
        [.. Storage.Records.Where(job => job.Stage == JobStage.Running).OrderBy(job => job.Id)];

    private async Task RestartAsync(int silos)
    {
        await DisposeAsync();
        await StartAsync(silos);
    }

    private async Task AddAsync()
    {
        InProcessSiloHandle handle = await _cluster!.StartAdditionalSiloAsync();
        Machine machine = handle.ServiceProvider.GetRequiredService<Machine>();
        (machine.Handle, machine.Silo) = (handle, handle.ServiceProvider.GetRequiredService<SiloContext>());
        _machines[machine] = _started++;
    }

    private async Task EndAsync(Machine machine, bool kill)
    {
        _machines.TryRemove(machine, out _);
        machine.IsDead = kill;
        machine.Gone.SetResult();
        await (kill ? _cluster!.KillSiloAsync(machine.Handle) : _cluster!.StopSiloAsync(machine.Handle));
        machine.IsDead = true;
    }

    private void Configure(ISiloBuilder silo)
    {
        var machine = new Machine(this);
        silo.Services.AddSingleton(machine).AddKeyedSingleton<IGrainStorage>(SiloSettings.StorageName, machine)
            .AddLogging(log => log.AddProvider(Journal).AddFilter((category, _) => category == "Coppice"));
        silo.AddOutgoingGrainCallFilter(machine).AddIncomingGrainCallFilter(Referee)
            .Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = LeaseTime / 2)
            .AddCoppice(settings =>
            {
                (settings.Threads, settings.ChunkSize, settings.CheckpointInterval) = (1, 2048, TimeSpan.Zero);
                (settings.Lease, settings.SettleTime) = (LeaseTime, LeaseTime / 2);
                settings.LongestWait = settings.SweepInterval = settings.HandoverTime = TimeSpan.FromMilliseconds(400);
                settings.StopTime = TimeSpan.FromMilliseconds(200);
                for (int client = 0; client < Scenario.Clients; client++)
                    settings.ClientKeys[$"client{client}"] = KeyOf(client);
            });
    }
}
