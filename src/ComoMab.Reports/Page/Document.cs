using System.Reflection;
using System.Security.Cryptography;
using System.Text;

namespace ComoMab.Reports;

/// <summary>The whole page: its sections, and the style, data and scripts that it carries.</summary>
internal static class Document
{
    public static string Of(Subject subject)
    {
        var charts = ChartData.Of(subject);
        return Of(
            subject.Title,
            $"""
            {Sections.Header(subject)}
            <main>
            {AnswerSection.Of(subject)}
            {Sections.Results(subject)}
            <noscript><p>The charts need JavaScript.</p></noscript>
            {Sections.Curves(subject)}
            {Sections.Learning(subject, charts)}
            </main>
            <footer>Made by ComoMab. Charts by plotly.js, © Plotly, Inc., under the MIT licence.</footer>
            <script type="application/json" id="data">{Markup.Trusted(charts.ToJson())}</script>
            """,
            PlotlyScript(),
            Own("plots.js") + Own("report.js"));
    }

    /// <summary>A page that may load nothing, and run no script but those given.</summary>
    public static string Of(string title, Markup body, params string[] scripts)
    {
        var policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:"
            + (scripts.Length == 0 ? "" : $"; script-src {string.Join(' ', scripts.Select(SourceOf))}");
        return Markup.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Markup.Trusted(policy)}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title} · ComoMab</title>
            <link rel="icon" href="data:,">
            <style>{Markup.Trusted(Own("report.css"))}</style>
            </head>
            <body>
            {body}
            {scripts.Select(script => Markup.Of($"<script>{Markup.Trusted(script)}</script>"))}
            </body>
            </html>

            """).ToString();
    }

    private static string SourceOf(string script) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";

    /// <summary>Plotly.NET carries plotly.js, with the notices of its parts, as resources.</summary>
    private static string PlotlyScript()
    {
        var library = typeof(Plotly.NET.GenericChart).Assembly;
        var name = $"Plotly.NET.plotly-{Globals.PLOTLYJS_VERSION}.min.js";
        return $"{Read(library, $"{name}.LICENSE.txt")}\n{Read(library, name)}";
    }

    private static string Own(string name) => Read(typeof(Document).Assembly, name);

    /// <summary>A browser turns every line break into a line feed before it hashes a script.</summary>
    private static string Read(Assembly assembly, string name)
    {
        using var reader = new StreamReader(
            assembly.GetManifestResourceStream(name)
                ?? throw new InvalidOperationException($"The resource {name} is missing."));
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
