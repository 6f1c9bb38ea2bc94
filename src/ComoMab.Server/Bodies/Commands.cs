using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace ComoMab.Server;

/// <summary>
/// Reads the bodies of <see cref="RequestJson"/> as commands. ASP.NET Core's binding cannot serve: it demands a content type, and its
/// errors name .NET types and no remedy. So a body is read as a scenario file is.
/// </summary>
internal static class Commands
{
    private static readonly string[] s_decideKeys = KeysOf(RequestJson.Default.DecideBody);
    private static readonly string[] s_reportKeys = KeysOf(RequestJson.Default.ReportBody);

    public static StartLiveRun Start(JsonInput body)
    {
        var id = body.Allow(KeysOf(RequestJson.Default.StartBody))["id"].Text();
        RunId.Check(id);
        var seed = body.Optional("seed") is { } digits ? SeedOf(digits) : (ulong?)null;
        var scenario = ScenarioJson.Read(RequestLimits.Scenario(body["scenario"]), DataFolder.None);
        scenario = body.Optional("policy") switch
        {
            null => scenario,
            { Kind: JsonValueKind.String } name => scenario.WithPolicy(name.Text()),
            var policy => scenario with { Policy = SettingsJson.ReadPolicy(policy) },
        };
        var history = body.Optional("history") is { } past ? RecordedScenario.ReadHistory(past.Element, past.Place) : null;
        return new StartLiveRun(
            id, scenario with { History = history is null ? null : history with { Run = null } }, seed, body.Optional("from")?.Text());
    }

    /// <param name="body">One request.</param>
    /// <param name="headerKey">The key that it has by <c>Idempotency-Key</c>.</param>
    public static SelectAction Decide(JsonInput body, string? headerKey) => new()
    {
        Key = KeyOf(body.Allow(s_decideKeys).Optional("key"), headerKey),
        Without = RequestLimits.ArmNames(body.Optional("without")),
        Only = body.Optional("only") is { Kind: JsonValueKind.Array } none && none.Element.GetArrayLength() == 0
            ? throw none.Misfit("at least one arm, or leave \"only\" out to allow all")
            : RequestLimits.ArmNames(body.Optional("only")),
        With = RequestLimits.ArmNames(body.Optional("with")),
        Candidates = body.Optional("candidates") is not { } rows ? []
            : ArmsJson.Read(RequestLimits.List(rows, Limits.Candidates, "candidates"), []) is [_, ..] some ? some
            : throw rows.Misfit("at least one candidate, or leave \"candidates\" out to allow all arms"),
        Baseline = body.Optional("baseline") is { } old
            ? RequestLimits.List(old, ServerLimits.Arms, "names").List(name => name.Label())
            : ValueList<string>.Empty,
        User = body.Optional("user")?.Label(),
        Scores = body.Optional("scores")?.Flag() ?? false,
        Context = MapOf(body.Optional("context"), ContextValueOf),
    };

    public static IEnumerable<SelectAction> DecideAll(JsonInput list, string? headerKey) =>
        Items(RequestLimits.List(list, ServerLimits.Decisions, "decisions"), headerKey, Decide);

    /// <summary>Reads one report, or a list of them. Where bad reports are skipped, so is one that cannot be read.</summary>
    public static ObserveRewards Observe(JsonInput body, bool skipBad, string? headerKey)
    {
        Func<JsonInput, string?, RewardReport> read = skipBad ? ReportOrFault : Report;
        return new ObserveRewards
        {
            Reports = body.Kind == JsonValueKind.Array
                ? [.. Items(RequestLimits.List(body, ServerLimits.Reports, "reports"), headerKey, read)]
                : [read(body, headerKey)],
            SkipBad = skipBad,
        };
    }

