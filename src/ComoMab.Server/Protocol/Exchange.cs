using System.Globalization;
using System.Text.RegularExpressions;

namespace ComoMab.Server;

/// <summary>Reads the path, the query and the headers of a request. What does not fit is thrown as a refusal.</summary>
internal static partial class Exchange
{
    public const string Json = "application/json";

    public static Route? Route(this HttpContext context) => context.GetEndpoint()?.Metadata.GetMetadata<Route>();

    public static string RunId(this HttpContext context) => (string)context.Request.RouteValues["id"]!;

    /// <summary>The round in the path, which the run may not have.</summary>
    public static long Round(this HttpContext context) => Whole("round", (string)context.Request.RouteValues["round"]!, least: 0);

    /// <summary>The parameter's value; null if it is absent or empty.</summary>
    public static string? Text(this HttpRequest request, Parameter parameter) =>
        (string?)(parameter.IsHeader ? request.Headers[parameter.Name] : request.Query[parameter.Name]) is { Length: > 0 } text
            ? text
            : null;

    public static string[] Texts(this HttpRequest request, Parameter parameter) =>
        [.. request.Query[parameter.Name].OfType<string>().Where(text => text.Length > 0)];

    /// <summary>The values of a family of parameters, each under the rest of its name.</summary>
    public static IEnumerable<(string Name, string Text)> Family(this HttpRequest request, Parameter family) =>
        request.Query.Where(given => family.Takes(given.Key)).Select(given => given.Value is [var text]
            ? (given.Key[family.Name.Length..], text ?? "")
            : throw Refuse.Invalid(Refuse.Printable(given.Key), "It is given twice; letter case does not count.", "Give it once."));

    public static long? Whole(this HttpRequest request, Parameter parameter) =>
        request.Text(parameter) is { } text ? Whole(parameter.Name, text, parameter.Least ?? 0) : null;

    public static ulong? Seed(this HttpRequest request, Parameter parameter) => request.Text(parameter) is not { } text ? null
        : ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var seed) ? seed
        : throw Misfit(parameter.Name, text, $"a whole number from 0 to {ulong.MaxValue}");

    public static bool Flag(this HttpRequest request, Parameter parameter) => request.Text(parameter) is { } text
        && (bool.TryParse(text, out var flag) ? flag : throw Misfit(parameter.Name, text, "true or false"));

    /// <summary>The version of the set-up that <c>If-Match</c> names, in an ETag's quotes or without; null for any.</summary>
    public static long? IfMatch(this HttpRequest request) => request.Text(Parameter.IfMatch) is not { } tag || tag == "*" ? null

        // A proxy that compresses marks the tag as weak, and a tag that is not ours matches no version.
        : long.TryParse(tag.TrimStart('W', '/').Trim('"'), NumberStyles.None, CultureInfo.InvariantCulture, out var version) ? version : -1;

    /// <summary>Gives the summary, and sends the version of its set-up as the <c>ETag</c>.</summary>
    public static RunSummary Tagged(this HttpContext context, RunSummary summary)
    {
        context.Response.Headers.ETag = FormattableString.Invariant($"\"{summary.SetupVersion}\"");
        return summary;
    }

    /// <summary>The path under which a proxy serves the API, without a final slash; empty if it names none, or no plain path.</summary>
    public static string Prefix(this HttpRequest request) =>
        ((string?)request.Headers["X-Forwarded-Prefix"])?.TrimEnd('/') is { } prefix && PlainPath().IsMatch(prefix) ? prefix : "";

    private static long Whole(string name, string text, long least) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) && value >= least
            ? value
            : throw Misfit(name, text, $"a whole number of at least {least}");

    private static RefusalException Misfit(string name, string text, string expected) =>
        Refuse.Invalid(name, $"{Refuse.Quote(text)} does not fit here.", $"Give {expected}.");

    [GeneratedRegex(@"^(/[A-Za-z0-9._~%:@+-]+)+\z")]
    private static partial Regex PlainPath();
}
