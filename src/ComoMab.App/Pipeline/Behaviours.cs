using System.Diagnostics;
using System.Diagnostics.Metrics;
using MediatR;
using Microsoft.Extensions.Logging;

namespace ComoMab.App;

/// <summary>The one place where a refusal that was thrown becomes a result.</summary>
internal sealed class RefusalBehaviour<TRequest, TResponse> : IPipelineBehavior<TRequest, TResponse>
    where TRequest : IRefusable<TResponse>
{
    public async Task<TResponse> Handle(TRequest request, RequestHandlerDelegate<TResponse> next, CancellationToken cancellationToken)
    {
        try
        {
            return await next(cancellationToken).ConfigureAwait(false);
        }
        catch (RefusalException refused)
        {
            return request.Refused(refused.Refusal);
        }
    }
}

/// <summary>Traces, times and logs each request. With no listener and no logger it only passes the request on.</summary>
internal sealed class TelemetryBehaviour<TRequest, TResponse>(ILogger logger) : IPipelineBehavior<TRequest, TResponse>
    where TRequest : notnull
{
    public Task<TResponse> Handle(TRequest request, RequestHandlerDelegate<TResponse> next, CancellationToken cancellationToken) =>
        Telemetry.Source.HasListeners() || Telemetry.Duration.Enabled || logger.IsEnabled(LogLevel.Debug)
            ? WatchAsync(request, next, cancellationToken)
            : next(cancellationToken);

    private async Task<TResponse> WatchAsync(TRequest request, RequestHandlerDelegate<TResponse> next, CancellationToken cancellation)
    {
        var operation = typeof(TRequest).Name;
        var began = Stopwatch.GetTimestamp();
        var outcome = "Failed";
        var run = request is IRunRequest { Run: { } id } && RunId.IsValid(id) ? id : null;
        using var activity = Telemetry.Source.StartActivity(operation)?.SetTag("comomab.run", run);
        try
        {
            var response = await next(cancellation).ConfigureAwait(false);
            outcome = "Ok";
            return response;
        }
        catch (RefusalException refused)
        {
            outcome = refused.Refusal.Kind.ToString();
            activity?.SetTag("comomab.refusal", refused.Refusal.Code.ToString());
            throw;
        }
        catch (OperationCanceledException)
        {
            outcome = "Cancelled";
            throw;
        }
        finally
        {
            var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
            activity?.SetTag("comomab.outcome", outcome).SetStatus(outcome == "Ok" ? ActivityStatusCode.Unset : ActivityStatusCode.Error);
            Telemetry.Duration.Record(seconds, new("comomab.operation", operation), new("comomab.outcome", outcome));
            Telemetry.Handled(logger, operation, run, outcome, seconds);
        }
    }
}

/// <summary>Where the library's traces and metrics come from. None of them holds a user's text, but for a run's ID.</summary>
internal static partial class Telemetry
{
    public const string Name = "ComoMab";

    public static ActivitySource Source { get; } = new(Name);

    public static Meter Meter { get; } = new(Name);

    public static Histogram<double> Duration { get; } = Meter.CreateHistogram<double>(
        "comomab.operation.duration", "s", "How long an operation took, from its request to its answer.");

    [LoggerMessage(LogLevel.Debug, "{Operation} on run {Run}: {Outcome} after {Seconds:0.000} s")]
    public static partial void Handled(ILogger logger, string operation, string? run, string outcome, double seconds);
}
