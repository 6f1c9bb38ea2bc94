using System.Globalization;
using System.Text.Json.Serialization;

namespace ComoMab.Projections;

/// <summary>
/// What to settle on now: the Pareto front of the best estimates, within the run's preference. The estimates allow for having
/// picked the arms that look best. They, their intervals and the risks are statements under a model of the arms as a population.
/// </summary>
public sealed record Recommendation
{
    /// <summary>A risk below this share of a typical value is not worth more rounds.</summary>
    private const double SmallRisk = 0.02;

    private const string OnlyPart = "The whole front is too large to compute, so these are the best actions under a few weights. "
        + "A preference with weights picks any other.";

    /// <summary>The objectives, in the order of every list of values.</summary>
    public required IReadOnlyList<Objective> Objectives { get; init => field = value.ToValueList(); }

    /// <summary>
    /// The best trade-offs, and after them any safer choices; or the one action that the preference's weights pick; or under limits on a
    /// mean, the actions to mix. Empty before
    /// enough is observed.
    /// </summary>
    public required IReadOnlyList<Recommended> Points { get; init => field = value.ToValueList(); }

    /// <summary>Whether the preference's limits on arms had to give way, since they left no action.</summary>
    public bool LimitsDropped { get; init; }

    /// <summary>Whether the risk of every trade-off is below 2 % of a typical value, so that more rounds would add little.</summary>
    public bool Settled { get; init; }

    /// <summary>One sentence on whether more rounds are worth it.</summary>
    public string Advice { get; init; } = "";

