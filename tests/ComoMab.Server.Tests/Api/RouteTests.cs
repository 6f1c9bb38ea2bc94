namespace ComoMab.Server.Tests;

public sealed class RouteTests : IAsyncLifetime
{
    private TestServer _server = null!;

    private ApiClient Api => _server.Api;

    public async Task InitializeAsync() => _server = await TestServer.WithRunAsync();

    public async Task DisposeAsync() => await _server.DisposeAsync();

    [Fact]
    public async Task A_start_is_created_once_and_found_again()
    {
        var (first, again) = (await Api.StartAsync("new"), await Api.StartAsync("new"));

        Assert.Equal((201, "/runs/new"), (first.Status, first.Headers["Location"]));
        Assert.Equal((200, first.Text), (again.Status, again.Text));
        (await StartWithAsync("new", "\"seed\": 2")).IsProblem(409, "conflict", "another seed");
        Assert.Equal(2, (await Api.SendAsync("GET /runs"))["runs"].GetArrayLength());
    }

    [Theory]
    [InlineData("\"seed\": 18446744073709551615", "seed", "18446744073709551615")]
    [InlineData("\"seed\": \"9007199254740993\"", "seed", "9007199254740993")]
    [InlineData("\"policy\": \"como-ucb\"", "policy", "como-ucb")]
    [InlineData("\"policy\": { \"name\": \"como-kl\", \"halfLife\": 50 }", "policy", "como-kl")]
    public async Task A_start_takes_its_seed_and_policy_in_either_form(string setting, string key, string expected) =>
        Assert.Equal(expected, (await StartWithAsync("new", setting)).Ok()[key].GetString());

    [Theory]
    [InlineData("\"seed\": -1", "seed")]
    [InlineData("\"seed\": 1.5", "seed")]
    [InlineData("\"seed\": \"18446744073709551616\"", "seed")]
    [InlineData("\"policy\": \"best\"", "\"best\"")]
    [InlineData("\"polcy\": \"como-ts\"", "\"policy\"")]
    public async Task A_bad_start_is_refused_by_name(string setting, string mentions) =>
        (await StartWithAsync("new", setting)).IsProblem(400, "invalid", mentions);

    [Fact]
    public async Task Runs_without_a_seed_get_different_ones() => Assert.NotEqual(
        (await StartWithAsync("one", "\"seed\": null"))["seed"].GetString(),
        (await StartWithAsync("two", "\"seed\": null"))["seed"].GetString());

    [Theory]
    [InlineData("\"arms\": FILE")]
    [InlineData("\"history\": { \"file\": FILE }")]
    [InlineData("\"environment\": { \"kind\": \"trace\", \"file\": FILE }")]
    public async Task An_inline_scenario_can_name_no_file(string part)
    {
        using var scratch = new Scratch();
        var file = JsonSerializer.Serialize(scratch.Write("data.csv", "name,arm,x\na,a,1\n"));
        var scenario = $$"""
            { "objectives": [{ "name": "x" }], "actions": { "kind": "choose" }, {{part.Replace("FILE", file)}} }
            """;

        (await Api.SendAsync("POST /runs", ApiClient.StartOf("new", scenario)))
            .IsProblem(400, "invalid", "cannot name a file");
        (await Api.SendAsync("POST /runs", ApiClient.StartOf("new", file))).IsProblem(400, "invalid", "no file");
    }

