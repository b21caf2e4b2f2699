using System.Buffers;
using System.Text;
using System.Text.Json;
using Coppice.Client;
using Coppice.Client.Protocol;
using Microsoft.AspNetCore.Http;

namespace Coppice.Silo.Http;

/// <summary>
/// A job as server-sent events: <c>progress</c> for each change, and then <c>end</c>, or <c>problem</c>. Each event
/// holds the whole state, so a slow reader skips some, and one that reconnects has missed nothing that counts.
/// </summary>
internal sealed class EventStream(JobEndpoints jobs, Turnstiles turnstiles)
{
    public async Task SendAsync(ApiCall call)
    {
        Guid id = call.Job.Id;
        using IDisposable turn = await turnstiles.StreamAsync(call);
        JobState state = await WatchAsync(JobState.NoReports);
        HttpResponse response = call.Context.Response;
        response.ContentType = "text/event-stream";
        response.Headers["X-Accel-Buffering"] = "no";
        try
        {
            for (long sent = -1; state.Info.Stage != JobStage.Finished; state = await WatchAsync(sent))
            {
                // Without news, a comment tells proxies and the reader that the silo lives.
                if (state.Revision == sent)
                    response.BodyWriter.Write(":\n\n"u8);
                else
                    Write(response, "progress", writer => writer.WriteJob(state.Info));
                await response.BodyWriter.FlushAsync(call.Cancellation);
                sent = state.Revision;
            }
            Write(response, "end", await jobs.DescribeAsync(call, state.Info));
        }
        catch (Exception error) when (error is ClusterException or OperationCanceledException && response.HasStarted)
        {
            Write(response, "problem", writer => Problems.Write(writer, error));
        }

        Task<JobState> WatchAsync(long revision) => call.AskAsync((front, key) => front.WatchAsync(key, id, revision));
    }

    private static void Write(HttpResponse response, string name, Action<Utf8JsonWriter> writeMembers)
    {
        Encoding.ASCII.GetBytes($"event: {name}\ndata: ", response.BodyWriter);
        response.BodyWriter.Write(JsonReply.Line(writeMembers).Span);
        response.BodyWriter.Write("\n"u8);
    }
}
