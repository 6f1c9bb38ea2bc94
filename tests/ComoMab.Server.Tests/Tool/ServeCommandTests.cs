namespace ComoMab.Server.Tests;

/// <summary>The real process.</summary>
public sealed class ServeCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task It_heeds_no_ambient_setting_logs_no_secret_and_stops_cleanly()
    {
        const string Key = "secret-0123";
        _scratch.Write(
            "appsettings.json", """{ "Kestrel": { "Endpoints": { "Other": { "Url": "http://127.0.0.2:0" } } } }""");
        using var server = new Child(
            _scratch.Folder,
            [.. Child.Serve, "--log-requests"],
            ("COMOMAB_API_KEY", Key),
            ("ASPNETCORE_URLS", "http://127.0.0.3:0"),
            ("DOTNET_URLS", "http://127.0.0.3:0"),
            ("ASPNETCORE_PREFERHOSTINGURLS", "true"),
            ("Kestrel__Endpoints__Other__Url", "http://127.0.0.4:0"),
            ("ASPNETCORE_ENVIRONMENT", "Development"),
            ("Logging__LogLevel__Default", "Trace"));
        using var api = await server.ListeningAsync();
        api.Key = "secret-wrong";
        (await api.SendAsync($"GET /runs/{Key}?key={Key}")).IsProblem(401, "unauthorized");
        api.Key = Key;
        await api.StartAsync();
        await api.DecideNorthAsync("secret-order");
        (await api.SendAsync("POST /runs/r/decisions", $$"""{ "{{Key}}": 1 }""")).IsProblem(400, "invalid");

        await server.SignalAsync("TERM");
        var (code, output, log) = await server.EndAsync();

        Assert.Equal((0, ""), (code, output));
        Assert.DoesNotContain("secret", log);
        var entries =
            log.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line)).ToList();
        Assert.Equal(
            [200, 201, 400, 401],
            entries[1..^1].Select(entry => entry.GetProperty("State").GetProperty("Status").GetInt32()).Order());
        Assert.Equal("Stopped", entries[^1].GetProperty("Message").GetString());
        Assert.False(File.Exists(_scratch.PathOf("comomab.db-wal")));
    }

    [Fact]
    public async Task Its_answers_are_those_of_the_commands()
    {
        using var server = new Child(_scratch.Folder, Child.Serve);
        using var api = await server.ListeningAsync();
        await api.StartAsync();
        var decision = await api.DecideNorthAsync("k");
        var receipt = await api.SendAsync(
            "POST /runs/r/observations", """{ "round": 1, "rewards": { "a": [1, 5], "b": [0, 9] } }""");
        (string Command, Reply Reply)[] pairs =
        [
            ("decide r --key k --without site=south --json", decision),
            ("observe r --round 1 a=1,5 b=0,9 --json", receipt),
            ("runs --json", await api.SendAsync("GET /runs")),
            ("replay r --json", await api.SendAsync("GET /runs/r")),
            ("explain r --round 1 --why-not c,d --json", await api.SendAsync(
                "GET /runs/r/decisions/1?whyNot=c&whyNot=d")),
            ("recommend r --json", await api.SendAsync("GET /runs/r/recommendation")),
            ("export r", await api.SendAsync("GET /runs/r/events")),
        ];
        foreach (var (command, reply) in pairs)
        {
            var printed = await Child.OutputAsync(_scratch.Folder, [.. Child.Tool, .. command.Split(' ')]);
            Assert.Equal(printed.TrimEnd(), reply.Text.TrimEnd());
        }

        var closed = await Child.OutputAsync(_scratch.Folder, [.. Child.Tool, "close", "r", "--json"]);
        Assert.Equal(closed.TrimEnd(), (await api.SendAsync("POST /runs/r/close")).Text);
        using var unconfirmed = new Child(_scratch.Folder, [.. Child.Tool, "delete", "r"]);
        Assert.Equal(2, (await unconfirmed.EndAsync()).Code);
        await Child.OutputAsync(_scratch.Folder, [.. Child.Tool, "delete", "r", "--yes"]);
        (await api.SendAsync("GET /runs/r")).IsProblem(404, "notFound");
    }

    [Fact]
    public async Task A_start_that_cannot_work_is_one_message_and_exit_2()
    {
        await using var first = await TestServer.StartAsync();
        var foreign = _scratch.Write("notes.txt", "These are somebody's notes, and no store.");
        (string[] Command, string Mentions)[] cases =
        [
            ([.. Child.Tool, "serve", "--urls", first.Api.Url], "cannot listen"),
            ([.. Child.Tool, "serve", "--urls", "nonsense"], "not a URL"),
            ([.. Child.Tool, "serve", "--urls", "http://0.0.0.0:0"], "COMOMAB_API_KEY"),
            ([.. Child.Serve, "--store", foreign], "not a ComoMab store"),
        ];
        foreach (var (command, mentions) in cases)
        {
            using var refused = new Child(_scratch.Folder, command);
            var (code, output, errors) = await refused.EndAsync();

            Assert.Equal((2, ""), (code, output));
            Assert.Contains(mentions, Assert.Single(errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        }
    }

    [Fact]
    public async Task The_export_follows_what_a_server_writes_and_ends_with_its_reader()
    {
        using var server = new Child(_scratch.Folder, Child.Serve);
        using var api = await server.ListeningAsync();
        await api.StartAsync();
        var script = $"'{string.Join("' '", Child.Tool)}' export r --follow | (read -r first; touch begun; echo \"$first\"; head -n 2)";
        var followed = Child.OutputAsync(_scratch.Folder, "bash", "-o", "pipefail", "-c", script);
        await Waiting.UntilAsync(async () =>
            followed.IsCompleted
                || (File.Exists(_scratch.PathOf("begun")) && (await api.SendAsync("POST /runs/r/decisions")).Status != 200));

        Assert.Equal((await api.SendAsync("GET /runs/r/events?limit=3")).Text, await followed);
    }

    [Fact]
    public async Task A_stop_answers_the_write_that_is_under_way()
    {
        var server = await TestServer.WithRunAsync();
        using var api = new ApiClient(server.Api.Url);
        using var released = new ManualResetEventSlim();
        var arrived = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        server.Store.BeforeAppend = _ =>
        {
            arrived.SetResult();
            released.Wait();
        };

        var writing = api.SendAsync("POST /runs/r/decisions");
        await arrived.Task;
        var stopping = server.DisposeAsync();
        released.Set();

        Assert.Equal(2, (await writing).Ok()["round"].GetInt32());
        await stopping;
    }
}