    /// <summary>Sentences on how to read it.</summary>
    public IReadOnlyList<string> Notes { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    internal static Recommendation Of(RunView run, RequestContext context) =>
        Of(new Beliefs(run, context), context, Selector.WeightsOf(run));

    /// <param name="beliefs">The posterior for the context.</param>
    /// <param name="context">The request's context; empty for none.</param>
    /// <param name="weights">The weights that pick one action; null for the whole front.</param>
    internal static Recommendation Of(Beliefs beliefs, RequestContext context, double[]? weights)
    {
        var run = beliefs.Run;
        var unobserved = LearnedFronts.WithUnobserved(beliefs.Run, beliefs.Run.EnabledArms.Disabled);
        var (excluded, dropsLimits) = Exclusions.WithinLimits(run, unobserved);
        var mix = run.Debts.Length == 0 ? null : MixOf(beliefs, context, weights ?? ShadowPrices.Gains(run, null), excluded);
        weights = mix is null ? weights : mix.Weights.Min() >= -1e-9 && mix.Weights.Max() > 0 ? [.. mix.Weights.Select(Math.Abs)] : null;
        var isPart = false;
        var best = mix?.Actions.Select(member => member.Action).ToList() ?? Best(beliefs, weights, excluded, ref isPart);
        List<Choice> actions = [.. best, .. weights is null && mix is null ? Safer(beliefs, best, excluded) : []];

        // An arm that was never observed cannot be recommended, but it may well be better.
        bool[] ruledOut = [.. excluded.Select((flag, place) => flag && (!unobserved[place] || run.IsDisabled(run.EnabledArms.ArmAt(place))))];
        var points =
            actions.Zip(Risks.Of(beliefs, actions, weights, ruledOut), (action, risk) => Describe(beliefs, action, risk)).ToList();
        var open = best.Where((action, index) => points[index].Risk > SmallRisk * TypicalValue(beliefs, action, weights)).Count();
        return new Recommendation
        {
            Objectives = run.Objectives,
            Points = [.. points.Select((point, index) => point with { Safer = index >= best.Count, Share = mix?.Actions[index].Share })],
            LimitsDropped = dropsLimits,
            Settled = best.Count > 0 && open == 0,
            Advice = Advise(points[..best.Count], open, weights is not null || run.Objectives.Count == 1, run.IsClosed),
            Notes = [.. NotesOn(run, context, weights), .. NotesOn(mix), .. isPart ? [OnlyPart] : Array.Empty<string>()],
        };
    }

    internal static Recommended Describe(Beliefs beliefs, Choice action, double risk)
    {
        var intervals = beliefs.Run.Objectives.Select((_, index) => beliefs.IntervalOf(action, index)).ToList();
        return new Recommended
        {
            Value = [.. intervals.Select(interval => interval.Value)],
            Low = [.. intervals.Select(interval => interval.Low)],
            High = [.. intervals.Select(interval => interval.High)],
            Observed = [.. intervals.Select((_, index) => beliefs.ObservedOf(action, index))],
            Risk = risk,
            Arms = beliefs.Problem.NamesOf(action.Arms),
            Weights = ActionName.WeightsOf(beliefs.Problem.Scenario.Actions, action.Item),
        };
    }

    private static Mix? MixOf(Beliefs beliefs, RequestContext context, double[] gains, bool[] excluded) =>
        context.Count > 0 && beliefs.Run.Model is BayesModel { Contexts: not null }
            ? Mix.AtCurrentPrices(beliefs, gains, excluded)
            : Mix.Of(beliefs, gains, excluded);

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

    /// <summary>The size of an action's value, or that of as many average arms if it is larger, in units of the range.</summary>
    private static double TypicalValue(Beliefs beliefs, Choice action, double[]? weights)
    {
        var problem = beliefs.Problem;
        var step = 1 + (beliefs.Problem.Arms.Count / 100);
        var sizes = problem.Objectives.Select((objective, j) =>
        {
            var average = Enumerable.Range(0, problem.Arms.Count / step).Average(at => Math.Abs(beliefs.MeanOf(at * step, j)));
            return problem.ValueOf(action, j, place => Math.Max(average, Math.Abs(beliefs.MeanOf(place, j)))) / objective.Width;
        });
        return weights is null ? sizes.Min() : sizes.Zip(weights, (size, weight) => size * weight).Sum() / weights.Sum();
    }

    private static string Advise(List<Recommended> points, int open, bool isOneSum, bool isClosed)
    {
        if (points.Count == 0)
        {
            return (isClosed ? "The run is closed" : "More rounds are needed")
                + ": no action has all its arms observed in every objective.";
        }

        var most = points.Max(point => point.Risk);
        var percent = double.Parse((100 * most).ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        var loss = $"{percent.ToString("0.############", CultureInfo.InvariantCulture)} % of the range"
            + (isOneSum ? "" : " in every objective");
        var which = points.Count == 1 ? "this one" : open == 0 ? "any of these" : open == points.Count ? "each of these"
            : $"{Refuse.Count(open)} of these {Refuse.Count(points.Count)}";
        var verdict = isClosed ? "The run is closed" : open > 0 ? "More rounds are worth it" : "More rounds would add little";
        return open > 0 ? $"{verdict}: another action may still beat {which}, by up to {loss}."
            : $"{verdict}: it is unlikely that another action beats {which}"
                + (most == 0 ? "." : $" by more than {loss}.");
    }

    private static IEnumerable<string> NotesOn(RunView run, RequestContext context, double[]? weights)
    {
        var learnsContexts = run.Model is BayesModel { Contexts: not null };
        if (context.Count > 0 && !learnsContexts)
        {
            yield return $"The policy {Refuse.Quote(run.Scenario.Policy.Name)} does not learn from contexts, so this holds for all alike.";
        }

        if (learnsContexts)
        {
            yield return context.Count == 0
                ? "These are the values of playing one action for every request, and are rough, since each arm got the requests that suit "
                    + "it. The run decides by context and can earn more than any of them, so keep it deciding, or give a context to see "
                    + "what suits that."
                : "The values are for this context. The observed means are over all the requests that each arm got.";
        }

        if (learnsContexts && weights is null && run.Debts.Length == 0 && run.Objectives.Count > 1)
        {
            yield return FrontNotices.OnContextFronts;
        }

        foreach (var notice in FrontNotices.OnGrid(run.EnabledArms.Problem, (place, j) => run.Estimates[run.EnabledArms.ArmAt(place), j].Mean))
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

    /// <summary>Whether it is listed not for its estimate, but for being far surer than the actions that have a better one.</summary>
    public bool Safer { get; init; }

    /// <summary>The action's arms.</summary>
    public required IReadOnlyList<string> Arms { get; init => field = value.ToValueList(); }

    /// <summary>For a listed action with weights, each arm's weight, or its weight in each objective; otherwise null.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<IReadOnlyList<double>>? Weights { get; init => field = value?.ToValueList(); }
}
