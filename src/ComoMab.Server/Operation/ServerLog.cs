using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace ComoMab.Server;

/// <summary>
/// What the server logs, as one JSON object a line on standard error. Of a request's own text only a sound run ID gets
/// there: never a header, a query or a body, any of which may hold a secret.
/// </summary>
internal sealed partial class ServerLog(ILoggerFactory loggers)
{
    private const string Category = "comomab";

    private static readonly TimeSpan s_slow = TimeSpan.FromSeconds(1);

    private readonly ILogger _logger = loggers.CreateLogger(Category);

    public static void Configure(ILoggingBuilder logging, LogLevel least) => logging
        .AddFilter((category, level) => category switch
        {
            Category => level >= least,

            // A failure to start comes out as a refusal, and a logger that is on costs a trace of each request.
            "Microsoft.Extensions.Hosting.Internal.Host" or "Microsoft.AspNetCore.Hosting.Diagnostics" => false,
            _ => level >= least && level >= LogLevel.Warning,
        })
        .SetMinimumLevel(least)
        .AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, "yyyy-MM-dd'T'HH:mm:ss.fff'Z'"))
        .AddConsole(console =>
        {
            console.LogToStandardErrorThreshold = LogLevel.Trace;

            // A reader of the log that falls behind must not hold up decisions.
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });

    public void Answered(HttpContext context, Route? route, int status, HttpProblem? problem, TimeSpan elapsed)
    {
        var level = status >= 500 ? LogLevel.Error
            : status >= 400 || elapsed > s_slow || route is { IsWrite: true, IsRoutine: false } ? LogLevel.Information
            : LogLevel.Debug;
        if (_logger.IsEnabled(level))
        {
            var run = context.Request.RouteValues["id"] is string id && RunId.IsValid(id) && status is not (401 or 404)
                ? id
                : null;
            var cause = status >= 500 ? problem?.Detail : problem?.Code;
            var milliseconds = Math.Round(elapsed.TotalMilliseconds, 2);
            Answered(level, route?.Name ?? Route.None, run, status, milliseconds, cause, (context.User.Identity as KeyIdentity)?.Name);
        }
    }

    [LoggerMessage(1, LogLevel.Information, "Listening on {Urls} (needs a key: {NeedsKey})")]
    public partial void Started(string urls, bool needsKey);

    [LoggerMessage(2, LogLevel.Information, "Stopped")]
    public partial void Stopped();

    [LoggerMessage(4, LogLevel.Error, "A request for {Route} met a fault")]
    public partial void Failed(string? route, Exception failure);

    [LoggerMessage(5, LogLevel.Error, "The store failed a health check: {Cause}")]
    public partial void Unhealthy(string cause);

    [LoggerMessage(6, LogLevel.Error, "A changed file of keys or certificates cannot be used: {Cause}")]
    public partial void NotReloaded(string cause);

    [LoggerMessage(7, LogLevel.Error, "Telemetry was not exported ({Cause}). Check the collector and the OTEL_EXPORTER_OTLP_ variables")]
    public partial void NotExported(string? cause);

    [LoggerMessage(EventId = 3, Message = "{Route} {Run}: {Status} in {Milliseconds} ms {Cause} {By}")]
    private partial void Answered(
        LogLevel level, string route, string? run, int status, double milliseconds, string? cause, string? by);
}
