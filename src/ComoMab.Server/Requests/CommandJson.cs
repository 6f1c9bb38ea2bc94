using System.Globalization;
using System.Text.Json;

namespace ComoMab.Server;

/// <summary>Reads the commands that bodies hold, within the limits on the work of one request.</summary>
internal static class CommandJson
{
    public static StartLiveRun ReadStart(JsonInput body)
    {
        var id = body.Allow("id", "scenario", "policy", "seed")["id"].Text();
        RunId.Check(id);
        var seed = body.Optional("seed") is { } given ? ReadSeed(given) : (ulong?)null;
        var scenario = ReadScenario(body["scenario"]);
        return new StartLiveRun(id, body.Optional("policy") switch
        {
            null => scenario,
            { Kind: JsonValueKind.String } name => scenario.WithPolicy(name.Text()),
            var policy => scenario with { Policy = SettingsJson.ReadPolicy(policy) },
        }, seed);
    }

    public static SelectAction ReadDecision(JsonInput body) => new()
    {
        Without = ReadArmNames(body.Allow("without", "key").Optional("without")),
        Key = body.Optional("key")?.Text(),
    };

    public static ObserveRewards ReadObservations(JsonInput body)
    {
        CheckCount(body, ServerLimits.Reports, "reports");
        return new ObserveRewards
        {
            Reports = body.Kind == JsonValueKind.Array ? body.List(ReadReport) : [ReadReport(body)],
        };
    }

    public static ChangeArms ReadArms(JsonInput body, IReadOnlyList<Objective> objectives)
    {
        var rows = body.Allow("add", "disable", "enable").Optional("add");
        CheckCount(rows, ServerLimits.Arms, "arms");
        return new ChangeArms
        {
            Add = rows is null ? [] : ArmsJson.Read(rows, objectives),
            Disable = ReadArmNames(body.Optional("disable")),
            Enable = ReadArmNames(body.Optional("enable")),
        };
    }

    /// <summary>
    /// Texts that are each a name, <c>COLUMN=VALUE</c>, or several of these with commas between them.
    /// </summary>
    public static IReadOnlyList<string> CheckArmNames(IReadOnlyList<string> texts, string place)
    {
        CheckCount(place, texts.Sum(text => 1 + text.AsSpan().Count(',')), ServerLimits.Arms, "names");
        CheckCount(place, texts.Sum(text => text.AsSpan().Count('=')), ServerLimits.ArmPatterns, "of COLUMN=VALUE");
        return texts;
    }

    private static Scenario ReadScenario(JsonInput inline)
    {
        if (inline.Kind != JsonValueKind.Object)
        {
            throw inline.Misfit("the scenario itself, as an object in braces: a request can name no file");
        }

        // A few numbers of the wireless model make many arms, so those are counted before they are made.
        var (lambda, rates) = (Part(inline, "environment", "lambda"), Part(inline, "environment", "rates"));
        var links = LengthOf(lambda) > 0 ? lambda!.List(LengthOf).Sum() : 0;
        var made = links * (LengthOf(rates) + LengthOf(Part(rates, "fractions")));
        var arms = Math.Max(made, Math.Max(LengthOf(Part(inline, "arms")), ScenarioArms.ProductSize(Part(inline, "arms"))));
        CheckCount(inline.Place, arms, ServerLimits.Arms, "arms");
        var limits = LengthOf(Part(inline, "actions", "limits"));
        CheckCount(inline.Place, arms * limits, ServerLimits.LimitCells, "pairs of an arm and a limit");
        return ScenarioJson.Read(inline, DataFolder.None);
    }

    /// <summary>What stands at a path of keys, if anything. A wrong form is left for the reader to refuse.</summary>
    private static JsonInput? Part(JsonInput? whole, params string[] keys) =>
        keys.Aggregate(whole, (part, key) => part?.Kind == JsonValueKind.Object ? part.Optional(key) : null);

    private static long LengthOf(JsonInput? list) =>
        list?.Kind == JsonValueKind.Array ? list.Element.GetArrayLength() : 0;

    private static IReadOnlyList<string> ReadArmNames(JsonInput? names)
    {
        CheckCount(names, ServerLimits.Arms, "names");
        return names is null ? [] : CheckArmNames(
            names.Kind == JsonValueKind.String ? [names.Text()] : names.List(name => name.Label()), names.Place);
    }

    private static RewardReport ReadReport(JsonInput report) => new()
    {
        Round = report.Allow("round", "key", "rewards").Optional("round")?.Whole(),
        Key = report.Optional("key")?.Text(),
        Rewards = [.. report["rewards"].Members().Select(ReadReward)],
        Place = report.Place,
    };

    private static Reward ReadReward(JsonInput values) => new()
    {
        Arm = values.Key,
        Values = values.List(value => value.Kind == JsonValueKind.Null ? null : (double?)value.Number()),
    };

    private static ulong ReadSeed(JsonInput seed) => seed.Kind is JsonValueKind.String or JsonValueKind.Number
        && ulong.TryParse(seed.Label(), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw seed.Misfit($"a whole number from 0 to {ulong.MaxValue}, in quotes or without");

    private static void CheckCount(JsonInput? list, int limit, string what) =>
        CheckCount(list?.Place ?? RequestBody.Place, LengthOf(list), limit, what);

    private static void CheckCount(string place, long count, int limit, string what)
    {
        if (count > limit)
        {
            throw Refuse.TooLarge(
                place,
                $"It has {Refuse.Count(count)} {what}, and the limit for one request is {Refuse.Count(limit)}.",
                "Send fewer at a time, or use the command line.");
        }
    }
}
