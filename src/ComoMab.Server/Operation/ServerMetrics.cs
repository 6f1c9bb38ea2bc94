using System.Collections.Concurrent;
using System.Globalization;
using Prometheus;

namespace ComoMab.Server;

/// <summary>The server's figures for Prometheus. No label comes from a request, so their number is bounded.</summary>
internal sealed class ServerMetrics
{
    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
    private readonly ConcurrentDictionary<(string Route, int Status), (ICounter Count, IHistogram Time)> _series =
        new();
    private readonly Counter _requests;
    private readonly Histogram _durations;

    public ServerMetrics(RunService service)
    {
        var factory = Metrics.WithCustomRegistry(_registry);
        _requests = factory.CreateCounter("comomab_requests_total", "Requests answered.", "route", "status");
        _durations = factory.CreateHistogram(
            "comomab_request_duration_seconds",
            "The time from a request's headers to its reply.",
            ["route"],
            new HistogramConfiguration { Buckets = [.001, .002, .005, .01, .02, .05, .1, .2, .5, 1, 2, 5, 10] });
        var runs = factory.CreateGauge("comomab_loaded_runs", "Runs that are kept in memory.");
        var pending =
            factory.CreateGauge("comomab_pending_decisions", "Decisions of those runs that wait for rewards.");
        _registry.AddBeforeCollectCallback(() =>
        {
            var loaded = service.Desks.Loaded();
            runs.Set(loaded.Count);
            pending.Set(loaded.Sum(folded => (long)folded.Run.Ledger.PendingCount));
        });
        DotNetStats.Register(_registry);
    }

    public void Count(Route? route, int status, TimeSpan elapsed)
    {
        var (count, time) = _series.GetOrAdd((route?.Name ?? Route.None, status), static (key, self) => (
            self._requests.WithLabels(key.Route, key.Status.ToString(CultureInfo.InvariantCulture)),
            self._durations.WithLabels(key.Route)), this);
        count.Inc(Exemplar.None);
        time.Observe(elapsed.TotalSeconds, Exemplar.None);
    }

    public Task ReplyAsync(HttpContext context)
    {
        context.Response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
        return _registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
    }
}
