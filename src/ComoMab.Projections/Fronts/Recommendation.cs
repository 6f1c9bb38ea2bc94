using System.Text.Json.Serialization;

namespace ComoMab.Projections;

/// <summary>
/// What to settle on now: the Pareto front of the best estimates, within the run's preference. The estimates allow for having
/// picked the arms that look best. They, their intervals and the risks are statements under a model of the arms as a population.
/// </summary>
public sealed record Recommendation
{
    private const string NoArms = "More rounds are needed: no request has brought a candidate yet.";

    private const string OnlyPart = "The whole front is too large to compute, so these are the best actions under a few weights. "
        + "A preference with weights picks any other.";

    /// <summary>The objectives, in the order of every list of values.</summary>
    public required IReadOnlyList<Objective> Objectives { get; init => field = value.ToValueList(); }

    /// <summary>
    /// The best trade-offs, and after them any safer choices; or the one action that the preference's weights pick; or under limits on a
    /// mean, the actions to mix. Empty before enough is observed, and while it is unknown what a missing reward means.
    /// </summary>
    public required IReadOnlyList<Recommended> Points { get; init => field = value.ToValueList(); }

    /// <summary>Whether the preference's limits on arms had to give way, since they left no action.</summary>
    public bool LimitsDropped { get; init; }

    /// <summary>
    /// Whether fixing its action for all requests loses next to nothing: under 2 % of a typical value. It is false while rewards under way
    /// could change that, while deciding by context earns more, and when no action meets the limits.
    /// </summary>
    public bool Settled { get; init; }

    /// <summary>Whether more rounds are worth it, or what else to do, in plain words.</summary>
    public string Advice { get; init; } = "";

