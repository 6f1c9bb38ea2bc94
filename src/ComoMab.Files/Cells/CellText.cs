using System.Globalization;

namespace ComoMab.Files;

/// <summary>How text stands in a cell: its quotes, and the apostrophe that keeps it from being a formula.</summary>
internal static class CellText
{
    /// <summary>The cell without its quotes and the spaces around it; false if its quotes do not pair up.</summary>
    public static bool TryUnquote(ReadOnlySpan<char> raw, char separator, out ReadOnlySpan<char> text)
    {
        text = raw.Trim();
        if (!text.Contains('"'))
        {
            return true;
        }

        if (text is not ['"', .. var inner, '"'])
        {
            // Quotes within a bare cell are text, unless they have swallowed the cells or lines that follow.
            return text[0] != '"' && text.Count('"') % 2 == 0 && !text.ContainsAny(separator, '\r', '\n');
        }

        text = inner.Trim();
        if (!text.Contains('"'))
        {
            return true;
        }

        var plain = text.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        var paired = plain.AsSpan().Count('"') * 2 == text.Count('"');
        text = plain;
        return paired;
    }

    /// <summary>
    /// Whether a spreadsheet would take the text for a formula, or <see cref="Unguard"/> would shorten it. Such text is
    /// written behind an apostrophe.
    /// </summary>
    public static bool NeedsGuard(ReadOnlySpan<char> text) =>
        text.TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n' or '＝' or '＋' or '－' or '＠', ..];

    /// <summary>A date in the order of ISO 8601, with its time of day if it has one.</summary>
    public static string Of(DateTime time) =>
        time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    /// <summary>Whether the cell is empty, as it is or as R, pandas and databases write such a cell.</summary>
    public static bool IsNull(ReadOnlySpan<char> text) => text is "" or "NA" or "<NA>" or "NULL" or "null" or @"\N";

    /// <summary>Whether the cell is null, or has a mark that may mean either that or a failure.</summary>
    public static bool SaysMissing(ReadOnlySpan<char> text) =>
        IsNull(text) || text is "N/A" or "n/a" or "#N/A" or "NaN" or "nan" or "None" or "?" or "-" or "--";

    public static ReadOnlySpan<char> Unguard(ReadOnlySpan<char> text) =>
        text is ['\'', .. var rest] && NeedsGuard(rest) ? rest : text;
}
