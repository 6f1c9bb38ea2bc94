using System.Diagnostics;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http.Features;

namespace ComoMab.Server;

/// <summary>Surrounds every request: it sets the common headers, turns what was thrown into a problem, and records how it went.</summary>
internal sealed class RequestMiddleware(KeyRing keys, ServerLog log, ServerMetrics metrics, StoreHealth health)
{
    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var began = Stopwatch.GetTimestamp();
        var route = context.Route();
        var headers = context.Response.Headers;
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        var problem = (keys.IsInUse ? null : OriginCheck.Check(context.Request, route)) ?? TooLong(context)
            ?? await AnswerAsync(context, route, next);
        if (problem is not null && context.Response.HasStarted)
        {
            // Only a broken connection can tell the client that what it has is not the whole answer.
            context.Abort();
        }
        else if (problem is not null)
        {
            await problem.WriteAsync(context);
        }

        var status = problem?.Status ?? context.Response.StatusCode;
        var elapsed = Stopwatch.GetElapsedTime(began);
        TelemetryExport.Describe(Activity.Current, context, route, status);
        health.Note(route, status);
        metrics.Count(route, status, elapsed);
        log.Answered(context, route, status, problem, elapsed);
    }

    private static HttpProblem NoRoute(HttpContext context) =>
        context.Response.StatusCode == StatusCodes.Status405MethodNotAllowed
            ? new HttpProblem(
                StatusCodes.Status405MethodNotAllowed,
                "methodNotAllowed",
                "method",
                $"This path does not take {Refuse.Quote(context.Request.Method)}.",
                $"Use one of {context.Response.Headers.Allow}.")
            : new HttpProblem(
                StatusCodes.Status404NotFound,
                "noRoute",
                "path",
                $"There is nothing at {Refuse.Quote(context.Request.Path.Value ?? "")}.",
                "See /openapi/v1.json for the routes.");

    private static HttpProblem? TooLong(HttpContext context) =>
        context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Length <= ServerLimits.TargetLength ? null : new(
            StatusCodes.Status414UriTooLong,
            "tooLarge",
            "query",
            $"The path and the query are longer than the limit of {Refuse.Count(ServerLimits.TargetLength)} characters.",
            "Name arms by COLUMN=VALUE, or use the command line.");

    private async ValueTask<HttpProblem?> AnswerAsync(HttpContext context, Route? route, RequestDelegate next)
    {
        try
        {
            await next(context);
            return context.Features.Get<HttpProblem>() ?? (route is null ? NoRoute(context) : null);
        }
        catch (RefusalException refused)
        {
            return HttpProblem.Of(refused.Refusal);
        }
        catch (ProblemException ended)
        {
            return ended.Problem;
        }
        catch (BadHttpRequestException bad)
        {
            return RequestBody.Broken(bad);
        }
        catch (Exception failure) when (failure is ConnectionResetException or ConnectionAbortedException
            || (failure is OperationCanceledException or IOException && context.RequestAborted.IsCancellationRequested))
        {
            if (!context.Response.HasStarted)
            {
                context.Response.StatusCode = StatusCodes.Status499ClientClosedRequest;
            }

            context.Abort();
            return null;
        }
        catch (Exception failure)
        {
            log.Failed(route?.Name, failure);
            return new HttpProblem(
                StatusCodes.Status500InternalServerError,
                "internal",
                "server",
                "The request met a fault in ComoMab.",
                "Report it with the server's log. A write is safe to repeat.");
        }
    }
}
