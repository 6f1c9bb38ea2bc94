using System.Numerics;
using Microsoft.FSharp.Core;

namespace ComoMab.Projections;

/// <summary>A front of a scenario's true means. A figure that is out of reach is null, never approximate.</summary>
public sealed record FrontSummary
{
    /// <summary>
    /// N: how many arms are in some action. With several limits and no <see cref="ActionCount"/>, an upper bound.
    /// </summary>
    public int ArmCount { get; init; }

    /// <summary>L: the most arms in one action. It is an upper bound in the same case as N.</summary>
    public int MaxArmsPerAction { get; init; }

    /// <summary>How many actions there are; null if they are too many to count.</summary>
    public BigInteger? ActionCount { get; init; }

    /// <summary>How many actions are on this front.</summary>
    public BigInteger FrontSize { get; init; }

    /// <summary>Δ_min: the smallest positive gap, in units of the range.</summary>
    public double? MinGap { get; init; }

    /// <summary>Δ_max: the largest gap, in units of the range.</summary>
    public double? MaxGap { get; init; }

    /// <summary>The objectives, in the order of every list of values.</summary>
    public required IReadOnlyList<Objective> Objectives { get; init => field = value.ToValueList(); }

    /// <summary>One point for each distinct value, the best first objective first.</summary>
    public required IReadOnlyList<TradeOff> Points { get; init => field = value.ToValueList(); }

    /// <summary>The arms that are in no action.</summary>
    public required IReadOnlyList<string> UnusedArms { get; init => field = value.ToValueList(); }

    /// <summary>Sentences on how to read it.</summary>
    public IReadOnlyList<string> Notes { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>The super Pareto front: the actions that no action beats in every objective.</summary>
    public static FSharpResult<FrontSummary, Refusal> Super(Scenario scenario) => Of(scenario, FrontKind.Super);

    /// <summary>The ordinary Pareto front: the actions that no action matches everywhere and beats somewhere.</summary>
    public static FSharpResult<FrontSummary, Refusal> Pareto(Scenario scenario) => Of(scenario, FrontKind.Pareto);

    private static FSharpResult<FrontSummary, Refusal> Of(Scenario scenario, FrontKind kind)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return Results.Catch(() =>
        {
            var problem = new Problem(Resolution.Resolve(scenario));
            var space = problem.Space;
            var truth = problem.Truth ?? throw NoTruth(problem);
            var front = (kind == FrontKind.Super ? truth.Front.Super : truth.Front.Pareto)
                ?? throw OutOfReach(problem, truth);
            return new FrontSummary
            {
                ArmCount = space.UsableArmCount,
                MaxArmsPerAction = space.MaxArmsPerAction,
                ActionCount = space.ActionCount,
                FrontSize = front.Size,
                MinGap = truth.Front.MinGap,
                MaxGap = truth.Front.MaxGap,
                Objectives = problem.Objectives,
                Points = [.. front.Points.Select(point => TradeOff.True(problem, point, truth.ExampleOf(point)))],
                UnusedArms = [.. problem.UnusedArms],
                Notes =
                [
                    .. FrontNotices.OnGrid(problem, (arm, objective) => problem.Arms[arm].Means?[objective]),
                    .. problem.Scenario.Environment is CaseRewards
                        ? ["This is the front of playing one action in every case, by each arm's mean over the cases that have it."]
                        : Array.Empty<string>(),
                ],
            };
        });
    }

    private static RefusalException OutOfReach(Problem problem, Truth truth) => Refuse.TooLarge(
        "actions",
        "The exact front of this scenario is too large to compute.",
        (truth.Front.Pareto is not null ? "Ask for the ordinary Pareto front."
            : problem is { Space.Diagram: null, Scenario.Actions: ChooseActions { Budgets: [var budget, ..] } }
                ? $"Use fewer arms, or round the column {Refuse.Quote(budget.Column)} to fewer digits."
            : "Use fewer arms or objectives.")
        + " A run works without the true front.");

    private static RefusalException NoTruth(Problem problem) => problem.Scenario.Environment is AudienceRewards
        ? Refuse.TooLarge(
            "actions",
            $"Cosine diversity needs the means of every action, and there are over {Refuse.Count(Limits.ListedActions)}.",
            "Use fewer items, or the variance as diversity. A run works without the true front.")
        : Refuse.Invalid(
            $"arm {Refuse.Quote(problem.Arms.First(arm => arm.Means is null).Name)}",
            "It has no true means, so there is no true front.",
            $"Give every arm the columns {Refuse.Some(problem.Objectives.Select(o => o.Name))}, or a trace as the environment.");
}
