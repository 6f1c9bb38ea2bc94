using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace ComoMab.Server;

/// <summary>Sends traces and metrics by OTLP if the <c>OTEL_</c> variables ask for that, and nowhere otherwise.</summary>
internal static class TelemetryExport
{
    private const string Source = "ComoMab";
    private const string Protocol = "OTEL_EXPORTER_OTLP_PROTOCOL";

    public static void AddTo(WebApplicationBuilder builder, IReadOnlyDictionary<string, string?> variables)
    {
        var traces = IsWanted(variables, "TRACES");
        var metrics = IsWanted(variables, "METRICS");
        if (traces || metrics)
        {
            Add(builder, variables, traces, metrics);
        }
    }

    /// <summary>Names a request's span by its route. Its path, query and headers stay out, as they do of the log.</summary>
    public static void Describe(Activity? span, HttpContext context, Route? route, int status)
    {
        if (span is { IsAllDataRequested: true })
        {
            span.DisplayName = route is null ? "HTTP" : $"{context.Request.Method} {route.Pattern}";
            span.SetTag("http.request.method", route is null ? "_OTHER" : context.Request.Method).SetTag("http.route", route?.Pattern)
                .SetTag("http.response.status_code", status).SetStatus(status >= 500 ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
        }
    }

    private static bool IsWanted(IReadOnlyDictionary<string, string?> variables, string signal)
    {
        return !"true".Equals(Value("OTEL_SDK_DISABLED"), StringComparison.OrdinalIgnoreCase)
            && Value($"OTEL_{signal}_EXPORTER")?.ToUpperInvariant() switch
            {
                null => (Value("OTEL_EXPORTER_OTLP_ENDPOINT") ?? Value($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT")) is not null,
                "OTLP" => true,
                "NONE" => false,
                _ => throw Refuse.Invalid($"OTEL_{signal}_EXPORTER", "ComoMab has no such exporter.", "Give otlp or none."),
            };

        string? Value(string name) => variables.GetValueOrDefault(name)?.Trim() is { Length: > 0 } value ? value : null;
    }

    // Apart, so that a server without telemetry does not load its libraries.
    private static void Add(WebApplicationBuilder builder, IReadOnlyDictionary<string, string?> variables, bool traces, bool metrics)
    {
        builder.Configuration.AddInMemoryCollection(variables);

        // The specification's default; the library's own is gRPC.
        builder.Configuration[Protocol] = builder.Configuration[Protocol]?.Trim() is { Length: > 0 } given ? given : "http/protobuf";
        builder.Services.AddHostedService<ExportFailures>();
        var telemetry = builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("comomab").AddEnvironmentVariableDetector());
        if (traces)
        {
            telemetry.WithTracing(tracing => tracing.AddSource(Source, "Microsoft.AspNetCore").AddOtlpExporter());
        }

        if (metrics)
        {
            telemetry.WithMetrics(meters => meters.AddMeter(Source, "Microsoft.AspNetCore.Hosting", "System.Runtime").AddOtlpExporter());
        }
    }
}
