using System.Text.Json.Nodes;

namespace Coppice.Tests.Api;

public sealed class JobTests(Silos silos) : SharedSilos(silos)
{
    [Theory]
    [InlineData("json", "barrier", 300)]
    [InlineData("csv", "barrier", 300)]
    [InlineData("csv", "multiscale", 2)]
    public async Task Results_and_solutions_are_the_command_lines(string format, string method, int hours)
    {
        byte[] file = Files.Dispatch(hours);
        await File.WriteAllBytesAsync(Folder["a.mps"], file);
        JsonObject printed = JsonNode.Parse(await Folder.CoppiceAsync(
            "solve", "a.mps", "--json", "--method", method, "--solution", $"x.{format}"))!.AsObject();

        string job = await Anyone.SubmitAsync(file, $"name=a.mps&method={method}");
        JsonNode result = await Anyone.ResultAsync(job);
        Reply solution = await Anyone.SendAsync($"GET {job}/solution.{format}");

        Assert.All(printed.ExceptBy(["readSeconds", "solveSeconds", "solution"], member => member.Key),
            member => Assert.Equal($"{member.Value}", $"{result[member.Key]}"));
        Assert.Equal(await File.ReadAllTextAsync(Folder[$"x.{format}"]), solution.Text);
        Assert.Equal($"attachment; filename={result["id"]}.{format}", solution.Header("Content-Disposition"));
    }

    [Fact]
    public async Task A_result_counts_its_attempts_and_relaxed_columns()
    {
        byte[] file = "max\nx + y\nst\nx + 2 y <= 1.5\ngeneral\nx\nend\n"u8.ToArray();
        JsonNode result = await Anyone.ResultAsync(await Anyone.SubmitAsync(file, "name=a.lp&relax=true"));
        Assert.Equal((1, 1), ((int?)result["attempts"], (int?)result["relaxedColumns"]));
    }

    [Fact]
    public async Task Names_stay_text_and_never_become_formulas()
    {
        string job = await Anyone.SubmitAsync(Files.Markup);
        Assert.Equal("<b>bold</b>", $"{(await Anyone.ResultAsync(job))["file"]}");

        Reply json = await Anyone.SendAsync($"GET {job}/solution.json");
        Assert.DoesNotContain('<', json.Text);
        Assert.Equal(Files.MarkupColumn, $"{json.Json()["columns"]![0]!["name"]}");
        string csv = (await Anyone.SendAsync($"GET {job}/solution.csv")).Text;
        Assert.Contains("\ncolumn,\"'=1+1\",", csv);
        Assert.Contains("\nrow,\"'@SUM(A1)\",", csv);
    }

    [Fact]
    public async Task A_stream_follows_a_job_until_it_is_cancelled()
    {
        string job = await Anyone.SubmitAsync(Files.Long, Files.Slowly);
        (await Anyone.SendAsync($"GET {job}/solution.csv")).Refused(409, "has not finished");
        Assert.Null((await Anyone.GetAsync($"{job}?wait=0.05"))["ended"]);

        List<string> seen = [];
        await foreach (var (name, data) in Anyone.EventsAsync(job))
        {
            seen.Add($"{name} {data["status"]}");
            if ((int?)data["progress"]?["iteration"] > 0)
                Assert.Equal("cancelled", $"{(await Anyone.SendAsync($"POST {job}/cancel")).Json()["status"]}");
        }

        Assert.Equal(["progress running", "end cancelled"], seen.TakeLast(2));
        Assert.Equal("end", Assert.Single(await Anyone.EventsAsync(job).ToListAsync()).Name);
        Assert.NotNull((await Anyone.GetAsync(job))["primalResidual"]);
        Assert.NotEmpty((await Anyone.GetAsync($"{job}/solution.json"))["columns"]!.AsArray());
    }

