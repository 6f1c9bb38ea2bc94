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

    /// <summary>The body's JSON, which lasts until the reply is sent. An optional body reads as an object without keys.</summary>
    public static async ValueTask<JsonInput> BodyAsync(this HttpContext context)
    {
        if (context.Request.ContentLength > ServerLimits.BodyBytes || await BytesAsync(context.Request) is not { } bytes)
        {
            throw new ProblemException(new HttpProblem(
                StatusCodes.Status413PayloadTooLarge,
                "tooLarge",
                Place,
                $"It is longer than the limit of {Refuse.Count(ServerLimits.BodyBytes)} bytes.",
                "Send reports and arms in several requests, and start a large scenario with \"comomab start\"."));
        }

        var document = Parse(bytes, context.Route()!.BodyIsOptional);
        context.Response.RegisterForDispose(document);
        return new JsonInput(document.RootElement, Place);
    }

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

    private static JsonDocument Parse(byte[] bytes, bool mayBeEmpty) => JsonText.Parse(
        !Utf8.IsValid(bytes) ? throw Refuse.Invalid(Place, "It is not UTF-8.", "Send JSON in UTF-8, uncompressed.")
            : bytes.AsMemory(bytes.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0) is var json
                && !json.Span.Trim(" \t\r\n"u8).IsEmpty ? json
            : mayBeEmpty ? "{}"u8.ToArray()
            : throw Refuse.Invalid(Place, "It is empty.", "Send the JSON that /openapi/v1.json gives for this route."),
        Place);
}
