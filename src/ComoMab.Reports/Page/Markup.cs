using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace ComoMab.Reports;

/// <summary>
/// A piece of HTML. In its interpolated string only the literal parts are markup: whatever fills a hole is encoded,
/// unless it is markup itself, so a name cannot become a tag by an oversight.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup(int literalLength, int formattedCount)
{
    private readonly StringBuilder _html = new(literalLength + formattedCount);

    public static Markup Empty => new(0, 0);

    public static Markup Of(Markup interpolated) => interpolated;

    /// <summary>Takes text of our own as it is.</summary>
    public static Markup Trusted(string html)
    {
        var markup = Empty;
        markup.AppendLiteral(html);
        return markup;
    }

    public void AppendLiteral(string html) => _html.Append(html);

    public void AppendFormatted(string? text) => _html.Append(WebUtility.HtmlEncode(text));

    public void AppendFormatted(double number) => _html.Append(number.ToString("0.#", CultureInfo.InvariantCulture));

    public void AppendFormatted(Markup markup) => _html.Append(markup._html);

    public void AppendFormatted(IEnumerable<Markup> pieces)
    {
        foreach (var piece in pieces)
        {
            AppendFormatted(piece);
        }
    }

    public override string ToString() => _html.ToString();
}
