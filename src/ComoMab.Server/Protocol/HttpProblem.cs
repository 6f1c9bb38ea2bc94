using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;

namespace ComoMab.Server;

/// <summary>An error as RFC 9457 writes it, with a stable code and the three parts of a refusal.</summary>
internal sealed record HttpProblem(int Status, string Code, string Place, string Problem, string Remedy) : IResult
{
    public const string MediaType = "application/problem+json";

    public string Type { get; } = "about:blank";

    public string Title => ReasonPhrases.GetReasonPhrase(Status);

    public string Detail => $"{Place}: {Problem} {Remedy}";

    /// <summary>The particular cause, where a program may want to act on it.</summary>
    public string Cause { get; init; } = "other";

    public static HttpProblem Of(Refusal refusal)
    {
        var status = refusal.Kind switch
        {
            _ when refusal.Code == RefusalKind.SetupChanged => StatusCodes.Status412PreconditionFailed,
            RefusalKind.Invalid or RefusalKind.TooLarge => StatusCodes.Status400BadRequest,
            RefusalKind.NotFound => StatusCodes.Status404NotFound,
            RefusalKind.Conflict => StatusCodes.Status409Conflict,
            RefusalKind.Busy => StatusCodes.Status429TooManyRequests,
            RefusalKind.StoreUnavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status500InternalServerError,
        };
        var problem = new HttpProblem(status, WordOf(refusal.Kind), refusal.Place, refusal.Problem, refusal.Remedy);
        return refusal.Code == refusal.Kind ? problem : problem with { Cause = WordOf(refusal.Code) };

        static string WordOf(RefusalKind kind) => JsonNamingPolicy.CamelCase.ConvertName(kind.ToString());
    }

    public static HttpProblem Forbidden(string place, string problem, string remedy) =>
        new(StatusCodes.Status403Forbidden, "forbidden", place, problem, remedy);

    /// <summary>Leaves the problem for the middleware, which writes and logs every one.</summary>
    public Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Features.Set(this);
        return Task.CompletedTask;
    }

    public Task WriteAsync(HttpContext context)
    {
        var response = context.Response;
        response.StatusCode = Status;
        if (Status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
        {
            response.Headers.RetryAfter = "1";
        }
        else if (Status is StatusCodes.Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        return (Answer.Of(this) with { MediaType = MediaType }).ExecuteAsync(context);
    }
}

/// <summary>Ends a request with a problem that only HTTP has. The middleware catches it, as it does a refusal.</summary>
internal sealed class ProblemException(HttpProblem problem) : Exception(problem.Detail)
{
    public HttpProblem Problem => problem;
}
