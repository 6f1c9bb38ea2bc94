using System.Text.Json;
using System.Text.Json.Serialization;

namespace ComoMab.Reports;

/// <summary>All that the page's script draws.</summary>
/// <param name="Rounds">Where the curves were read.</param>
/// <param name="Objectives">The axes of rewards.</param>
/// <param name="Policies">The entrants, in order.</param>
/// <param name="Slots">The front's actions or ranks, for <see cref="PolicyData.FrontPlays"/>.</param>
/// <param name="Pareto">The true Pareto front; null if it is not known.</param>
/// <param name="SuperOnly">What the true super Pareto front has beyond that; null if it is not known.</param>
/// <param name="Changes">The changes of one run.</param>
internal sealed record ChartData(
    IEnumerable<long> Rounds,
    IEnumerable<AxisData> Objectives,
    IReadOnlyList<PolicyData> Policies,
    SlotData Slots,
    FrontData? Pareto,
    FrontData? SuperOnly,
    IReadOnlyList<RunChange> Changes)
{
    public static ChartData Of(Subject subject)
    {
        var problem = subject.Problem;
        var slots = subject.Slots;
        var evenShare = 1 / (double?)problem.Truth?.Front.Size;
        return new ChartData(
            subject.Entrants[0].Curve.Select(point => point.Round),
            problem.Objectives.Select(
                objective => new AxisData(Wording.Label(objective), Wording.Direction(objective), DigitsOf(objective))),
            [.. subject.Entrants.AsParallel().AsOrdered().Select(PolicyData.Of)],
            new SlotData(slots.Actions.Select(action => Wording.Action(problem, action)), slots.Ranks, evenShare),
            FrontData.TruePareto(problem),
            FrontData.TrueSuperOnly(problem),
            subject.Changes);
    }

    /// <summary>Four significant digits, and one more for each that the ends of the range share.</summary>
    private static int DigitsOf(Objective objective) =>
        Math.Min(15, 4 + (int)Math.Max(0, Math.Log10(2 * Math.Max(Math.Abs(objective.Low), Math.Abs(objective.High)) / objective.Width)));

    /// <summary>
    /// The default encoder escapes every angle bracket, so no name can end the element that holds this.
    /// </summary>
    public string ToJson() => JsonSerializer.Serialize(this, ChartJson.Default.ChartData);
}

internal sealed record AxisData(string Label, string Direction, int Digits);

internal sealed record SlotData(
    IEnumerable<IReadOnlyList<string>> Actions, IReadOnlyList<long> Ranks, double? EvenShare);

internal sealed record PolicyData(
    string Name, Series Regret, Series FrontShare, Series Fairness, IEnumerable<Series> Reward, Series FrontPlays, FrontData? Learned)
{
    public static PolicyData Of(Entrant entrant) => new(
        entrant.Policy,
        Series.Of(entrant.Curve.Select(point => point.Regret)),
        Series.Of(entrant.Curve.Select(point => point.FrontShare)),
        Series.Of(entrant.Curve.Select(point => point.Fairness)),
        entrant.Run.Objectives.Select((_, j) => Series.Of(entrant.Curve.Select(point => point.MeanReward[j]))),
        Series.Of(entrant.Evidence.FrontPlays),
        FrontData.Learned(entrant.Beliefs, entrant.Front));
}

internal sealed record Series(IEnumerable<double?> Mean, IEnumerable<double?> Sd)
{
    public static Series Of(IEnumerable<Spread?> spreads) =>
        new(spreads.Select(s => s?.Mean), spreads.Select(s => s?.Sd));
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(ChartData))]
internal sealed partial class ChartJson : JsonSerializerContext;
