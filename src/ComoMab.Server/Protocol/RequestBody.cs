using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace ComoMab.Server;

/// <summary>
/// Reads a body as JSON whatever its content type says, so that a plain <c>curl -d</c> works. It is the key, or else the
/// check of the origin, that keeps out the forms of other sites.
/// </summary>
internal static class RequestBody
{
    public const string Place = "body";

    public static HttpProblem Broken(BadHttpRequestException bad) =>
        new(bad.StatusCode, "invalid", Place, "It did not arrive whole and in time.", "Send it again.");

    /// <summary>
    /// Goes on with the body's JSON, which lasts until the reply is made. An optional body reads as an object without keys.
    /// </summary>
    public static async Task<IResult> WithBodyAsync(this HttpContext context, Func<JsonInput, Task<IResult>> next)
    {
        if (context.Request.ContentLength > ServerLimits.BodyBytes || await BytesAsync(context.Request) is not { } bytes)
        {
            return new HttpProblem(
                StatusCodes.Status413PayloadTooLarge,
                "tooLarge",
                Place,
                $"It is longer than the limit of {Refuse.Count(ServerLimits.BodyBytes)} bytes.",
                "Send reports and arms in several requests, and start a large scenario with \"comomab start\".");
        }

        var parsed = Model.Results.Catch(() => Parse(bytes, context.Route()!.BodyIsOptional));
        if (!parsed.TryGetValue(out var document, out var refusal))
        {
            return HttpProblem.Of(refusal);
        }

        using (document)
        {
            return await next(new JsonInput(document.RootElement, Place));
        }
    }

    /// <summary>Goes on with what is read from the body's JSON, unless that is refused.</summary>
    public static Task<IResult> WithBodyAsync<T>(this HttpContext context, Func<JsonInput, T> read, Func<T, Task<IResult>> next) =>
        context.WithBodyAsync(body => Replies.WithAsync(() => read(body), next));

    /// <returns>Null if the body is too long.</returns>
    private static async ValueTask<byte[]?> BytesAsync(HttpRequest request)
    {
        while (true)
        {
            var read = await request.BodyReader.ReadAsync();
            var buffer = read.Buffer;
            var isTooLong = read.Buffer.Length > ServerLimits.BodyBytes;
            if (read.IsCompleted || isTooLong)
            {
                var bytes = isTooLong ? null : buffer.ToArray();
                request.BodyReader.AdvanceTo(buffer.End);
                return bytes;
            }

            request.BodyReader.AdvanceTo(buffer.Start, buffer.End);
        }
    }

    private static JsonDocument Parse(ReadOnlySpan<byte> bytes, bool mayBeEmpty) => JsonText.Parse(
        !Utf8.IsValid(bytes) ? throw Refuse.Invalid(Place, "It is not UTF-8.", "Send JSON in UTF-8, uncompressed.")
            : !bytes.Trim(" \t\r\n"u8).IsEmpty ? Encoding.UTF8.GetString(bytes)
            : mayBeEmpty ? "{}"
            : throw Refuse.Invalid(Place, "It is empty.", "Send the JSON that /openapi/v1.json gives for this route."),
        Place);
}
