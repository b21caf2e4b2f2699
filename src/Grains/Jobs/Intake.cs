using Coppice.Client;
using Coppice.Client.Protocol;
using Coppice.Grains.Storage;

namespace Coppice.Grains.Jobs;

/// <summary>Stores the chunks of a job that is being received, and then checks what they hold.</summary>
internal sealed class Intake(SiloContext silo, StoredJob job, JobRecord record)
{
    /// <summary>Up to this many rows and columns, even a dense factor is too small to be worth an analysis.</summary>
    private const int Tiny = 2000;

    private readonly JobFiles _files = new(silo, record.Id, record.Life);
    private readonly Submission _submission = record.Submission;
    private Task<long>? _check;

    public long Life => record.Life;

    public async Task StoreAsync(Chunk chunk)
    {
        if (chunk?.Bytes is null || (uint)chunk.Index >= _submission.Chunks
            || chunk.Bytes.Length != Math.Min(
                _submission.ChunkSize, _submission.Bytes - (long)chunk.Index * _submission.ChunkSize))
        {
            throw new RefusedException(Refusal.Invalid, "The chunk does not fit what the submission announced.");
        }
        await _files.AddModelAsync(chunk.Index, chunk.Bytes);

        // If the job has ended meanwhile, this chunk may have come after the others were removed.
        if (await job.ReadAsync() is not { Stage: not JobStage.Finished } stored || stored.Life != Life)
            await _files.RemoveModelAsync(_submission.Chunks);
    }

    /// <summary>
    /// Reads the stored model back, validates it, and predicts its memory. One check serves all callers.
    /// </summary>
    /// <exception cref="RefusedException">The model is not valid, or too large.</exception>
    public Task<long> CheckAsync() =>
        _check is { IsCanceled: false } and ({ IsFaulted: false } or { Exception.InnerException: RefusedException })
            ? _check
            : _check = Task.Run(CheckAfreshAsync);

    private async Task<long> CheckAfreshAsync()
    {
        List<byte[]> chunks = await _files.ReadModelAsync(_submission.Chunks, silo.Stopped);
        await silo.Budget.Enter(silo.Stopped);
        if (Payload.DigestOf(chunks) != _submission.Digest)
            throw new RefusedException(Refusal.Invalid, "What was sent is incomplete, or does not match its digest.");
        long memory;
        try
        {
            Payload payload = silo.Decode(chunks, record.Owner);
            chunks.Clear();
            payload.Options.Validate(payload.Model);
            memory = 2 * _submission.Bytes + Predict(payload);
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or ArgumentException)
        {
            throw new RefusedException(Refusal.Invalid, error.Message);
        }
        catch (OutOfMemoryException error)
        {
            throw new RefusedException(
                Refusal.TooLarge, Modeling.Shortage.Of($"{_submission.Bytes:N0} encoded bytes", error).Message);
        }

        long room = memory <= silo.Settings.MemoryBytes ? memory
            : Math.Max(silo.Settings.MemoryBytes, await silo.Scheduler.LargestMemoryAsync());
        return memory <= room ? memory : throw new RefusedException(Refusal.TooLarge, FormattableString.Invariant(
            $"The model is predicted to need {(memory >> 20) + 1} MiB, and the largest silo has {room >> 20}."));
    }

    private long Predict(Payload payload)
    {
        var (data, options) = (payload.Model.Data, payload.Options);
        if (data.Rows + data.Columns <= Tiny)
            return 10 * _submission.Bytes + (long)sizeof(double) * data.Rows * data.Rows;
        return Solver.Analyze(payload.Model, options with { Threads = silo.Budget.Share }, silo.Stopped).PredictedBytes;
    }
}
