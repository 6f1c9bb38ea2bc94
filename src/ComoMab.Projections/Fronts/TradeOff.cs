using System.Numerics;
using System.Text.Json.Serialization;

namespace ComoMab.Projections;

/// <summary>One distinct value on a front.</summary>
public sealed record TradeOff
{
    /// <summary>The value in each objective, in the user's units. On a learned front it is the best estimate.</summary>
    public required IReadOnlyList<double> Value { get; init => field = value.ToValueList(); }

    /// <summary>On a learned front, the lower ends of the 95 % intervals.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? Low { get; init => field = value?.ToValueList(); }

    /// <summary>On a learned front, the upper ends.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? High { get; init => field = value?.ToValueList(); }

    /// <summary>On a learned front, the sum of the arms' raw means.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? Observed { get; init => field = value?.ToValueList(); }

    /// <summary>How many actions have this value.</summary>
    public BigInteger ActionCount { get; init; }

    /// <summary>The arms of one of them.</summary>
    public required IReadOnlyList<string> Arms { get; init => field = value.ToValueList(); }

    /// <summary>For a listed action with weights, each arm's weight, or its weight in each objective; otherwise null.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<IReadOnlyList<double>>? Weights { get; init => field = value?.ToValueList(); }

    /// <summary>Those of them whose mean breaks the preference's <c>armAtLeast</c> or <c>armAtMost</c>; null if none does.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? PastLimits { get; init => field = value?.ToValueList(); }

    internal static TradeOff Of(Problem problem, FrontPoint point, Choice example) => new()
    {
        Value = problem.ToUserUnits(point.Value),
        ActionCount = point.ActionCount,
        Arms = problem.NamesOf(example.Arms),
        Weights = ActionName.WeightsOf(problem.Scenario.Actions, example.Item),
    };

    internal static TradeOff True(Problem problem, FrontPoint point, Choice example) => Of(problem, point, example) with
    {
        PastLimits = Past(problem, problem.Scenario.Prefer, example, (arm, objective) => problem.Arms[arm].Means?[objective]),
    };

    internal static TradeOff Learned(Beliefs beliefs, FrontPoint point)
    {
        var own = Of(beliefs.Problem, point, point.Example);
        var described = Recommendation.Describe(beliefs, point.Example, risk: 0);
        return own with
        {
            Arms = described.Arms,
            Value = beliefs.Run.Setup.IsByRequest ? described.Value : own.Value,
            Low = beliefs.Run.Setup.IsByRequest ? described.Low : [.. described.Low.Zip(own.Value, Math.Min)],
            High = beliefs.Run.Setup.IsByRequest ? described.High : [.. described.High.Zip(own.Value, Math.Max)],
            Observed = described.Observed,
            PastLimits =
                Past(beliefs.Problem, beliefs.Run.Scenario.Prefer, point.Example, (arm, objective) => beliefs.MeanOf(arm, objective)),
        };
    }

    /// <summary>Whether one of an arm's means breaks a limit on arms.</summary>
    internal static bool IsPast(IReadOnlyList<Objective> objectives, Preference prefer, Func<int, double?> meanOf) =>
        objectives.Index().Any(objective =>
            meanOf(objective.Index) < prefer.ArmAtLeast.GetValueOrDefault(objective.Item.Name, double.NegativeInfinity)
            || meanOf(objective.Index) > prefer.ArmAtMost.GetValueOrDefault(objective.Item.Name, double.PositiveInfinity));

    private static ValueList<string>? Past(Problem problem, Preference prefer, Choice action, Func<int, int, double?> meanOf) =>
        problem.NamesOf(action.Arms.Where(arm => IsPast(problem.Objectives, prefer, objective => meanOf(arm, objective))))
            is [_, ..] names ? names : null;
}
