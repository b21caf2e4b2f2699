using System.Reflection;
using Coppice.Grains;
using Coppice.Grains.Jobs;
using Coppice.Grains.Subtrees;
using Orleans.Storage;
using Orleans.TestingHost;

namespace Coppice.Tests.Simulation;

/// <summary>What lies between one silo and the rest: its network and its way to storage.</summary>
internal sealed class Machine(World world) : IOutgoingGrainCallFilter, IGrainStorage
{
    private readonly Weather _weather = world.Weather;

    public InProcessSiloHandle Handle { get; set; } = null!;

    public SiloContext Silo { get; set; } = null!;

    /// <summary>Once this is set nothing leaves the silo, although its threads are still in this process.</summary>
    public bool IsDead { get; set; }

    /// <summary>Its calls wait for this.</summary>
    public Task Pause { get; set; } = Task.CompletedTask;

    /// <summary>Ends when clients should turn to another silo.</summary>
    public TaskCompletionSource Gone { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public async Task Invoke(IOutgoingGrainCallContext context)
    {
        MethodInfo method = context.InterfaceMethod;
        if (method.DeclaringType?.Namespace?.StartsWith("Coppice", StringComparison.Ordinal) != true)
        {
            await context.Invoke();
            return;
        }

        object?[] arguments =
            [.. Enumerable.Range(0, context.Request.GetArgumentCount()).Select(context.Request.GetArgument)];
        bool waits = method.Name is "PollAsync" or "WatchAsync" or "StandingAsync";
        if (!waits)
            _weather.CountCall();
        Mishap mishap = _weather.ForCall(weighty: !waits && arguments is not [_, SubtreeVerb.Execute, _]);
        await Pause;
        if (mishap == Mishap.Delayed)
            await _weather.DelayAsync();
        if (IsDead || mishap == Mishap.FailsBefore)
            throw new TimeoutException("The call was dropped.");
        if (mishap == Mishap.Repeated)
        {
            var (target, type) = (context.TargetId, context.InterfaceType);
            _weather.Echo(() => (Task)method.Invoke(world.Any().Silo.Grains.GetGrain(target, type), arguments)!);
        }
        await context.Invoke();
        if (mishap == Mishap.FailsAfter || (arguments is [Lease lease, true] && _weather.Zombies.ContainsKey(lease)))
            throw new TimeoutException("The answer was dropped.");
    }

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        RequireStorage();
        return world.Storage.Inner.ReadStateAsync(stateName, grainId, grainState);
    }

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        ChangeAsync(stateName, grainId, () => world.Storage.Inner.WriteStateAsync(stateName, grainId, grainState));

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        ChangeAsync(stateName, grainId, () => world.Storage.Inner.ClearStateAsync(stateName, grainId, grainState));

    private async Task ChangeAsync(string name, GrainId owner, Func<Task> change)
    {
        Mishap mishap = _weather.ForWrite();
        if (mishap == Mishap.Delayed)
            await _weather.DelayAsync();
        RequireStorage();
        if (mishap != Mishap.FailsBefore)
            await world.Referee.Judge(owner.GetGuidKey(), name, change);
        if (mishap is Mishap.FailsBefore or Mishap.FailsAfter)
            throw new TimeoutException("Storage did not answer.");
    }

    private void RequireStorage()
    {
        if (IsDead || _weather.StorageIsDown)
            throw new TimeoutException("Storage is out of reach.");
    }
}