    /// <summary>Sentences on how to read it.</summary>
    public IReadOnlyList<string> Notes { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    internal static Recommendation Of(RunView run, RequestContext context) =>
        Of(new Beliefs(run, context), context, Selector.WeightsOf(run));

    /// <summary>The recommendation for all requests; null where that is refused for the size of the front.</summary>
    internal static Recommendation? IfInReach(Beliefs beliefs) =>
        Results.Catch(() => Of(beliefs, RequestContext.Empty, Selector.WeightsOf(beliefs.Run)))
            .TryGetValue(out var made, out _) ? made : null;

    /// <param name="beliefs">The posterior for the context.</param>
    /// <param name="context">The request's context; empty for none.</param>
    /// <param name="weights">The weights that pick one action; null for the whole front.</param>
    internal static Recommendation Of(Beliefs beliefs, RequestContext context, double[]? weights)
    {
        var run = beliefs.Run;
        if ((Projections.Advice.OnSilence(run, beliefs.Learner) ?? (run.EnabledArms.Count == 0 ? NoArms : null)) is { } onSilence)
        {
            return new Recommendation { Objectives = run.Objectives, Points = [], Advice = onSilence };
        }

        var (excluded, dropsLimits) = Excluded(beliefs);
        var requests = RecentRequests.Of(beliefs, context);
        var kinds = context.Count > 0 && requests.Count > 0 ? requests : [new RequestKind(beliefs.Means, 1)];
        var mix = run.Debts.Length == 0 ? null : Mix.Of(beliefs, kinds, weights ?? ShadowPrices.Gains(run, null), excluded);
        weights = mix is null ? weights : mix.Weights.Min() >= -1e-9 && mix.Weights.Max() > 0 ? [.. mix.Weights.Select(Math.Abs)] : null;
        var isPart = false;
        var best = mix?.Actions.Select(member => member.Action).ToList() ?? Best(beliefs, weights, excluded, ref isPart);
        List<Choice> actions = [.. best, .. weights is null && mix is null ? Safer(beliefs, best, excluded) : []];

        // An arm that was never observed, or that misses a limit by no more than chance, cannot be recommended. But it may be better.
        var surelyOut = Exclusions.Widened(Exclusions.WithinLimits(run, run.EnabledArms.Disabled).Excluded, run.EnabledArms);
        bool[] ruledOut = [.. excluded.Zip(surelyOut, (isOut, isSure) => isOut && isSure)];
        var risks = Risks.Of(beliefs, actions, weights, ruledOut);
        var (isSettled, advice) = new Advice(beliefs, best, risks, weights, ruledOut)
        {
            MissedLimits = dropsLimits
                ? "the limits on arms"
                : mix is { MeetsLimits: false } ? "the limits on a mean, nor does any mix" : null,
            Requests = requests,
        }.Give();
        return new Recommendation
        {
            Objectives = run.Objectives,
            Points = [.. actions.Select((action, index) =>
                Describe(beliefs, action, risks[index]) with { Safer = index >= best.Count, Share = mix?.Actions[index].Share })],
            LimitsDropped = dropsLimits,
            Settled = isSettled,
            Advice = advice,
            Notes = [.. NotesOn(beliefs, context), .. NotesOn(mix), .. isPart ? [OnlyPart] : Array.Empty<string>()],
        };
    }

    /// <summary>The arms that cannot be recommended, and whether the limits on arms had to give way.</summary>
    internal static (bool[] Excluded, bool GaveWay) Excluded(Beliefs beliefs) => Exclusions.WithinLimits(
        MissesOf(beliefs),
        LearnedFronts.WithUnobserved(beliefs.Run, beliefs.Run.EnabledArms.Disabled),
        givesWayLeast: true,
        flags => beliefs.Problem.HasAction(flags));

    internal static Recommended Describe(Beliefs beliefs, Choice action, double risk)
    {
        action = beliefs.InOrder(action, beliefs.Means);
        var intervals = beliefs.Run.Objectives.Select((_, index) => beliefs.IntervalOf(action, index)).ToList();
        return new Recommended
        {
            Value = [.. intervals.Select(interval => interval.Value)],
            Low = [.. intervals.Select(interval => interval.Low)],
            High = [.. intervals.Select(interval => interval.High)],
            Observed = [.. intervals.Select((_, index) => beliefs.ObservedOf(action, index))],
            Risk = risk,
            RiskInUnits = [.. beliefs.Run.Objectives.Select(objective => risk * objective.Width)],
            Arms = beliefs.Problem.NamesOf(action.Arms),
            Weights = ActionName.WeightsOf(beliefs.Problem.Scenario.Actions, action.Item),
        };
    }

    /// <summary>For each enabled arm, by how many ranges its estimates miss the preference's limits on arms.</summary>
    private static double[] MissesOf(Beliefs beliefs)
    {
        var prefer = beliefs.Run.Scenario.Prefer;
        return prefer.ArmAtLeast.Count + prefer.ArmAtMost.Count == 0 ? [] :
        [
            .. Enumerable.Range(0, beliefs.Run.EnabledArms.Count).Select(place => beliefs.Run.Objectives.Select((objective, j) =>
                Math.Max(0, Math.Max(
                    prefer.ArmAtLeast.GetValueOrDefault(objective.Name, double.NegativeInfinity) - beliefs.MeanOf(place, j),
                    beliefs.MeanOf(place, j) - prefer.ArmAtMost.GetValueOrDefault(objective.Name, double.PositiveInfinity)))
                        / objective.Width).Sum()),
        ];
    }

    private static IEnumerable<string> NotesOn(Mix? mix) => mix is null ? [] :
    [
        mix.MeetsLimits
            ? "The shares follow from the estimates, so a fixed mix may miss a limit on a mean. The run itself keeps adjusting them."
            : "By the estimates, no fixed mix of actions meets the limits on a mean. This is the nearest.",
    ];

    private static List<Choice> Best(Beliefs beliefs, double[]? weights, bool[] excluded, ref bool isPart)
    {
        var run = beliefs.Run;
        var front = weights is null || weights.Contains(0) ? LearnedFronts.Of(beliefs, excluded) : null;
        if (weights is null)
        {
            isPart = front is null;
            return front?.Select(point => point.Example).ToList() ?? LearnedFronts.Sample(beliefs, excluded);
        }

        // Among equal sums, which a weight of 0 makes common, only a point of the ordinary front is worth settling on.
        var best = front is not null
            ? front.MaxBy(point => point.Value.Select((value, j) => weights[j] * value / run.Objectives[j].Width).Sum())?.Example
            : beliefs.Problem.Space.NewChooser().Best(beliefs.Means, weights, excluded, new SeededRandom(0))?.Action;
        return best is { } action ? [action] : [];
    }

    /// <summary>
    /// A lucky arm with few rewards can have the best estimate. So for each objective, the action whose worse end is best is listed
    /// too, if that end is beyond that of every trade-off by more than its own uncertainty.
    /// </summary>
    private static List<Choice> Safer(Beliefs beliefs, List<Choice> listed, bool[] excluded)
    {
        // Beyond so many arms, only those with the most rewards can be the safe ones.
        const int MostArms = 200;
        var run = beliefs.Run;
        var found = new List<Choice>();
        var places = Enumerable.Range(0, excluded.Length).Where(place => !excluded[place])
            .OrderByDescending(place => run.Estimates[run.EnabledArms.ArmAt(place), 0].Count).Take(MostArms).ToList();
        var flags = Enumerable.Repeat(true, excluded.Length).ToArray();
        places.ForEach(place => flags[place] = false);
        foreach (var (j, objective) in listed.Count > 0 ? run.Objectives.Index() : [])
        {
            double[] values = [.. beliefs.Means];
            places.ForEach(place => values[(place * run.Objectives.Count) + j] = WorseEnd(beliefs.RoughIntervalOf(place, j)));
            double[] weights = [.. run.Objectives.Select((_, other) => other == j ? 1 : 1e-9)];
            if (beliefs.Problem.Space.NewChooser().Best(values, weights, flags, new SeededRandom(0))?.Action is { } safe
                && beliefs.IntervalOf(safe, j) is var own
                && listed.Concat(found).All(other => WorseEnd(own) - WorseEnd(beliefs.IntervalOf(other, j)) > (own.High - own.Low) / 2))
            {
                found.Add(safe);
            }

            double WorseEnd(Interval interval) => Math.Min(objective.Sign * interval.Low, objective.Sign * interval.High);
        }

        return found;
    }

    private static IEnumerable<string> NotesOn(Beliefs beliefs, RequestContext context)
    {
        var run = beliefs.Run;
        var learnsContexts = beliefs.Learner.LearnsContexts;
        if (context.Count > 0 && !learnsContexts)
        {
            yield return $"The policy {Refuse.Quote(run.Scenario.Policy.Name)} does not learn from contexts, so this holds for all alike.";
        }

        var known = beliefs.Learner.Known(context);
        foreach (var (name, value) in context.Where(part => learnsContexts && !known.ContainsKey(part.Key)))
        {
            yield return $"The value {Refuse.Quote(value.ToString())} of {Refuse.Quote(name)} is unknown to the run, or too rare to tell "
                + "apart, so this is the answer for a request without it.";
        }

        if (learnsContexts)
        {
            yield return context.Count == 0
                ? "These are the values of playing one action for every request, and are rough, since each arm got the requests that suit "
                    + "it. Give a context to see what suits that."
                : "The values are for this context. The observed means are over all the requests that each arm got.";
        }

        if (Selector.WeighsEqually(run))
        {
            yield return FrontNotices.OnEqualWeights;
        }

        foreach (var notice in FrontNotices.OnGrid(
            run.EnabledArms.Problem, (place, j) => run.Estimates[run.EnabledArms.ArmAt(place), j].Mean))
        {
            yield return notice;
        }
    }
}

/// <summary>An action with the best estimate of what it will earn and a 95 % interval, in the user's units.</summary>
public sealed record Recommended
{
    /// <summary>The best estimate of what it will earn, for each objective.</summary>
    public required IReadOnlyList<double> Value { get; init => field = value.ToValueList(); }

