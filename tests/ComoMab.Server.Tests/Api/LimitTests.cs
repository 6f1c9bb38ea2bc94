namespace ComoMab.Server.Tests;

public sealed class LimitTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_body_is_taken_up_to_its_limit_and_no_further(bool isChunked)
    {
        await using var server = await TestServer.WithRunAsync();
        (string, string)[] headers = isChunked ? [("Transfer-Encoding", "chunked")] : [];

        (await server.Api.SendAsync("POST /runs/r/decisions", "{}".PadRight(ServerLimits.BodyBytes), headers)).Ok();
        foreach (var length in new[] { ServerLimits.BodyBytes + 1, 3 * ServerLimits.BodyBytes })
        {
            (await server.Api.SendAsync("POST /runs/r/decisions", "{}".PadRight(length), headers))
                .IsProblem(413, "tooLarge");
        }
    }

    [Theory]
    [InlineData("POST /runs/r/decisions", """{ "without": [LIST] }""", "\"a\"", ServerLimits.Arms)]
    [InlineData("POST /runs/r/decisions", """{ "without": "LIST" }""", "a", ServerLimits.Arms)]
    [InlineData("POST /runs/r/arms", """{ "disable": [LIST] }""", "\"site=south\"", ServerLimits.ArmPatterns)]
    [InlineData(
        "POST /runs/r/observations", "[LIST]", """{ "round": 1, "rewards": { "b": [1, 5] } }""", ServerLimits.Reports)]
    public async Task A_list_is_taken_up_to_its_limit_and_no_further(
        string request, string body, string item, int limit)
    {
        await using var server = await TestServer.WithRunAsync();

        (await SendAsync(limit + 1)).IsProblem(400, "tooLarge", "limit");
        (await SendAsync(limit)).Ok();

        Task<Reply> SendAsync(int count) =>
            server.Api.SendAsync(request, body.Replace("LIST", string.Join(',', Enumerable.Repeat(item, count))));
    }

    [Fact]
    public async Task A_long_query_is_answered_up_to_its_limit_and_then_refused_as_a_problem()
    {
        await using var server = await TestServer.WithRunAsync();
        (await AskAsync(9_000)).Ok();
        (await AskAsync(ServerLimits.TargetLength)).IsProblem(414, "tooLarge", "30,000");

        Task<Reply> AskAsync(int length) =>
            server.Api.SendAsync("GET /runs/r/decisions/1?whyNot=c,d" + string.Concat(Enumerable.Repeat("&whyNot=", length / 8)));
    }

    [Fact]
    public async Task Too_many_arms_are_refused_whether_listed_or_made()
    {
        await using var server = await TestServer.WithRunAsync();
        var arms = JsonSerializer.Serialize(Enumerable.Range(0, ServerLimits.Arms + 1));
        var lambda = JsonSerializer.Serialize(Enumerable.Repeat(Enumerable.Repeat(1, 250), 201));
        var fading = $$"""{ "kind": "fading", "lambda": {{lambda}}, "snr": 1, "rates": [1, 2] }""";
        const string Rest = """ "objectives": [{ "name": "x" }, { "name": "y" }], "actions": { "kind": "choose" } """;

        Reply[] replies =
        [
            await server.Api.SendAsync("POST /runs/r/arms", $$"""{ "add": {{arms}} }"""),
            await server.Api.SendAsync(
                "POST /runs", ApiClient.StartOf("listed", $$"""{ "arms": {{arms}}, {{Rest}} }""")),
            await server.Api.SendAsync("POST /runs", ApiClient.StartOf(
                "made", $$"""{ "environment": {{fading}}, {{Rest}} }""")),
        ];

        Assert.All(replies, reply => reply.IsProblem(400, "tooLarge", "100,000"));
    }

    [Fact]
    public async Task Many_limits_on_many_arms_are_refused_at_the_start_and_later()
    {
        await using var server = await TestServer.StartAsync();
        var limits = JsonSerializer.Serialize(Enumerable.Range(1, 5_000).Select(max => new { sum = "cost", max }));

        (await server.Api.SendAsync("POST /runs", ApiClient.StartOf("r", ScenarioOf(201))))
            .IsProblem(400, "tooLarge", "1,000,000");
        await server.Api.StartAsync("r", ScenarioOf(1));
        (await server.Api.SendAsync("POST /runs/r/arms", $$"""{ "add": {{ArmsOf(4_001)}} }"""))
            .IsProblem(400, "tooLarge", "20,000,000");

        static string ArmsOf(int count) =>
            JsonSerializer.Serialize(Enumerable.Range(0, count).Select(name => new { name, cost = 1 }));

        string ScenarioOf(int arms) => $$"""
            { "objectives": [{ "name": "x" }], "arms": {{ArmsOf(arms)}},
              "actions": { "kind": "choose", "limits": {{limits}} } }
            """;
    }

    [Fact]
    public async Task Readings_that_hang_on_one_run_stall_no_other_and_their_queue_is_bounded()
    {
        await using var server = await TestServer.WithRunAsync();
        await server.Api.StartAsync("other");
        using var released = new ManualResetEventSlim();
        server.Store.BeforeRead = run => released.Wait(run == "r" ? TimeSpan.FromMinutes(2) : TimeSpan.Zero);

        // One has the run's turn, the next wait for it, and the last finds no room.
        var hanging = Enumerable.Range(0, ConcurrencyLimits.MostWaiting + 2)
            .Select(_ => server.Api.SendAsync("GET /runs/r/decisions/1")).ToList();
        var refused = await await Task.WhenAny(hanging);
        (await server.Api.SendAsync("POST /runs/other/decisions")).Ok();
        (await server.Api.SendAsync("GET /runs/other/decisions/1")).Ok();
        (await server.Api.SendAsync("GET /healthz")).Ok();
        await server.Api.StartAsync("third");
        var answered = hanging.Count(reading => reading.IsCompleted);
        released.Set();

        refused.IsProblem(429, "busy");
        Assert.Equal(("1", 1), (refused.Headers["Retry-After"], answered));
        Assert.Equal(ConcurrencyLimits.MostWaiting + 1, (await Task.WhenAll(hanging)).Count(reply => reply.Status == 200));
    }
}
