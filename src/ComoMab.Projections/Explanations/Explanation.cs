using System.Numerics;
using System.Text.Json.Serialization;

namespace ComoMab.Projections;

/// <summary>Why a round chose as it did, derived again from the events before it.</summary>
public sealed record Explanation
{
    /// <summary>The round.</summary>
    public long Round { get; init; }

    /// <summary>The arms that it chose.</summary>
    public required IReadOnlyList<string> Arms { get; init => field = value.ToValueList(); }

    /// <summary>For a listed action with weights, each arm's weight, or its weight in each objective; otherwise null.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<IReadOnlyList<double>>? Weights { get; init => field = value?.ToValueList(); }

    /// <summary>How many actions the uniform draw was among; null if the draw was weighted.</summary>
    public BigInteger? FrontSize { get; init; }

    /// <summary>The chance of this action given the history; null where it is not known exactly.</summary>
    public double? Probability { get; init; }

    /// <summary>The explanation in a few plain sentences.</summary>
    public required IReadOnlyList<string> Sentences { get; init => field = value.ToValueList(); }

    /// <summary>The objectives, in the order of every list of values.</summary>
    public required IReadOnlyList<Objective> Objectives { get; init => field = value.ToValueList(); }

    /// <summary>
    /// The arms as the policy saw them, or its actions if it learns those. Of more than 1,000, only the ones in the
    /// actions that this explanation names.
    /// </summary>
    public required IReadOnlyList<ArmEstimate> Estimates { get; init => field = value.ToValueList(); }

    /// <summary>The sum of the indices of the chosen arms; null in a round without indices.</summary>
    public IReadOnlyList<double>? Value { get; init => field = value?.ToValueList(); }

    /// <summary>The super Pareto front of the indices or draws; null in a round without indices, or if it is too large.</summary>
    public IReadOnlyList<TradeOff>? Front { get; init => field = value?.ToValueList(); }

    /// <summary>The chosen action's point in <see cref="Front"/>, from 1.</summary>
    public int? Place { get; init; }

    /// <summary>How much each part of the context mattered, the most first; null unless the policy chose by the context.</summary>
    public IReadOnlyList<ContextEffect>? Context { get; init => field = value?.ToValueList(); }

    /// <summary>What was asked, who chose, and what came of it.</summary>
    public DecisionRecord? Record { get; init; }

    /// <summary>What became of the other action that was asked about.</summary>
    public WhyNot? WhyNot { get; init; }
}

/// <summary>One arm just before a decision. Each list has one entry per objective.</summary>
public sealed record ArmEstimate
{
    /// <summary>The arm's name.</summary>
    public required string Name { get; init; }

    /// <summary>How many observations its most observed objective had.</summary>
    public long Count { get; init; }

    /// <summary>Its observed means, in the user's units; null for an objective without observations.</summary>
    public required IReadOnlyList<double?> Mean { get; init => field = value.ToValueList(); }

    /// <summary>
    /// How far its indices were above its means, in units of the range; null unless the policy is optimistic.
    /// </summary>
    public IReadOnlyList<double>? Radius { get; init => field = value?.ToValueList(); }

    /// <summary>Its optimistic indices, in the user's units; null unless the policy is optimistic.</summary>
    public IReadOnlyList<double>? Index { get; init => field = value?.ToValueList(); }

    /// <summary>Its random indices, in the user's units; null unless the policy draws them.</summary>
    public IReadOnlyList<double>? Draw { get; init => field = value?.ToValueList(); }

    /// <summary>Whether the round chose it.</summary>
    public bool Chosen { get; init; }

    /// <summary>
    /// Why the round could not choose it: <c>disabled</c>, <c>without</c>, <c>only</c> or <c>limit</c>; null if it could.
    /// </summary>
    public string? LeftOut { get; init; }
}

/// <summary>What became of an action in a round.</summary>
public enum Verdict
{
    /// <summary>It is not in the action set.</summary>
    Infeasible,

    /// <summary>The round chose it.</summary>
    Chosen,

    /// <summary>One of its arms was left out, or it lacks the arm whose opening round this was.</summary>
    Unavailable,

    /// <summary>It was among the candidates, and was not drawn.</summary>
    NotDrawn,

    /// <summary>Another action had better indices in every objective.</summary>
    SuperDominated,

    /// <summary>The chosen action had a better weighted sum of indices.</summary>
    Outscored,

    /// <summary>The policy gave no indices, or their front is too large to compute.</summary>
    Unknown,
}

/// <summary>Why a round did not choose another action.</summary>
public sealed record WhyNot
{
    /// <summary>The arms of that action.</summary>
    public required IReadOnlyList<string> Arms { get; init => field = value.ToValueList(); }

    /// <summary>What became of it.</summary>
    public Verdict Verdict { get; init; }

    /// <summary>The same as a sentence.</summary>
    public required string Reason { get; init; }

    /// <summary>The arms of an action that beat it.</summary>
    public IReadOnlyList<string>? By { get; init => field = value?.ToValueList(); }

    /// <summary>
    /// By how much, in units of the range: the least lead over the objectives, or that of the weighted sum.
    /// </summary>
    public double? Lead { get; init; }
}
