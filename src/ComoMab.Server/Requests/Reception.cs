using System.Diagnostics;
using Microsoft.AspNetCore.Connections;

namespace ComoMab.Server;

/// <summary>
/// Takes every request past the gate to its route, gives each failure its reply, and records how it went.
/// </summary>
internal sealed class Reception(Gate gate, ServerLog log, ServerMetrics metrics, StoreHealth health)
{
    public async Task ReceiveAsync(HttpContext context, RequestDelegate next)
    {
        var began = Stopwatch.GetTimestamp();
        var route = context.GetEndpoint()?.Metadata.GetMetadata<Route>();
        var headers = context.Response.Headers;
        (headers.CacheControl, headers.XContentTypeOptions) = ("no-store", "nosniff");
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        var problem = gate.Check(context.Request, route) ?? await AnswerAsync(context, route, next);
        if (problem is not null && context.Response.HasStarted)
        {
            // Only a broken connection can tell the client that what it has is not the whole answer.
            context.Abort();
        }
        else if (problem is not null)
        {
            await problem.WriteAsync(context);
        }

        var (status, elapsed) = (problem?.Status ?? context.Response.StatusCode, Stopwatch.GetElapsedTime(began));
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

    /// <summary>A mistyped parameter would otherwise give another answer than was asked for, in silence.</summary>
    private static void CheckQuery(HttpRequest request, Route? route)
    {
        if (route is { IsOpen: false } && request.QueryString.HasValue
            && request.Query.Keys.Except(route.Query, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } stray)
        {
            throw Refuse.Invalid(
                "query",
                $"The parameter {Refuse.Quote(stray)} is unknown.",
                route.Query.Length == 0 ? "This route takes none." : Spelling.Suggest(stray, route.Query));
        }
    }

    private async ValueTask<HttpProblem?> AnswerAsync(HttpContext context, Route? route, RequestDelegate next)
    {
        try
        {
            CheckQuery(context.Request, route);
            await next(context);
            return route is null ? NoRoute(context) : null;
        }
        catch (RefusalException refused)
        {
            return HttpProblem.Of(refused.Refusal);
        }
        catch (BadHttpRequestException bad)
        {
            return HttpProblem.Of(bad);
        }
        catch (Exception failure) when (failure is ConnectionResetException or ConnectionAbortedException
            || (failure is OperationCanceledException or IOException && context.RequestAborted.IsCancellationRequested))
        {
            context.Response.StatusCode = context.Response.HasStarted
                ? context.Response.StatusCode
                : StatusCodes.Status499ClientClosedRequest;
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
