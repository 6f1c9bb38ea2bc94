using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;

namespace ComoMab.Server;

internal sealed class DecideBody : Body
{
    [Shape("ArmNames"), Description("Arms to leave out this once.")]
    public JsonInput? Without { get; init; }

    [MinLength(1), MaxLength(256), Description("Makes a retry safe: the same key gives the same decision again.")]
    public string? Key { get; init; }

    public SelectAction ToCommand() => new() { Without = RequestLimits.ArmNames(Without), Key = Key };
}

[Description("Some or all rewards of one decision, which is named by its round or by its key.")]
internal sealed class ReportBody : Body
{
    [Description("The decision's round.")]
    public long? Round { get; init; }

    public string? Key { get; init; }

    [Description("For an arm's name, one value per objective; null for one that is not known yet.")]
    public required OrderedDictionary<string, double?[]> Rewards { get; init; }

    /// <summary>Reads one report, or a list of them.</summary>
    public static IReadOnlyList<RewardReport> ReadAll(JsonInput json) => json.Kind == JsonValueKind.Array
        ? RequestLimits.List(json, ServerLimits.Reports, "reports").List(each => Read<ReportBody>(each).ToReport())
        : [Read<ReportBody>(json).ToReport()];

    private RewardReport ToReport() => new()
    {
        Round = Round,
        Key = Key,
        Rewards = [.. Rewards.Select(reward => new Reward { Arm = reward.Key, Values = reward.Value })],
        Place = Source.Place,
    };
}
