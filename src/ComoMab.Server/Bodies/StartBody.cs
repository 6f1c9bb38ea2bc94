using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json;

namespace ComoMab.Server;

internal sealed class StartBody : JsonBody
{
    [RegularExpression("^[A-Za-z0-9._-]{1,100}$")]
    public required string Id { get; init; }

    [Shape("Scenario")]
    public required JsonInput Scenario { get; init; }

    [Shape("Policy"), Description("In place of the scenario's policy.")]
    public JsonInput? Policy { get; init; }

    [Shape("Seed"), Description("What every random draw derives from. The default is from a secure source.")]
    public JsonInput? Seed { get; init; }

    [Description("A run whose observations of arms of the same names this one starts with.")]
    public string? From { get; init; }

    [Shape("History"), Description("Past observations, as the totals that a HistoryLoaded event holds.")]
    public JsonInput? History { get; init; }

    public StartLiveRun ToRequest()
    {
        RunId.Check(Id);
        var seed = Seed is null ? (ulong?)null : ReadSeed(Seed);
        var scenario = ScenarioJson.Read(RequestLimits.Scenario(Scenario), DataFolder.None);
        scenario = Policy switch
        {
            null => scenario,
            { Kind: JsonValueKind.String } name => scenario.WithPolicy(name.Text()),
            var policy => scenario with { Policy = SettingsJson.ReadPolicy(policy) },
        };
        var history = History is null ? null : RecordedScenario.ReadHistory(History.Element, History.Place) with { Run = null };
        return new StartLiveRun(Id, scenario with { History = history }, seed, From);
    }

    private static ulong ReadSeed(JsonInput seed) => seed.Kind is JsonValueKind.String or JsonValueKind.Number
        && ulong.TryParse(seed.Label(), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw seed.Misfit($"a whole number from 0 to {ulong.MaxValue}, in quotes or without");
}
