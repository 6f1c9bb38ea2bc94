using System.Text.Json.Nodes;

namespace ComoMab.Stores.Tests;

/// <summary>What release 0.1.0 stored and answered, and what of an answer must stay as it was.</summary>
internal static class Released
{
    /// <summary>The release gave a front's values on a grid, with an error of half its step for each arm.</summary>
    private const double Grid = 2e-9;

    /// <summary>Wording, and what follows from the time of day or from the folder.</summary>
    private static readonly HashSet<string> Varying =
    [
        "time", "notes", "sentences", "reason", "description", "examples", "files", "detail", "place", "problem", "remedy",
    ];

    /// <summary>What is estimated from a live run is corrected, and its hashes cover the time of day.</summary>
    private static readonly HashSet<string> VaryingWhenLive = ["hash", "head", "mean", "meanReward", "points", "pointCount", "rewards"];

    /// <summary>What follows from the rules by which a run decides, and from the count of its events.</summary>
    private static readonly HashSet<string> VaryingOnceUpgraded =
        ["position", "events", "changes", "arms", "frontSize", "probability", "opening"];

    public static JsonNode Setup { get; } = JsonNode.Parse(File.ReadAllText(PathOf("setup.json")))!;

    public static string PathOf(string file) => Path.Combine(Folders.Repository, "tests/fixtures/release-0.1.0", file);

    public static IEnumerable<JsonNode> Lines(string file) => File.ReadLines(PathOf(file)).Select(line => JsonNode.Parse(line)!);

    /// <summary>Each place where today's answer lacks a field that the release gave, or has another value.</summary>
    /// <param name="then">The release's answer.</param>
    /// <param name="now">Today's, which may have more fields.</param>
    /// <param name="call">The command or the request, which says whether the answer is about a live run.</param>
    /// <param name="isUpgraded">Whether the run has upgraded itself since, and so has one more event and decides by today's rules.</param>
    public static IEnumerable<string> Breaks(JsonNode? then, JsonNode? now, string call, bool isUpgraded = false)
    {
        var isLive = call.Split(' ', '/', '?').Intersect(["shop", "patient", "drifting", "fresh"]).Any() || call == "POST /runs";
        // A new run is written in the newest format, and so has other hashes.
        var isNew = call.Split(' ').Contains("other");
        var open = isLive && now is JsonObject answer && (answer["summary"] ?? answer)["pending"] is JsonValue pending ? (long)pending : 0;
        return Compare(then, now, call + ": ", isExact: true);

        IEnumerable<string> Compare(JsonNode? was, JsonNode? has, string path, bool isExact) => (was, has) switch
        {
            // An open decision counts as the default.
            (JsonValue old, JsonValue current) when path.EndsWith("].count", StringComparison.Ordinal)
                && current.TryGetValue(out long count) && count >= (long)old && count <= (long)old + open => [],

            // The front is now that of estimates which allow for luck, and an action's raw means stand beside them.
            (JsonArray old, JsonArray current) when isExact && path.EndsWith(".learnedFront", StringComparison.Ordinal) =>
                Compare(old, current, path, isExact: false).Concat(
                    from before in isLive ? [] : old
                    join after in current on before["arms"]!.ToJsonString() equals after["arms"]!.ToJsonString()
                    where before["value"]!.AsArray().Zip(after["observed"]!.AsArray(), (a, b) => Math.Abs((double)a! - (double)b!))
                        .Max() > Grid
                    select $"{path} had {before.ToJsonString()}, and has {after.ToJsonString()}"),
            (JsonObject old, JsonObject current) => old.SelectMany(field => current.ContainsKey(field.Key)
                ? Compare(field.Value, current[field.Key], $"{path}.{field.Key}", isExact && IsExact(field.Key))
                : [$"{path}.{field.Key} is gone"]),
            (JsonArray old, JsonArray current) when !isExact || old.Count == current.Count =>
                old.Zip(current).Index().SelectMany(at => Compare(at.Item.First, at.Item.Second, $"{path}[{at.Index}]", isExact)),
            _ when JsonNode.DeepEquals(was, has) => [],
            _ when !isExact && (was is null || has is null || was.GetValueKind() == has.GetValueKind()) => [],
            _ => [$"{path} was {was?.ToJsonString()}, and is {has?.ToJsonString()}"],
        };

        bool IsExact(string field) =>
            !Varying.Contains(field) && !(isLive && VaryingWhenLive.Contains(field)) && !(isUpgraded && VaryingOnceUpgraded.Contains(field))
            && !(isNew && field == "head");
    }
}
