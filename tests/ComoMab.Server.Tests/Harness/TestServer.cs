using Microsoft.Extensions.Logging;

namespace ComoMab.Server.Tests;

/// <summary>A server in this process, on a free port of loopback and a store in memory.</summary>
internal sealed class TestServer(RunService runs, FaultyStore store, WebServer server) : IAsyncDisposable
{
    public RunService Runs => runs;

    public FaultyStore Store => store;

    public ApiClient Api { get; } = new(server.Urls[0]);

    public static Task<TestServer> StartAsync(string? key = null) => StartAsync(new ServerSettings { ApiKey = key });

    public static async Task<TestServer> StartAsync(ServerSettings settings, FaultyStore? shared = null)
    {
        var store = shared ?? new FaultyStore();
        var runs = new RunService(store);
        settings =
            settings with { Urls = $"{(settings.CertificateFile is null ? "http" : "https")}://127.0.0.1:0", LogLevel = LogLevel.None };
        var started = new TestServer(runs, store, await WebServer.StartAsync(runs, settings, default));
        started.Api.Key = settings.ApiKey;
        return started;
    }

    /// <summary>With the run "r", whose round 1 has the key "k" and the arms a and b, of which a is reported.</summary>
    public static async Task<TestServer> WithRunAsync(string? key = null)
    {
        var started = await StartAsync(key);
        await started.Api.StartAsync();
        await started.Api.DecideNorthAsync("k");
        (await started.Api.SendAsync("POST /runs/r/observations", """{ "round": 1, "rewards": { "a": [1, 50] } }"""))
            .Ok();
        return started;
    }

    public async Task SimulateAsync(string id, long rounds)
    {
        var scenario = ScenarioFile.Read(Path.Combine(Folders.Repository, "examples/scenarios/wireless.json")).Unwrap();
        await runs.SimulateAsync(scenario, new Simulation { Id = id, Rounds = rounds }).UnwrapAsync();
    }

    public async ValueTask DisposeAsync()
    {
        Api.Dispose();
        await server.DisposeAsync();
        await runs.DisposeAsync();
    }
}
