using System.Text.RegularExpressions;

namespace ComoMab.Files;

/// <summary>What the name of a column suggests that it holds.</summary>
internal static partial class ColumnWords
{
    /// <summary>The range of a probability, which settles how such a cell is read.</summary>
    public static Objective Probability { get; } = new() { Name = "probability" };

    /// <summary>The words of a name in lower case, whether spaces, signs or capitals part them.</summary>
    public static string[] Of(string name) => [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>How many observations a row stands for.</summary>
    public static bool IsCount(string name)
    {
        var words = Of(name);
        var rest = string.Concat(words.Where(word => word is not ("n" or "num" or "number" or "of" or "total" or "count" or "sum")));
        return rest is "cnt" or "impressions" or "impr" or "imps" or "views" or "pageviews" or "requests" or "trials" or "samples"
                or "samplesize" or "observations" or "obs" or "visitors" or "visits" or "sessions" or "users" or "sent" or "sends"
                or "recipients" or "attempts" or "exposures" or "pulls" or "plays" or "runs" or "anzahl" or "impressionen"
            || words is ["n"] || (words is [.., "count"] && rest is "" or "impression" or "request" or "sample" or "view" or "row");
    }

    public static bool IsTime(string name) => Of(name) is [.., "latency" or "delay" or "duration" or "time" or "elapsed" or "runtime"];

    /// <summary>The unit of time in which a name ends, unless that word may be something else, or the name is that of a rate.</summary>
    public static string? UnitOfTime(string name) =>
        Of(name) is [.., not ("m" or "d" or "us" or "min" or "day" or "hour") and var last] words
        && Durations.SecondsPer(last) > 0 && !name.Contains('/', StringComparison.Ordinal) && !words.Contains("per") ? last : null;

    /// <summary>Where in a list an arm was shown.</summary>
    public static bool IsPlace(string name) => Of(name) is [.., "place" or "position" or "pos" or "rank" or "slot"] words
        && words[..^1] is [] or ["item" or "list" or "result" or "display" or "shown" or "decision"];

    /// <summary>Which row or decision it is, or when it was.</summary>
    public static bool IsIndex(string name) => string.Concat(Of(name)) is "round" or "index" or "row" or "unnamed0" or "indexlevel0"
        or "date" or "day" or "week" or "month" or "timestamp" or "datetime" or "step" or "trial" or "iteration";

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|[0-9]+")]
    private static partial Regex Word();
}
