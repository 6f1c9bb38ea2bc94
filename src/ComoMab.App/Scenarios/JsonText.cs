using System.Text;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>Parses JSON that people write: with comments and trailing commas, and within the stated limits.</summary>
internal static class JsonText
{
    private static readonly JsonDocumentOptions s_options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = FileLimits.Nesting,
    };

    public static JsonDocument Parse(string text, string place)
    {
        if (text.Length > FileLimits.SmallBytes)
        {
            throw Refuse.TooLarge(
                place,
                $"The JSON is longer than the limit of {Refuse.Count(FileLimits.SmallBytes)} characters.",
                "Put the arms in a CSV file.");
        }

        if (text.AsSpan().TrimStart('\uFEFF').IsWhiteSpace())
        {
            throw Refuse.Invalid(
                place, "It is empty.", "Write JSON in it; \"comomab example\" has some to start from.");
        }

        return Parse(Encoding.UTF8.GetBytes(text.TrimStart('\uFEFF')), place);
    }

    /// <param name="bytes">Valid UTF-8 without a byte order mark, which the document goes on reading.</param>
    /// <param name="place">Where it came from.</param>
    public static JsonDocument Parse(ReadOnlyMemory<byte> bytes, string place)
    {
        try
        {
            CheckTokens(bytes.Span, place);
            return JsonDocument.Parse(bytes, s_options);
        }
        catch (JsonException broken)
        {
            throw Explain(broken, bytes.Span, place);
        }
    }

    /// <summary>A parsed token takes many times the two bytes in which it can be written.</summary>
    private static void CheckTokens(ReadOnlySpan<byte> bytes, string place)
    {
        var reader = new Utf8JsonReader(bytes, new JsonReaderOptions
        {
            AllowTrailingCommas = s_options.AllowTrailingCommas,
            CommentHandling = s_options.CommentHandling,
            MaxDepth = s_options.MaxDepth,
        });
        for (var tokens = 1; bytes.Length > FileLimits.JsonTokens && reader.Read(); tokens++)
        {
            if (tokens > FileLimits.JsonTokens)
            {
                throw Refuse.TooLarge(
                    place,
                    $"It has more than the limit of {Refuse.Count(FileLimits.JsonTokens)} keys, values and brackets.",
                    "Put the arms in a CSV file.");
            }
        }
    }

    private static RefusalException Explain(JsonException broken, ReadOnlySpan<byte> bytes, string place)
    {
        // The parser counts bytes from 0, and an editor counts characters from 1.
        var line = broken.LineNumber ?? 0;
        var offset = (int)(broken.BytePositionInLine ?? 0);
        for (var passed = 0; passed < line; passed++)
        {
            bytes = bytes[(bytes.IndexOf((byte)'\n') + 1)..];
        }

        offset = Math.Min(offset, bytes.Length);
        place = $"{place}, line {line + 1}, column {Encoding.UTF8.GetCharCount(bytes[..offset]) + 1}";
        if (broken.Message.Contains("maximum configured depth", StringComparison.Ordinal))
        {
            return Refuse.TooLarge(
                place, $"The JSON is nested deeper than the limit of {FileLimits.Nesting}.", "Check its brackets.");
        }

        var rest =
            Encoding.UTF8.GetString(bytes.Slice(offset, Math.Min(bytes.Length - offset, 24))).Split('\r', '\n')[0];
        return bytes[offset..].Trim(" \t\r\n"u8).IsEmpty
            ? Refuse.Invalid(place, "The JSON ends too soon.", "Close every quote, bracket and brace.")
            : Refuse.Invalid(
                place,
                $"This is not valid JSON {(rest.Length > 0 ? "at " + Refuse.Quote(rest) : "at the end of the line")}.",
                "Look there for a missing comma, colon or bracket. Text needs straight double quotes, a backslash is " +
                "written twice, and a number is finite and has a decimal point.");
    }
}