    [Fact]
    public async Task A_quick_jobs_trace_has_every_iteration_and_its_tree()
    {
        List<SolveProgress> expected = [];
        Model model = ModelFile.Read(new MemoryStream(Files.Long), "a.mps");
        Solver.Solve(model, new() { Subtrees = 3 }, new Listener(expected));
        string job = await Anyone.SubmitAsync(Files.Long, "subtrees=3");
        await Anyone.ResultAsync(job);

        JsonNode trace = await Anyone.GetAsync($"{job}/trace");

        Assert.Equal(expected.Where(point => point.Phase == SolvePhase.Iterating).Select(point => point.Gap),
            trace["points"]!.AsArray().Select(point => (double)point!["gap"]!));
        Assert.Equal(Solver.Analyze(model, new() { Subtrees = 3 }).Roots[0].Rows, (int)trace["tree"]![0]!["rows"]!);
        Assert.Equal([null, 0, 1, 2],
            trace["tree"]!.AsArray().Select(node => (int?)node!["subtree"]).Distinct().Order());
        Assert.Equal(Enumerable.Repeat($"{trace["trunk"]}", 3), trace["subtrees"]!.AsArray().GetValues<string>());
    }

    [Fact]
    public async Task A_job_that_is_deleted_ends_its_stream_and_is_gone()
    {
        string job = await Anyone.SubmitAsync(Files.Long, Files.Slowly);
        await using var events = Anyone.EventsAsync(job).GetAsyncEnumerator();
        await events.MoveNextAsync();

        Assert.Equal(204, (await Anyone.SendAsync($"DELETE {job}")).Status);

        while (events.Current.Name == "progress")
            Assert.True(await events.MoveNextAsync());
        Assert.Equal(("problem", 404), (events.Current.Name, (int)events.Current.Data["status"]!));
        (await Anyone.SendAsync($"DELETE {job}")).Refused(404, "no job");
    }

    [Fact]
    public async Task The_list_is_in_the_queues_order_and_a_full_queue_says_when_to_return()
    {
        await Anna.ResultAsync(await Anna.SubmitAsync(Files.Small, "name=done"));
        foreach (string query in new[] { "name=a", "name=b" })
            await Anna.SubmitAsync(Files.Long, $"{query}&{Files.Slowly}");
        await Caller.UntilAsync(async () => await NamesAsync("status=running") == "a b of 2");
        await Anna.SubmitAsync(Files.Small, "name=low");
        await Anna.SubmitAsync(Files.Small, "name=high&priority=3");

        Reply full = await Anna.UploadAsync(Files.Small);

        full.Refused(429, "queue is full");
        Assert.Equal("5", full.Header("Retry-After"));
        Assert.Equal("a b high low done of 5", await NamesAsync(""));
        Assert.Equal("high low of 5", await NamesAsync("offset=2&limit=2"));
        Assert.Equal("done of 1", await NamesAsync("status=optimal"));

        // Another client sees how much there is, and nothing else. The contract rules out further members.
        JsonNode load = await Ben.GetAsync("/api/cluster"), silo = Assert.Single(load["silos"]!.AsArray())!;
        Assert.Equal(("ben", 2, 2), ($"{load["client"]}", (int)load["queued"]!, (int)load["running"]!));
        Assert.Equal((1, 2, 2.0), ((int)silo["threads"]!, (int)silo["jobs"]!, (double)silo["work"]!));

        async Task<string> NamesAsync(string query)
        {
            JsonNode list = await Anna.GetAsync($"/api/jobs?{query}");
            return $"{string.Join(' ', list["jobs"]!.AsArray().Select(job => job!["file"]))} of {list["total"]}";
        }
    }

    [Fact]
    public async Task A_silo_that_stops_ends_its_streams_and_waits_at_once()
    {
        await using TestSilo silo = await TestSilo.StartAsync(settings => settings.Jobs.HandoverTime = TimeSpan.Zero);
        string job = await silo.As().SubmitAsync(Files.Long, Files.Slowly);
        Task<Reply> waiting = silo.As().SendAsync($"GET {job}?wait=300");
        await using var events = silo.As().EventsAsync(job).GetAsyncEnumerator();
        while (await events.MoveNextAsync() && !((int?)events.Current.Data["iterations"] > 0))
        {
        }

        ValueTask stopping = silo.DisposeAsync();

        // Had the silo waited for them, they would have been cut off without a word when its patience ran out.
        while (events.Current.Name == "progress")
            Assert.True(await events.MoveNextAsync());
        Assert.Equal(503, (int)events.Current.Data["status"]!);
        Assert.False(await events.MoveNextAsync());
        (await waiting).Refused(503, "stopping");
        await stopping;
    }

    private sealed class Listener(List<SolveProgress> heard) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => heard.Add(value);
    }
}
