using Microsoft.Playwright;

namespace ComoMab.Server.Tests;

/// <summary>The one browser of the dashboard's tests, and a server for those that need only a run of their own.</summary>
public sealed class Site : IAsyncLifetime
{
    internal Chromium Chromium { get; } = new();

    internal TestServer Server { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Assertions.SetDefaultExpectTimeout(60_000);
        await Chromium.InitializeAsync();
        Server = await TestServer.StartAsync();
    }

    public async Task DisposeAsync()
    {
        await Chromium.DisposeAsync();
        await Server.DisposeAsync();
    }
}

[CollectionDefinition(nameof(Site))]
public sealed class SharedSite : ICollectionFixture<Site>;

/// <summary>A test with tabs of the shared browser, and a run of its own on the shared server.</summary>
public abstract class PageTest(Site site) : IAsyncLifetime
{
    private static int s_runs;

    private readonly List<Tab> _tabs = [];

    protected string Run { get; } = $"run{Interlocked.Increment(ref s_runs)}";

    private protected TestServer Server => site.Server;

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => Task.WhenAll(_tabs.Select(tab => tab.Page.CloseAsync()));

    protected async Task<Tab> NewTabAsync(int width = 1280, int height = 900)
    {
        _tabs.Add(await site.Chromium.NewTabAsync(width, height));
        return _tabs[^1];
    }

    /// <summary>Opens the run's page, or one below it.</summary>
    protected async Task<Tab> OpenAsync(string below = "", int width = 1280)
    {
        var tab = await NewTabAsync(width);
        await tab.Page.GotoAsync($"{Server.Api.Url}/#/runs/{Run}{below}");
        return tab;
    }

    private protected Task<Reply> StartAsync(string scenario) => Server.Api.StartAsync(Run, scenario);

    /// <summary>Sends JSON, or an object as JSON, to a path below the run's.</summary>
    private protected async Task<Reply> SendAsync(string method, string below, object? body = null) => (await Server.Api.SendAsync(
        $"{method} /runs/{Run}{below}", body is null or string ? (string?)body : JsonSerializer.Serialize(body))).Ok();

    /// <summary>Plays rounds in batches. Both functions get the round, and a report of null is not sent.</summary>
    protected async Task PlayAsync(
        int first, int last, Func<int, object> requestOf, Func<int, string[], object?> reportOf, int batch = 100)
    {
        foreach (var rounds in Enumerable.Range(first, last - first + 1).Chunk(batch))
        {
            var made = (await SendAsync("POST", "/decisions", rounds.Select(requestOf)))["decisions"].EnumerateArray();
            var reports = rounds.Zip(made, (round, decision) => reportOf(round, decision.GetProperty("arms").Deserialize<string[]>()!))
                .OfType<object>().ToList();
            _ = reports.Count == 0 ? null : await SendAsync("POST", "/observations", reports);
        }
    }

    protected static object Report(int round, string arm, params double[] values) =>
        new { round, rewards = new Dictionary<string, double[]> { [arm] = values } };
}
