using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ComoMab.Client;

/// <summary>Gives commands as the bodies of requests. A decision or a correction without a key gets a fresh one here.</summary>
internal static class Bodies
{
    public static string NewKey() => Guid.NewGuid().ToString("N");

    public static byte[] Bytes(object body) => JsonSerializer.SerializeToUtf8Bytes(body, body.GetType(), RequestJson.Default);

    public static StartBody Start(string id, Scenario scenario, ulong? seed, string? from) => new()
    {
        Id = id,
        Scenario = InlineJson.Of(scenario, out var history),
        History = history is null ? null : InlineJson.Written(writer => RecordedScenario.WriteHistory(writer, history)),
        Seed = seed,
        From = from,
    };

    public static DecideBody Of(SelectAction request) => new()
    {
        Key = request.Key ?? NewKey(),
        Without = IfAny(request.Without),
        Only = IfAny(request.Only),
        With = IfAny(request.With),
        Candidates = request.Candidates.Count == 0 ? null : InlineJson.Of(request.Candidates),
        Baseline = IfAny(request.Baseline),
        User = request.User,
        Scores = request.Scores ? true : null,
        Context = request.Context.Count == 0 ? null : request.Context.ToDictionary(part => part.Key, part => Of(part.Value)),
    };

    public static ReportBody Of(RewardReport report) => new()
    {
        Round = report.Round,
        Key = report.Key,
        Rewards = report.Rewards.ToDictionary(reward => reward.Arm, reward => reward.Values),
        Outcome = report.Outcome.Count == 0 ? null : report.Outcome,
        Seen = report.Seen,
        Correct = report.Correct ? true : null,
        CorrectionKey = report.CorrectionKey ?? (report.Correct ? NewKey() : null),
    };

    public static ChangeArmsBody Of(ChangeArms change) => new()
    {
        Add = change.Add.Count == 0 ? null : InlineJson.Of(change.Add),
        Update = change.Update.Count == 0 ? null : InlineJson.Of(change.Update),
        Disable = IfAny(change.Disable),
        Enable = IfAny(change.Enable),
    };

    private static JsonNode? Of(ContextValue value) =>
        value.Tags is { } tags ? new JsonArray([.. tags.Select(tag => (JsonNode?)tag)])
        : value.Number is not { } number ? value.IsMissing ? null : value.ToString()
        : double.IsFinite(number) ? (JsonNode)number
        : number.ToString(CultureInfo.InvariantCulture);

    private static IReadOnlyList<string>? IfAny(IReadOnlyList<string> names) => names.Count == 0 ? null : names;
}
