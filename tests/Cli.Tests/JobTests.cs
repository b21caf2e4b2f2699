namespace Coppice.Tests;

public sealed class JobTests : CommandTests
{
    [Fact]
    public async Task Jobs_are_submitted_listed_fetched_and_cancelled()
    {
        using Served silo = await Served.StartAsync(Box);
        Task<Outcome> Run(params string[] words) => Box.RunAsync([.. words, "--cluster", silo.Gateway]);

        string[] submit = ["submit", "tiny.mps", "broken.mps", "infeasible.mps", "--idempotency-key", "monday"];
        Outcome sent = await Run(submit);
        string[] ids = sent.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal((2, 2), (sent.ExitCode, ids.Length));
        Assert.Contains("broken.mps:5", sent.Errors);
        Assert.Equal(sent.Output, (await Run(submit)).Output);

        Outcome result = await Run("result", ids[0], "--wait", "--log", "--json", "--solution", "remote.csv");
        await Box.RunAsync("solve", "tiny.mps", "--solution", "local.csv");
        Assert.Equal((0, "optimal", ids[0]), (result.ExitCode, result.Strings("status")[0], result.Strings("id")[0]));
        Assert.Contains("attempt 1  presolve  (the first run)", result.Errors);
        Assert.Equal(Box.Read("local.csv"), Box.Read("remote.csv"));

        // This tolerance is out of reach, so the job runs for far longer than the test.
        string slow = (await Run("submit", Sandbox.Example, "--method", "multiscale", "--tolerance", "1e-14", "--json"))
            .Strings("id")[0];
        Outcome early = await Run("result", slow, "--json");
        Assert.Equal((1, "running"), (early.ExitCode, early.Strings("status")[0]));
        Assert.Equal(["cancelled"], (await Run("cancel", slow, "--json")).Strings("status"));

        Outcome listed = await Run("jobs", "--json");
        Assert.Equal([.. ids, slow], listed.Strings("id"));
        Assert.Equal(["optimal", "infeasible", "cancelled"], listed.Strings("status"));

        Outcome unknown = await Run("result", $"{Guid.Empty}");
        Assert.Equal(2, unknown.ExitCode);
        Assert.Contains("has no job", unknown.Errors);
    }

    [Theory]
    [InlineData("submit tiny.mps", "--cluster needs")]
    [InlineData("jobs --cluster embedded", "--cluster needs")]
    [InlineData("result seven --cluster 127.0.0.1:1", "not a job's id")]
    [InlineData("submit tiny.mps --cluster 127.0.0.1:1 --solution x.csv", "coppice result")]
    [InlineData("jobs --cluster 127.0.0.1:1 --key-file nothing", "no such file")]
    public async Task Bad_usage_is_refused_before_any_connection(string words, string cause)
    {
        Outcome outcome = await Box.RunAsync(words.Split(' '));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Errors);
    }
}
