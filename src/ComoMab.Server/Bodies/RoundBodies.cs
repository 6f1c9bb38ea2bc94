using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;

namespace ComoMab.Server;

internal sealed class DecideBody : JsonBody
{
    [Shape("ArmNames"), Description("Arms to leave out this once.")]
    public JsonInput? Without { get; init; }

    [MinLength(1), MaxLength(256), Description("Makes a retry safe: the same key gives the same decision again.")]
    public string? Key { get; init; }

    [Shape("ArmNames"), Description("The only arms to use.")]
    public JsonInput? Only { get; init; }

    [Shape("ArmNames"), Description("Arms that the action must include.")]
    public JsonInput? With { get; init; }

    [Shape("Context"), Description("What the request tells of itself, under the names that the scenario's context declares.")]
    public JsonInput? Context { get; init; }

    /// <summary>Reads a list of requests. One without a key of its own gets the list's, if that has one, with its index.</summary>
    public static SelectActions ReadAll(JsonInput json, string? key) => new()
    {
        Requests =
        [
            .. RequestLimits.List(json, ServerLimits.Decisions, "decisions").List(Read<DecideBody>)
                .Select((body, index) => body.ToCommand(ItemKey(key, index))),
        ],
    };

    /// <param name="key">The key to use if the body has none.</param>
    public SelectAction ToCommand(string? key) => new()
    {
        Key = Key ?? key,
        Without = RequestLimits.ArmNames(Without),
        Only = Only is { Kind: JsonValueKind.Array } && Only.Element.GetArrayLength() == 0
            ? throw Only.Misfit("at least one arm, or leave \"only\" out to allow all")
            : RequestLimits.ArmNames(Only),
        With = RequestLimits.ArmNames(With),
        Context = Context?.Members().ToDictionary(part => part.Key, ValueOf) ?? [],
    };

    private static ContextValue ValueOf(JsonInput part) => part.Kind switch
    {
        JsonValueKind.Null => default(ContextValue),
        JsonValueKind.Number => part.Number(),
        JsonValueKind.Object or JsonValueKind.Array => throw part.Misfit("a number, a text or null"),
        _ => part.Label(),
    };
}

[Description("Some or all rewards of one decision, which is named by its round or by its key.")]
internal sealed class ReportBody : JsonBody
{
    [Description("The decision's round.")]
    public long? Round { get; init; }

    public string? Key { get; init; }

    [Description("For an arm's name, one value per objective; null for one that is not known yet.")]
    public required OrderedDictionary<string, double?[]> Rewards { get; init; }

    [Description("Whether its values replace ones that were reported before, as a refund does.")]
    public bool? Correct { get; init; }

    [MinLength(1), MaxLength(256), Description("Makes the retry of a correction safe even after a later one.")]
    public string? CorrectionKey { get; init; }

    /// <summary>Reads one report, or a list of them. Where bad reports are skipped, so is one that cannot be read.</summary>
    /// <param name="json">The body.</param>
    /// <param name="skipBad">Whether bad reports are skipped.</param>
    /// <param name="key">Gives a correction its key, if it has none of its own.</param>
    public static ObserveRewards ReadAll(JsonInput json, bool skipBad, string? key)
    {
        return new ObserveRewards
        {
            Reports = json.Kind != JsonValueKind.Array ? [ReadOne(json, key)]
                : [.. RequestLimits.List(json, ServerLimits.Reports, "reports").List(each => each)
                    .Select((each, index) => ReadOne(each, ItemKey(key, index)))],
            SkipBad = skipBad,
        };

        RewardReport ReadOne(JsonInput report, string? ownKey) => !skipBad ? Read<ReportBody>(report).ToReport(ownKey)
            : Model.Results.Catch(() => Read<ReportBody>(report).ToReport(ownKey))
                .Match(sound => sound, fault => new RewardReport { Rewards = [], Place = report.Place, Fault = fault });
    }

    private RewardReport ToReport(string? key) => new()
    {
        Round = Round,
        Key = Key,
        Rewards = [.. Rewards.Select(reward => new Reward { Arm = reward.Key, Values = reward.Value })],
        Correct = Correct ?? false,
        CorrectionKey = CorrectionKey ?? (Correct == true ? key : null),
        Place = Source.Place,
    };
}