    [Theory]
    [InlineData("GET /runs/nobody", null, 404, "notFound", "\"nobody\"")]
    [InlineData("GET /runs/no%20id/events", null, 404, "notFound", "\"no id\"")]
    [InlineData("GET /runs/nobody/overview", null, 404, "notFound", "\"nobody\"")]
    [InlineData("POST /runs/nobody/decisions", null, 404, "notFound", "\"nobody\"")]
    [InlineData("POST /runs/body/observations", """{ "round": 1, "rewards": {} }""", 404, "notFound", "run \"body\"")]
    [InlineData("GET /runs/r/decisions/2", null, 404, "notFound", "round 2")]
    [InlineData("DELETE /runs/r/decisions/0", null, 404, "notFound", "round 0")]
    [InlineData("GET /runs/r/decisions/first", null, 400, "invalid", "\"first\"")]
    [InlineData("GET /runs/r/decisions/1?whyNot=z", null, 400, "invalid", "\"z\"")]
    [InlineData("GET /runs/r/events?form=1", null, 400, "invalid", "\"from\"")]
    [InlineData("GET /runs/r/events?from=-1", null, 400, "invalid", "from")]
    [InlineData("GET /runs/r/events?limit=1000001", null, 400, "tooLarge", "1,000,000")]
    [InlineData("GET /runs/r/recommendation?device=phone", null, 400, "invalid", "context.NAME")]
    [InlineData("GET /runs/r/recommendation?context.a=1&context.A=2", null, 400, "invalid", "twice")]
    [InlineData("GET /runs/r/evaluation?target=best", null, 400, "invalid", "\"best\"")]
    [InlineData("GET /runs/r/evaluation?seed=-1", null, 400, "invalid", "seed")]
    [InlineData("GET /nothing", null, 404, "noRoute", "/nothing")]
    [InlineData("PUT /runs/r", null, 405, "methodNotAllowed", "GET")]
    [InlineData("DELETE /runs/r", null, 409, "conflict", "Close it first")]
    [InlineData("DELETE /runs/nobody", null, 404, "notFound", "\"nobody\"")]
    [InlineData("PATCH /runs/r", """{ "arms": ["z"] }""", 400, "invalid", "\"arms\"")]
    [InlineData("POST /runs/r/decisions", """{ "only": [] }""", 400, "invalid", "only")]
    [InlineData("POST /runs/r/decisions", """{ "context": { "device": {} } }""", 400, "invalid", "context.device")]
    [InlineData("POST /runs/r/decisions", """[{}, { "with": "z" }]""", 400, "invalid", "\"z\"")]
    [InlineData("POST /runs/r/decisions", "[]", 400, "invalid", "")]
    [InlineData("DELETE /runs/r/decisions/1", null, 409, "conflict", "carried out")]
    [InlineData("POST /runs/r/decisions", """{ "without": ["a", "b", "c"] }""", 400, "invalid", "without")]
    [InlineData("POST /runs/r/decisions", """{ "without": ["z"] }""", 400, "invalid", "\"z\"")]
    [InlineData("POST /runs/r/decisions", """{ "key": "k" }""", 409, "conflict", "\"k\"")]
    [InlineData("POST /runs/r/decisions", """{ "keys": "k" }""", 400, "invalid", "\"keys\"")]
    [InlineData("POST /runs/r/decisions", """{ "key": """, 400, "invalid", "ends too soon")]
    [InlineData(
        "POST /runs/r/observations", """{ "round": 2, "rewards": { "b": [1, 5] } }""", 400, "invalid", "round 2")]
    [InlineData("POST /runs/r/observations", """{ "key": "z", "rewards": { "b": [1, 5] } }""", 400, "invalid", "\"z\"")]
    [InlineData("POST /runs/r/observations", """{ "round": 1, "rewards": { "z": [1, 5] } }""", 400, "invalid", "\"z\"")]
    [InlineData("POST /runs/r/observations", """{ "round": 1, "rewards": { "c": [1, 5] } }""", 400, "invalid", "\"c\"")]
    [InlineData(
        "POST /runs/r/observations", """{ "round": 1, "rewards": { "b": [1] } }""", 400, "invalid", "2 objectives")]
    [InlineData(
        "POST /runs/r/observations", """{ "round": 1, "rewards": { "b": [1, 201] } }""", 400, "invalid", "latency")]
    [InlineData(
        "POST /runs/r/observations", """{ "round": 1, "rewards": { "b": [1, 1e999] } }""", 400, "invalid", "finite")]
    [InlineData(
        "POST /runs/r/observations", """{ "round": 1, "rewards": { "a": [0, 50] } }""", 409, "conflict", "\"a\"")]
    [InlineData(
        "POST /runs/r/observations",
        """[{ "round": 1, "rewards": { "b": [1, 5] } }, { "round": 9, "rewards": {} }]""",
        400,
        "invalid",
        "body[1]")]
    [InlineData("POST /runs/r/observations", "[]", 400, "invalid", "no report")]
    [InlineData("POST /runs/r/arms", """{ "disable": ["site=north", "c"] }""", 400, "invalid", "No action")]
    [InlineData("PUT /runs/r/preference", """{ "weights": { "speed": 1 } }""", 400, "invalid", "speed")]
    [InlineData("PUT /runs/r/preference", "", 400, "invalid", "empty")]
    public async Task A_refusal_names_its_cause_and_appends_nothing(
        string request, string? body, int status, string code, string mentions)
    {
        var head = await Api.HeadAsync();

        (await Api.SendAsync(request, body)).IsProblem(status, code, mentions);

        Assert.Equal(head, await Api.HeadAsync());
    }

