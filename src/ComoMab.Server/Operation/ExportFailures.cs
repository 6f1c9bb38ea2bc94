using System.Diagnostics;
using System.Diagnostics.Tracing;
using Microsoft.Extensions.Hosting;

namespace ComoMab.Server;

/// <summary>
/// Logs that telemetry does not reach its collector, which the exporter tells only its own event source. The event's payload stays out,
/// since it has the collector's URL, and that may hold a secret.
/// </summary>
internal sealed class ExportFailures(ServerLog log) : EventListener, IHostedService
{
    private static readonly TimeSpan s_quiet = TimeSpan.FromMinutes(1);

    private long _loggedAt;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == "OpenTelemetry-Exporter-OpenTelemetryProtocol")
        {
            EnableEvents(eventSource, EventLevel.Error);
        }
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        if (_loggedAt == 0 || Stopwatch.GetElapsedTime(_loggedAt) > s_quiet)
        {
            _loggedAt = Stopwatch.GetTimestamp();
            log.NotExported(eventData.EventName);
        }
    }
}
