using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace ComoMab.Server;

/// <summary>
/// Reads a body as JSON whatever its content type says, so that a plain <c>curl -d</c> works. It is the
/// <see cref="Gate"/> that keeps out the forms of other sites.
/// </summary>
internal static class RequestBody
{
    public const string Place = "body";

    /// <param name="request">The request.</param>
    /// <param name="mayBeEmpty">Whether no body at all reads as an object without keys.</param>
    public static async ValueTask<JsonDocument> ReadJsonAsync(this HttpRequest request, bool mayBeEmpty = false)
    {
        CheckLength(request.ContentLength ?? 0);
        var reader = request.BodyReader;
        while (true)
        {
            var read = await reader.ReadAsync();
            var isLast = read.IsCompleted || read.Buffer.Length > ServerLimits.BodyBytes;
            try
            {
                if (isLast)
                {
                    CheckLength(read.Buffer.Length);
                    var bytes = read.Buffer.IsSingleSegment ? read.Buffer.FirstSpan : read.Buffer.ToArray();
                    return JsonText.Parse(TextOf(bytes, mayBeEmpty), Place);
                }
            }
            finally
            {
                reader.AdvanceTo(isLast ? read.Buffer.End : read.Buffer.Start, read.Buffer.End);
            }
        }
    }

    public static JsonInput Input(this JsonDocument body) => new(body.RootElement, Place);

    private static void CheckLength(long length)
    {
        if (length > ServerLimits.BodyBytes)
        {
            throw new BadHttpRequestException("The body is too long.", StatusCodes.Status413PayloadTooLarge);
        }
    }

    private static string TextOf(ReadOnlySpan<byte> bytes, bool mayBeEmpty) =>
        !Utf8.IsValid(bytes) ? throw Refuse.Invalid(Place, "It is not UTF-8.", "Send JSON in UTF-8, uncompressed.")
        : !bytes.Trim(" \t\r\n"u8).IsEmpty ? Encoding.UTF8.GetString(bytes)
        : mayBeEmpty ? "{}"
        : throw Refuse.Invalid(Place, "It is empty.", "Send the JSON that /openapi/v1.json gives for this route.");
}
