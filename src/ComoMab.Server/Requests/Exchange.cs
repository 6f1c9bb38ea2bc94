using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace ComoMab.Server;

/// <summary>Reads the path and the query of a request, and writes its reply.</summary>
internal static class Exchange
{
    public const string Json = "application/json";

    public static string RunId(this HttpContext context) => (string)context.Request.RouteValues["id"]!;

    /// <summary>The round in the path, which the run may not have.</summary>
    public static long Round(this HttpContext context) =>
        Whole("round", (string)context.Request.RouteValues["round"]!, least: 0);

    /// <summary>A whole number from the query; null if it is absent or empty.</summary>
    public static long? Whole(this IQueryCollection query, string name, long least) =>
        (string?)query[name] is { Length: > 0 } text ? Whole(name, text, least) : null;

    public static Task ReplyAsync<T>(this HttpContext context, T answer, JsonTypeInfo<T> json) =>
        context.ReplyAsync(JsonSerializer.SerializeToUtf8Bytes(answer, json), Json);

    public static Task ReplyAsync(this HttpContext context, byte[] body, string mediaType)
    {
        (context.Response.ContentType, context.Response.ContentLength) = (mediaType, body.Length);
        return context.Response.Body.WriteAsync(body).AsTask();
    }

    private static long Whole(string name, string text, long least) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) && value >= least
            ? value
            : throw Refuse.Invalid(
                name, $"{Refuse.Quote(text)} does not fit here.", $"Give a whole number of at least {least}.");
}