    [Theory]
    [InlineData("POST /runs/r/decisions", """{ "key": "again", "without": "a,b" }""", "ActionSelected")]
    [InlineData("POST /runs/r/observations", """[{ "key": "k", "rewards": { "b": [null, 5] } }]""", "ArmsObserved")]
    [InlineData("DELETE /runs/r/decisions/2", null, "DecisionCancelled")]
    [InlineData(
        "POST /runs/r/arms", """{ "add": [{ "name": "e", "site": "east" }], "disable": ["d"] }""", "ArmsChanged")]
    [InlineData("PUT /runs/r/preference", """{ "armAtMost": { "latency": 100 } }""", "PreferenceChanged")]
    public async Task A_write_gets_the_receipt_of_its_event_and_a_repeat_the_same(
        string request, string? body, string type)
    {
        (await Api.SendAsync("POST /runs/r/decisions")).Ok();

        var (first, again) = ((await Api.SendAsync(request, body)).Ok(), await Api.SendAsync(request, body));

        var stored = await Api.SendAsync($"GET /runs/r/events?from={first["position"]}");
        Assert.Equal(first.Text, again.Text);
        Assert.Single(stored.Lines);
        Assert.Equal((type, first["hash"].GetString()), (stored["type"].GetString(), stored["hash"].GetString()));
    }

    [Fact]
    public async Task With_an_idempotency_key_a_repeat_after_other_writes_changes_nothing()
    {
        (string Request, string First, string Later)[] writes =
        [
            ("POST /runs/r/decisions", "[{}, {}]", "{}"),
            ("POST /runs/r/arms", """{ "disable": "d" }""", """{ "enable": "d" }"""),
            ("PUT /runs/r/preference", """{ "weights": { "success": 1 } }""", "{}"),
            ("PATCH /runs/r", """{ "policy": "como-kl" }""", """{ "policy": "como-ts" }"""),
            ("POST /runs/r/observations", Correction(60), Correction(70)),
        ];
        foreach (var (request, first, later) in writes)
        {
            var answer = (await Api.SendAsync(request, first, ("Idempotency-Key", request))).Ok();
            (await Api.SendAsync(request, later)).Ok();
            var head = await Api.HeadAsync();
            Assert.Equal(answer.Text, (await Api.SendAsync(request, first, ("Idempotency-Key", request))).Text);
            Assert.Equal(head, await Api.HeadAsync());
        }

        static string Correction(int latency) => $$"""{ "round": 1, "correct": true, "rewards": { "a": [null, {{latency}}] } }""";
    }

    [Fact]
    public async Task A_key_in_the_body_and_another_in_the_header_are_refused()
    {
        const string Body = """{ "key": "one" }""";
        (await Api.SendAsync("POST /runs/r/decisions", Body, ("Idempotency-Key", "two"))).IsProblem(400, "invalid", "Idempotency-Key");
        Assert.Equal(2, (await Api.SendAsync("POST /runs/r/decisions", Body, ("Idempotency-Key", "one"))).Ok()["round"].GetInt32());
    }

    [Theory]
    [InlineData("PUT /runs/r/preference", """{ "weights": { "success": 1 } }""", "PATCH /runs/r", """{ "policy": "como-kl" }""")]
    [InlineData("PATCH /runs/r", """{ "policy": "como-kl" }""", "PUT /runs/r/preference", """{ "weights": { "success": 1 } }""")]
    public async Task A_change_from_an_earlier_set_up_is_refused(string first, string firstBody, string second, string secondBody)
    {
        var seen = ("If-Match", (await Api.SendAsync("GET /runs/r")).Headers["ETag"]);
        (await Api.SendAsync("POST /runs/r/decisions")).Ok();
        var done = (await Api.SendAsync(first, firstBody, seen, ("Idempotency-Key", "mine"))).Ok();

        var late = await Api.SendAsync(second, secondBody, seen);
        late.IsProblem(412, "conflict");
        Assert.Equal("setupChanged", late["cause"].GetString());
        (await Api.SendAsync(second, secondBody, ("If-Match", "\"another\""))).IsProblem(412, "conflict");
        Assert.Equal(done["hash"].GetString(), await Api.HeadAsync());

        (await Api.SendAsync(second, secondBody, ("If-Match", (await Api.SendAsync("GET /runs/r/overview")).Headers["ETag"]))).Ok();
        Assert.Equal(done.Text, (await Api.SendAsync(first, firstBody, seen, ("Idempotency-Key", "mine"))).Text);
    }

    [Fact]
    public async Task A_batch_can_skip_the_reports_that_are_refused_or_cannot_be_read()
    {
        var reply = await Api.SendAsync(
            "POST /runs/r/observations?skipBad=true",
            """[7, { "round": 9, "rewards": {} }, { "round": 1, "rewards": { "b": [1, 5] } }, { "round": 1, "rewards": { "b": "x" } }]""");

        Assert.Equal([0, 1, 3], reply.Ok()["skipped"].EnumerateArray().Select(skipped => skipped.GetProperty("index").GetInt32()));
        Assert.Equal(0, (await Api.SendAsync("GET /runs/r"))["pending"].GetInt32());
    }

