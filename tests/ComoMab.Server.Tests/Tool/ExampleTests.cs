using System.Text.RegularExpressions;

namespace ComoMab.Server.Tests;

public sealed class ExampleTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_service_decides_learns_and_recommends()
    {
        using var service = new Child(
            _scratch.Folder, [.. Child.Built(
                "examples/LiveService", "LiveService.dll"), "--urls", "http://127.0.0.1:0"]);
        using var api = await service.ListeningAsync();

        var view = (await api.SendAsync("POST /views/v1")).Ok();
        foreach (var tile in view.Json.EnumerateArray())
        {
            (await api.SendAsync($"POST /views/v1/{tile}/loaded?ms=40")).Ok();
            (await api.SendAsync($"POST /views/v1/{tile}/clicked")).Ok();
        }

        Assert.Equal(view.Text, (await api.SendAsync("POST /views/v1")).Text);
        Assert.Equal(400, (await api.SendAsync("POST /views/v2/news/clicked")).Status);
        Assert.Equal("[2,80]", (await api.SendAsync("GET /best")).Ok().Json[0].GetProperty("value").GetRawText());
    }

    [Fact]
    public async Task The_script_finds_the_best_mirrors()
    {
        var output = await Child.OutputAsync(_scratch.Folder, "dotnet", "fsi", Example("live.fsx"));

        var fronts = output.Split("disabled:").Select(part => Regex.Matches(part, @"^  (\w+)", RegexOptions.Multiline))
            .Select(arms => string.Join(' ', arms.Select(arm => arm.Groups[1].Value)));
        Assert.Equal(["north south east", "north east"], fronts);
        Assert.Contains("Verified: true", output);
    }

    [SkippableTheory]
    [InlineData("python", "client.py")]
    [InlineData("loop", "loop.py")]
    [InlineData("tiles", null)]
    public async Task A_client_example_finds_the_best_tile_though_the_store_fails_now_and_then(string run, string? script)
    {
        await using var server = await TestServer.StartAsync("a key");
        var appends = 0;
        server.Store.BeforeAppend = id => (++appends % 50 == 0 ? FaultyStore.Failing(RefusalKind.StoreUnavailable) : null)?.Invoke(id);
        var command =
            script is not null ? [Programs.Find("python3"), Example(script)] : Child.Built("examples/RemoteRun", "RemoteRun.dll");
        using var client = new Child(_scratch.Folder, [.. command, server.Api.Url], ("COMOMAB_API_KEY", "a key"));

        Assert.Equal((0, "Best: video\n", ""), await client.EndAsync());
        var verification = await server.Runs.VerifyAsync(run).UnwrapAsync();
        Assert.Equal((true, 200, 0), (verification.Ok, verification.Rounds, verification.UnobservedRounds));
    }

    [Fact]
    public async Task The_curl_walk_leaves_a_run_that_verifies()
    {
        await using var server = await TestServer.StartAsync("a key");
        using var walk =
            new Child(_scratch.Folder, ["bash", Example("live.sh"), server.Api.Url], ("COMOMAB_API_KEY", "a key"));

        var (code, output, errors) = await walk.EndAsync();

        Assert.True(code == 0, output + errors);
        Assert.Contains("\"code\":\"conflict\"", output);
        var run = Assert.Single(await server.Runs.ListAsync().UnwrapAsync());
        var verification = await server.Runs.VerifyAsync(run.Run).UnwrapAsync();
        Assert.Equal(
            ("como-bayes", true, 22, 1), (run.Policy, verification.Ok, verification.Rounds, verification.CancelledRounds));
    }

    [Fact]
    public async Task The_manuals_requests_give_the_answers_that_it_shows()
    {
        await using var server = await TestServer.StartAsync();
        var manual = File.ReadAllText(Path.Combine(Folders.Repository, "docs/http.md"));
        var exchanges = Regex.Matches(manual, @"^\$ (curl .*(?:\n  .*)*)\n(.*)", RegexOptions.Multiline);

        Assert.NotEmpty(exchanges);
        foreach (var exchange in exchanges.Select(match => match.Groups))
        {
            var command = exchange[1].Value.Replace(ServerSettings.DefaultUrl, server.Api.Url);
            Assert.Contains(server.Api.Url, command);
            var shown = string.Join(".*", exchange[2].Value.Split('…').Select(Regex.Escape));
            Assert.Matches($"^{shown}$", await Child.OutputAsync(_scratch.Folder, "bash", "-c", command));
        }
    }

    private static string Example(string file) => Path.Combine(Folders.Repository, "examples", file);
}
