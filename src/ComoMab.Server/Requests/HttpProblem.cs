using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;

namespace ComoMab.Server;

/// <summary>An error as RFC 9457 writes it, with a stable code and the three parts of a refusal.</summary>
internal sealed record HttpProblem(int Status, string Code, string Place, string Problem, string Remedy)
{
    public const string MediaType = "application/problem+json";

    public string Type { get; } = "about:blank";

    public string Title => ReasonPhrases.GetReasonPhrase(Status);

    public string Detail => $"{Place}: {Problem} {Remedy}";

    public static HttpProblem Of(Refusal refusal)
    {
        var status = refusal.Kind switch
        {
            RefusalKind.Invalid or RefusalKind.TooLarge => StatusCodes.Status400BadRequest,
            RefusalKind.NotFound => StatusCodes.Status404NotFound,
            RefusalKind.Conflict => StatusCodes.Status409Conflict,
            RefusalKind.Busy => StatusCodes.Status429TooManyRequests,
            RefusalKind.StoreUnavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status500InternalServerError,
        };
        var code = JsonNamingPolicy.CamelCase.ConvertName(refusal.Kind.ToString());
        return new HttpProblem(status, code, refusal.Place, refusal.Problem, refusal.Remedy);
    }

    public static HttpProblem Of(BadHttpRequestException bad) => bad.StatusCode == StatusCodes.Status413PayloadTooLarge
        ? new(
            bad.StatusCode,
            "tooLarge",
            RequestBody.Place,
            $"It is longer than the limit of {Refuse.Count(ServerLimits.BodyBytes)} bytes.",
            "Send reports and arms in several requests, and start a large scenario with \"comomab start\".")
        : new(bad.StatusCode, "invalid", RequestBody.Place, "It did not arrive whole and in time.", "Send it again.");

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

        return context.ReplyAsync(JsonSerializer.SerializeToUtf8Bytes(this, ServerJson.Default.HttpProblem), MediaType);
    }
}