    /// <summary>The lower ends of the intervals.</summary>
    public required IReadOnlyList<double> Low { get; init => field = value.ToValueList(); }

    /// <summary>The upper ends of the intervals.</summary>
    public required IReadOnlyList<double> High { get; init => field = value.ToValueList(); }

    /// <summary>Under limits on a mean, its share of the decisions in the best mix; otherwise null.</summary>
    public double? Share { get; init; }

    /// <summary>The sum of its arms' raw means, which flatters an action that was picked for them.</summary>
    public IReadOnlyList<double> Observed { get; init => field = value.ToValueList(); } = ValueList<double>.Empty;

    /// <summary>
    /// With 95 % probability, no action beats it by more than this in every objective, in units of the range. Under weights, scaled to
    /// add up to 1, it is the most that it falls short in their sum.
    /// </summary>
    public double Risk { get; init; }

    /// <summary><see cref="Risk"/> in each objective's own units.</summary>
    public IReadOnlyList<double> RiskInUnits { get; init => field = value.ToValueList(); } = ValueList<double>.Empty;

    /// <summary>Whether it is listed not for its estimate, but for being far surer than the actions that have a better one.</summary>
    public bool Safer { get; init; }

    /// <summary>The action's arms.</summary>
    public required IReadOnlyList<string> Arms { get; init => field = value.ToValueList(); }

    /// <summary>For a listed action with weights, each arm's weight, or its weight in each objective; otherwise null.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<IReadOnlyList<double>>? Weights { get; init => field = value?.ToValueList(); }
}
