using System.Globalization;
using System.Text.RegularExpressions;

namespace ComoMab.Files;

/// <summary>
/// Reads lengths of time as pandas, Python, .NET, Go, ISO 8601 and stopwatches write them: <c>0 days 00:01:54.8</c>, <c>1:54.8</c>,
/// <c>PT1M54.8S</c>, <c>1m54.8s</c>. The arithmetic is decimal, so each gives the very number that 114.8 does.
/// </summary>
internal static partial class Durations
{
    /// <summary>A comma before just three digits might group thousands, so it is no decimal mark here.</summary>
    private const string Amount = @"[0-9]{1,12}(?:\.[0-9]{1,12}|,(?![0-9]{3}(?![0-9]))[0-9]{1,12})?";
    private const int LongestText = 80;

    /// <summary>The seconds in a unit of time; 0 if it is none.</summary>
    public static decimal SecondsPer(string? unit) => unit?.ToLowerInvariant() switch
    {
        "ns" or "nanosecond" or "nanoseconds" => 1e-9m,
        "us" or "\u00B5s" or "\u03BCs" or "microsecond" or "microseconds" => 1e-6m,
        "ms" or "msec" or "millisecond" or "milliseconds" => 1e-3m,
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "min" or "mins" or "minute" or "minutes" => 60,
        "m" when unit == "m" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
        "d" or "day" or "days" => 86400,
        _ => 0,
    };

    public static bool IsOne(ReadOnlySpan<char> text) => Seconds(text) is not null;

    /// <summary>The seconds that a text stands for, and whether they could be minutes as well; null if it is no duration.</summary>
    public static (decimal Seconds, bool IsOpen)? Seconds(ReadOnlySpan<char> text)
    {
        if (text.Length > LongestText)
        {
            return null;
        }

        var whole = text.ToString();
        if (Clock().Match(whole) is { Success: true, Groups: var clock })
        {
            var time = (3600 * Of(clock["h"])) + (60 * Of(clock["m"])) + Of(clock["s"]);

            // Python signs the days alone, and counts the clock forward from there.
            var seconds = (86400 * Of(clock["d"])) + time;
            return (clock["minus"].Success ? -seconds : seconds, !clock["h"].Success && clock["s"].Length == 2);
        }

        var parts = Iso().Match(whole) is { Success: true } iso ? iso : Words().Match(whole);
        var units = parts.Groups["unit"].Captures
            .Select(unit => SecondsPer(whole.Contains('P', StringComparison.Ordinal) ? unit.Value.ToLowerInvariant() : unit.Value))
            .ToList();
        return units.Count == 0 || units.Contains(0)
            ? null
            : ((whole[0] == '-' ? -1 : 1) * units.Select((unit, at) => unit * Of(parts.Groups["amount"].Captures[at])).Sum(), false);
    }

    /// <summary>A duration as hours, minutes and seconds, which <see cref="Seconds"/> reads back.</summary>
    public static string Write(decimal seconds) => seconds < 0 ? $"-{Write(-seconds)}" : string.Create(
        CultureInfo.InvariantCulture,
        $"{decimal.Floor(seconds / 3600):00}:{decimal.Floor(seconds % 3600 / 60):00}:{seconds % 60:00.#########}");

    private static decimal Of(Capture amount) =>
        amount.Length == 0 ? 0 : decimal.Parse(amount.Value.Replace(',', '.'), CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(?:(?:(?<d>-?[0-9]{1,9}) days?,? \+?|(?<minus>-)?(?:(?<d>[0-9]{1,9})\.)?)(?<h>[0-9]{1,9}):(?<m>[0-5]?[0-9])"
        + @"|(?<minus>-)?(?<m>[0-9]{1,9})):(?<s>[0-5][0-9](?:[.,][0-9]{1,12})?)$")]
    private static partial Regex Clock();

    [GeneratedRegex($"^-?P(?:(?<amount>{Amount})(?<unit>D))?(?:T(?:(?<amount>{Amount})(?<unit>[HMS])){{1,3}})?$")]
    private static partial Regex Iso();

    [GeneratedRegex($@"^-?(?:(?<amount>{Amount}) ?(?<unit>[a-z\u00B5\u03BC]+) ?){{1,5}}$")]
    private static partial Regex Words();
}