    [Fact]
    public async Task A_run_made_again_under_a_deleted_ID_shows_nothing_of_the_old_one()
    {
        (await Api.SendAsync("POST /runs/r/observations", """{ "round": 1, "rewards": { "b": [1, 50] } }""")).Ok();
        (await Api.SendAsync("GET /runs/r/overview")).Ok();
        (await Api.SendAsync("POST /runs/r/close")).Ok();
        (await Api.SendAsync("DELETE /runs/r")).Ok();
        (await Api.SendAsync("GET /runs/r/overview")).IsProblem(404, "notFound");

        Assert.Equal(201, (await Api.StartAsync()).Status);
        (await Api.SendAsync("POST /runs/r/decisions", "[{}, {}, {}, {}, {}, {}]")).Ok();
        var rewards = (await Api.SendAsync("GET /runs/r/overview")).Ok()["rewards"].EnumerateArray();
        Assert.All(rewards, point => Assert.Equal("[null,null]", point.GetProperty("overall").GetRawText()));
    }

    [Fact]
    public async Task An_added_arms_value_in_an_objective_gets_a_note() => Assert.Contains(
        "\"e\"",
        (await Api.SendAsync("POST /runs/r/arms", """{ "add": [{ "name": "e", "success": 1, "latency": 5 }] }"""))["notes"][0].GetString());

    [Fact]
    public async Task Events_come_in_pages_that_add_up_to_the_export()
    {
        await _server.SimulateAsync("long", rounds: 6_000);
        using var exported = new MemoryStream();
        await _server.Runs.ExportAsync("long", exported).UnwrapAsync();

        var first = await Api.SendAsync("GET /runs/long/events?from=&limit=");
        var second = await Api.SendAsync("GET /runs/long/events?from=10000&limit=7");
        var rest = await Api.SendAsync("GET /runs/long/events?from=10007");

        Assert.Equal((10_000, 7), (first.Lines.Length, second.Lines.Length));
        Assert.Equal(System.Text.Encoding.UTF8.GetString(exported.ToArray()), first.Text + second.Text + rest.Text);
        Assert.Empty((await Api.SendAsync("GET /runs/long/events?from=9223372036854775807")).Ok().Text);
        (await Api.SendAsync("POST /runs/long/decisions")).IsProblem(409, "conflict", "simulation");
    }

    [Fact]
    public async Task A_body_is_JSON_whatever_its_content_type()
    {
        using var form = new StringContent("""{ "key": "a&b=ü" }""", null, "application/x-www-form-urlencoded");
        using var latin = new ByteArrayContent([.. "{ \"key\": \""u8, 0xFC, .. "\" }"u8]);

        Assert.Equal("a&b=ü", (await Api.SendContentAsync("POST /runs/r/decisions", form)).Ok()["key"].GetString());
        (await Api.SendContentAsync("POST /runs/r/decisions", latin)).IsProblem(400, "invalid", "UTF-8");
    }

    private Task<Reply> StartWithAsync(string id, string setting) =>
        Api.SendAsync("POST /runs", $$"""{ "id": "{{id}}", {{setting}}, "scenario": {{ApiClient.Mirrors}} }""");

    [Theory]
    [InlineData("[{}]")]
    [InlineData("[{}, {}, {}]")]
    public async Task A_list_of_another_length_under_a_used_key_is_refused(string other)
    {
        await using var server = await TestServer.WithRunAsync();
        var first = (await DecideAsync("[{}, {}]")).Ok();

        (await DecideAsync(other)).IsProblem(409, "conflict", "another length");

        Assert.Equal(first.Text, (await DecideAsync("[{}, {}]")).Text);
        Assert.Equal(3, (await server.Api.SendAsync("GET /runs/r")).Ok()["rounds"].GetInt32());

        Task<Reply> DecideAsync(string list) => server.Api.SendAsync("POST /runs/r/decisions", list, ("Idempotency-Key", "page"));
    }

    [Fact]
    public async Task An_open_run_in_a_store_that_takes_no_more_is_deleted_by_force()
    {
        await using var server = await TestServer.WithRunAsync();
        server.Store.BeforeAppend = FaultyStore.Failing(RefusalKind.StoreUnavailable);

        (await server.Api.SendAsync("POST /runs/r/close")).IsProblem(503, "storeUnavailable");
        (await server.Api.SendAsync("DELETE /runs/r")).IsProblem(409, "conflict", "force");
        (await server.Api.SendAsync("DELETE /runs/r?force=true")).Ok();

        Assert.Equal(404, (await server.Api.SendAsync("GET /runs/r")).Status);
    }
}
