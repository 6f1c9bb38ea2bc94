using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace ComoMab.Server.Tests;

/// <summary>The real process, beside a collector of the test's own. Names stand in OTLP's messages as plain text.</summary>
public sealed class TelemetryTests
{
    private const string Trace = "0af7651916cd43dd8448eb211c80319c";

    [Theory]
    [InlineData("OTEL_SERVICE_NAME", "bandits", "/v1/metrics /v1/traces")]
    [InlineData("OTEL_TRACES_EXPORTER", "none", "/v1/metrics")]
    [InlineData("OTEL_SDK_DISABLED", "true", "")]
    public async Task Traces_and_metrics_go_where_the_variables_say(string variable, string value, string paths)
    {
        using var scratch = new Scratch();
        var received = new ConcurrentDictionary<string, string>();
        await using var collector = await CollectAsync(received);
        using var server = new Child(
            scratch.Folder,
            Child.Serve,
            ("OTEL_EXPORTER_OTLP_ENDPOINT", collector.Urls.Single()),
            (variable, value));
        using var api = await server.ListeningAsync();
        await api.StartAsync("the-run");
        (await api.SendAsync("POST /runs/the-run/decisions", """{ "key": "secret" }""", ("traceparent", $"00-{Trace}-b7ad6b7169203331-01")))
            .Ok();
        await server.SignalAsync("TERM");
        Assert.Equal(0, (await server.EndAsync()).Code);

        Assert.Equal(paths, string.Join(' ', received.Keys.Order()));
        Assert.All(received.Values, text => Assert.Contains(variable == "OTEL_SERVICE_NAME" ? value : "comomab", text));
        Assert.All(received.Values, text => Assert.DoesNotContain("secret", text));
        if (received.TryGetValue("/v1/traces", out var traces))
        {
            Assert.Contains("POST /runs/{id}/decisions", traces);
            Assert.Contains("DecideNext", traces);
            Assert.Contains(Encoding.Latin1.GetString(Convert.FromHexString(Trace)), traces, StringComparison.Ordinal);
        }

        if (received.TryGetValue("/v1/metrics", out var metrics))
        {
            Assert.All(["http.server.request.duration", "comomab.run.open_decisions", "the-run"], name => Assert.Contains(name, metrics));
        }
    }

    [Fact]
    public async Task A_collector_that_refuses_the_telemetry_is_logged_once_and_without_its_URL()
    {
        using var scratch = new Scratch();
        await using var collector = await CollectAsync([], status: 404);
        using var server = new Child(scratch.Folder, Child.Serve, ("OTEL_EXPORTER_OTLP_ENDPOINT", $"{collector.Urls.Single()}/secret"));
        using var api = await server.ListeningAsync();
        await api.StartAsync();
        await server.SignalAsync("TERM");

        var log = (await server.EndAsync()).Errors;

        Assert.Single(log.Split('\n'), line => line.Contains("Telemetry was not exported", StringComparison.Ordinal));
        Assert.DoesNotContain("secret", log);
    }

    private static async Task<WebApplication> CollectAsync(ConcurrentDictionary<string, string> received, int status = 200)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var collector = builder.Build();
        ((IApplicationBuilder)collector).Run(async context =>
        {
            using var body = new StreamReader(context.Request.Body, Encoding.Latin1);
            var text = await body.ReadToEndAsync();
            received.AddOrUpdate(context.Request.Path, text, (_, earlier) => earlier + text);
            context.Response.StatusCode = status;
        });
        await collector.StartAsync();
        return collector;
    }
}
