using Coppice.Client.Protocol;
using Coppice.Modeling;
using Coppice.Storage;

namespace Coppice.Client;

/// <summary>A job on a cluster.</summary>
/// <param name="front">The way to the cluster.</param>
/// <param name="id">The job.</param>
/// <param name="legend">
/// The model's names, if this process has them. Otherwise they are fetched with the result.
/// </param>
internal sealed class RemoteJob(Front front, Guid id, Legend? legend = null) : Job(id)
{
    public override async Task<JobInfo> GetInfoAsync(CancellationToken cancellation = default) =>
        (await WatchAsync(JobState.NoReports, cancellation).ConfigureAwait(false)).Info;

    public override async Task<Solution> ResultAsync(IProgress<SolveProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        long? seen = progress is null ? null : JobState.AllReports;
        JobProgress? last = null;
        JobState state;
        do
        {
            state = await WatchAsync(seen, cancellation).ConfigureAwait(false);
            foreach (JobProgress report in state.Reports ?? [])
            {
                if (report.Follows(last))
                    progress?.Report((last = report).ToSolveProgress());
            }
            seen = progress is null ? null : state.Revision;
        }
        while (state.Info.Stage != JobStage.Finished);
        Solution solution =
            await DownloadAsync(ResultPart.Solution, SolutionCodec.Read, cancellation).ConfigureAwait(false);
        return solution with
        {
            Legend = legend ?? (await NamesAsync(cancellation).ConfigureAwait(false)).LegendOf(solution),
        };
    }

    public override Task CancelAsync(CancellationToken cancellation = default) =>
        front.CallAsync((grain, key) => grain.CancelAsync(key, Id), cancellation);

    public override Task DeleteAsync(CancellationToken cancellation = default) =>
        front.CallAsync((grain, key) => grain.DeleteAsync(key, Id), cancellation);

    /// <summary>There are none if the job ended before it was solved, or came from SolveAsync.</summary>
    internal Task<ModelNames> NamesAsync(CancellationToken cancellation) =>
        DownloadAsync(ResultPart.Names, ModelNames.Read, cancellation);

    private Task<JobState> WatchAsync(long? revision, CancellationToken cancellation) =>
        front.CallAsync((grain, key) => grain.WatchAsync(key, Id, revision), cancellation);

    private async Task<T> DownloadAsync<T>(ResultPart part, Func<Stream, T> read, CancellationToken cancellation)
    {
        List<byte[]> chunks = [];
        Chunk chunk;
        do
        {
            chunk =
                await front.CallAsync((grain, key) => grain.DownloadAsync(key, Id, part, chunks.Count), cancellation)
                .ConfigureAwait(false);
            chunks.Add(chunk.Bytes);
        }
        while (chunks.Count < chunk.Count);
        try
        {
            return Chunks.Decode(chunks, read);
        }
        catch (InvalidDataException error)
        {
            throw new RefusedException(Refusal.Damaged, $"The stored result of job {Id} is damaged. {error.Message}");
        }
    }
}
