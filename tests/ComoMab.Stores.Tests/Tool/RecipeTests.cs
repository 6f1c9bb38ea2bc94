using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace ComoMab.Stores.Tests;

/// <summary>The shipped files for nginx and for compose, as those programs read them.</summary>
public sealed class RecipeTests
{
    [SkippableFact]
    public async Task Under_a_prefix_each_run_stays_on_one_server()
    {
        await using WebApplication first = await EchoAsync("first"), second = await EchoAsync("second");
        using var proxy = await Daemon.NginxAsync(UrlOf(first), UrlOf(second), shipped => shipped
            .Replace("location / ", "location /bandits/ ").Replace("http://comomab;", "http://comomab/;")
            .Replace("X-Forwarded-Prefix \"\"", "X-Forwarded-Prefix /bandits"));
        using var http = ClientOf(proxy);
        var servers = new HashSet<string>();

        foreach (var run in Enumerable.Range(0, 40))
        {
            var server = (await http.GetStringAsync($"/bandits/runs/r{run}")).Split(' ')[0];
            Assert.Equal($"{server} /runs/r{run}/arms /bandits", await http.GetStringAsync($"/bandits/runs/r{run}/arms"));
            servers.Add(server);
        }

        Assert.Equal(2, servers.Count);
    }

    [SkippableFact]
    public async Task A_request_that_outlasts_nginx_s_usual_patience_is_answered_by_its_run_s_server()
    {
        await using WebApplication first = await EchoAsync("first"), second = await EchoAsync("second");

        // A tenth of a second stands in for the minute that nginx waits unless it is told otherwise.
        using var proxy = await Daemon.NginxAsync(UrlOf(first), UrlOf(second), shipped => $"proxy_read_timeout 100ms;\n{shipped}");
        using var http = ClientOf(proxy);
        var before = await http.GetStringAsync("/runs/r");

        Assert.Equal(before, await http.GetStringAsync("/runs/r?slow"));
        Assert.Equal(before, await http.GetStringAsync("/runs/r"));
    }

    [SkippableFact]
    public async Task Compose_publishes_only_ComoMab_and_keeps_its_databases_to_it()
    {
        var file = Path.Combine(Folders.Repository, "docker-compose.yml");
        var start = new ProcessStartInfo(Programs.Find("docker-compose"), ["--file", file, "--profile", "*", "config", "--format=json"])
        {
            RedirectStandardOutput = true,
        };
        using var compose = Process.Start(start)!;
        var config = JsonNode.Parse(await compose.StandardOutput.ReadToEndAsync())!;
        var services = config["services"]!.AsObject();

        Assert.Equal(["comomab", "comomab-postgres", "proxy"], Names(service => service["ports"] is not null));
        Assert.All(
            services.SelectMany(service => service.Value!["ports"]?.AsArray() ?? []),
            port => Assert.Equal(("127.0.0.1", 8080), ((string?)port!["host_ip"], (int)port["target"]!)));
        Assert.Equal(["comomab", "eventstoredb"], Names(service => IsOn(service, "kurrentdb")));
        Assert.Equal(["comomab-1", "comomab-2", "comomab-postgres", "postgres"], Names(service => IsOn(service, "postgres")));
        Assert.Equal(["eventstoredb", "postgres"], Names(service => !IsOn(service, "default")));
        Assert.DoesNotContain("ATOM_PUB", config.ToJsonString());

        IEnumerable<string> Names(Func<JsonNode, bool> holds) =>
            services.Where(service => holds(service.Value!)).Select(service => service.Key).Order(StringComparer.Ordinal);

        static bool IsOn(JsonNode service, string network) => service["networks"]!.AsObject().ContainsKey(network);
    }

    private static Uri UrlOf(WebApplication server) => new(server.Urls.Single());

    private static HttpClient ClientOf(Daemon proxy) =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"http://127.0.0.1:{proxy.Port}") };

    /// <summary>A server that answers with its name, the path and the prefix that it was told.</summary>
    private static async Task<WebApplication> EchoAsync(string name)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var server = builder.Build();
        ((IApplicationBuilder)server).Run(async context =>
        {
            await Task.Delay(context.Request.Query.ContainsKey("slow") ? 1_000 : 0);
            await context.Response.WriteAsync($"{name} {context.Request.Path} {context.Request.Headers["X-Forwarded-Prefix"]}");
        });
        await server.StartAsync();
        return server;
    }
}
