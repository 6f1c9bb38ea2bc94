using System.Collections.Concurrent;
using System.Globalization;
using Prometheus;

namespace ComoMab.Server;

/// <summary>
/// The server's figures for Prometheus. Labels are routes, statuses and a bounded number of runs. OpenTelemetry's exporter for
/// Prometheus cannot serve: it is a beta, and gives one page for all, where a key may see only its own runs.
/// </summary>
internal sealed class ServerMetrics
{
    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
    private readonly ConcurrentDictionary<(string Route, int Status), (ICounter Count, IHistogram Time)> _series =
        new();
    private readonly RunService _service;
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
        _service = service;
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

    public async Task<IResult> ReplyAsync(HttpContext context)
    {
        context.Response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
        if (context.Caller().Prefix.Length == 0)
        {
            await _registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
        }

        await RunMetrics.RefreshAsync(_service.Writers, context.Caller().Prefix);
        await OfRuns(context.Caller()).CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
        return TypedResults.Empty;
    }

    /// <summary>The figures of the loaded runs that a key may reach. The others would tell it of runs that it may not.</summary>
    private CollectorRegistry OfRuns(AccessKey key)
    {
        var registry = Metrics.NewCustomRegistry();
        var factory = Metrics.WithCustomRegistry(registry);
        var loaded = _service.Writers.Loaded().Where(folded => key.Reaches(folded.Id)).ToList();
        factory.CreateGauge("comomab_loaded_runs", "Runs that are kept in memory.").Set(loaded.Count);
        factory.CreateGauge("comomab_pending_decisions", "Decisions of those runs that wait for rewards.")
            .Set(loaded.Sum(folded => (long)folded.Run.Pending));
        var shown = RunMetrics.Shown(_service.Writers, key.Prefix);
        foreach (var metric in RunMetrics.All)
        {
            var name = metric.Name.Replace('.', '_');
            foreach (var (run, objective, value) in shown.SelectMany(folded => metric.Read(folded.Run)))
            {
                string[] values = objective is null ? [run] : [run, objective], labels = objective is null ? ["run"] : ["run", "objective"];
                if (metric.IsCount)
                {
                    factory.CreateCounter(name + "_total", metric.Description, labels).WithLabels(values).IncTo(value);
                }
                else
                {
                    factory.CreateGauge(name, metric.Description, labels).WithLabels(values).Set(value);
                }
            }
        }

        return registry;
    }
}