    public static ChangeArms ChangeArms(JsonInput body, IReadOnlyList<Objective> objectives)
    {
        body.Allow(KeysOf(RequestJson.Default.ChangeArmsBody));
        return new ChangeArms
        {
            Add = Rows("add"),
            Update = Rows("update"),
            Disable = RequestLimits.ArmNames(body.Optional("disable")),
            Enable = RequestLimits.ArmNames(body.Optional("enable")),
        };

        IReadOnlyList<Arm> Rows(string key) =>
            body.Optional(key) is { } rows ? ArmsJson.Read(RequestLimits.List(rows, ServerLimits.Arms, "arms"), objectives) : [];
    }

    private static NameMap<T> MapOf<T>(JsonInput? map, Func<JsonInput, T> read) =>
        map is null ? NameMap<T>.Empty : new(map.Members().Select(member => KeyValuePair.Create(member.Key, read(member))));

    private static string[] KeysOf(JsonTypeInfo contract) => [.. contract.Properties.Select(property => property.Name)];

    /// <summary>Under a list's key, item N has the key <c>KEY/N</c>.</summary>
    private static IEnumerable<T> Items<T>(JsonInput list, string? key, Func<JsonInput, string?, T> read) =>
        list.List(item => item).Select((item, index) => read(item, key is null ? null : FormattableString.Invariant($"{key}/{index}")));

    private static string? KeyOf(JsonInput? own, string? headerKey) => own is null ? headerKey
        : headerKey is null || headerKey == own.Text() ? own.Text()
        : throw Refuse.Invalid(own.Place, "The header Idempotency-Key gives another key.", "Give the key in only one of them.");

    private static RewardReport Report(JsonInput body, string? headerKey)
    {
        var corrects = body.Allow(s_reportKeys).Optional("correct")?.Flag() ?? false;
        var rewards =
            ((body.Optional("outcome") ?? body.Optional("seen")) is null ? body["rewards"] : body.Optional("rewards"))?.Members() ?? [];
        return new RewardReport
        {
            Round = body.Optional("round")?.Whole(),
            Key = body.Optional("key")?.Text(),
            Rewards = [.. rewards.Select(values => new Reward { Arm = values.Key, Values = values.List(NumberOrNull) })],
            Outcome = MapOf(body.Optional("outcome"), value => value.Number()),
            Seen = body.Optional("seen")?.Count(),
            Correct = corrects,
            CorrectionKey = KeyOf(body.Optional("correctionKey"), corrects ? headerKey : null),
            Place = body.Place,
        };
    }

    private static RewardReport ReportOrFault(JsonInput body, string? headerKey) => Model.Results.Catch(() => Report(body, headerKey))
        .Match(sound => sound, fault => new RewardReport { Rewards = [], Place = body.Place, Fault = fault });

    private static double? NumberOrNull(JsonInput value) => value.Kind == JsonValueKind.Null ? null : value.Number();

    /// <summary>Whole numbers keep their digits, since they may be tags. A vector is read from them all the same.</summary>
    private static ContextValue ContextValueOf(JsonInput part) => part.Kind switch
    {
        JsonValueKind.Null => default(ContextValue),
        JsonValueKind.Number => part.Number(),
        JsonValueKind.Array when part.Element.EnumerateArray()
            .All(item => item.ValueKind == JsonValueKind.Number && item.TryGetInt64(out _)) =>
            ContextValue.FromTags(part.List(item => item.Label())),
        JsonValueKind.Array when part.Element.EnumerateArray().All(item => item.ValueKind == JsonValueKind.Number) =>
            ContextValue.FromVector(part.Element.EnumerateArray().Select(item => item.GetDouble())),
        JsonValueKind.Array => ContextValue.FromTags(part.List(item => item.Label())),
        JsonValueKind.Object => throw part.Misfit("a number, a text, a list or null"),
        _ => part.Label(),
    };

    private static ulong SeedOf(JsonInput seed) => seed.Kind is JsonValueKind.String or JsonValueKind.Number
        && ulong.TryParse(seed.Label(), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw seed.Misfit($"a whole number from 0 to {ulong.MaxValue}, in quotes or without");
}
