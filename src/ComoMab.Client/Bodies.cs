using System.Text.Json.Nodes;

namespace ComoMab.Client;

/// <summary>Writes commands as the bodies of requests. A decision or a correction without a key gets a fresh one here.</summary>
internal static class Bodies
{
    public static string NewKey() => Guid.NewGuid().ToString("N");

    public static JsonObject Start(string id, Scenario scenario, ulong? seed, string? from) => Given(
        ("id", id),
        ("scenario", InlineJson.Of(scenario, out var history)),
        ("history", history is null ? null : InlineJson.Written(writer => RecordedScenario.WriteHistory(writer, history))),
        ("seed", seed),
        ("from", from));

    public static JsonObject Of(SelectAction request) => Given(
        ("key", request.Key ?? NewKey()),
        ("without", Names(request.Without)),
        ("only", Names(request.Only)),
        ("with", Names(request.With)),
        ("context", request.Context.Count == 0 ? null : new JsonObject(request.Context.Select(part => Member(part.Key, Of(part.Value))))));

    /// <summary>JSON has no NaN. As a text the server refuses it by name, and can skip that one report.</summary>
    public static JsonObject Of(RewardReport report) => Given(
        ("round", report.Round),
        ("key", report.Key),
        ("rewards", new JsonObject(report.Rewards.Select(reward => Member(reward.Arm, new JsonArray([.. reward.Values.Select(Of)]))))),
        ("correct", report.Correct ? true : null),
        ("correctionKey", report.CorrectionKey ?? (report.Correct ? NewKey() : null)));

    public static JsonObject Of(ChangeArms change) => Given(
        ("add", change.Add.Count == 0 ? null : InlineJson.Of(change.Add)),
        ("update", change.Update.Count == 0 ? null : InlineJson.Of(change.Update)),
        ("disable", Names(change.Disable)),
        ("enable", Names(change.Enable)));

    private static JsonValue? Of(ContextValue value) => value.Number is null ? JsonValue.Create(value.Text) : Of(value.Number);

    private static JsonValue? Of(double? value) => value is not { } number ? null
        : double.IsFinite(number) ? JsonValue.Create(number)
        : JsonValue.Create(number.ToString(System.Globalization.CultureInfo.InvariantCulture));

    private static JsonArray? Names(IReadOnlyList<string> names) =>
        names.Count == 0 ? null : new([.. names.Select(name => (JsonNode)name)]);

    private static KeyValuePair<string, JsonNode?> Member(string key, JsonNode? value) => new(key, value);

    private static JsonObject Given(params (string Key, JsonNode? Value)[] members) =>
        new(members.Where(member => member.Value is not null).Select(member => Member(member.Key, member.Value)));
}
