using System.Globalization;

namespace ComoMab.Projections;

/// <summary>Puts a decision into figures and sentences.</summary>
internal static class Explainer
{
    private const int MostRows = 1_000;
    private const int MostExamples = 100;

    /// <param name="made">The decision.</param>
    /// <param name="whyNot">The arms of another action to ask about; empty for none.</param>
    public static Explanation Explain(Deliberation made, IReadOnlyList<string> whyNot)
    {
        var problem = made.Problem;
        var selected = made.Selected;
        var other = AskedAction.Of(made.Run.Setup, whyNot);
        var value = made.HasIndices ? made.ValueOf(selected.Action) : null;
        var place = value is null ? null : PlaceOf(made, value);
        var verdict = other.Arms.Count > 0 ? Verdicts.Of(made, other) : null;
        var effects = ContextEffects.Of(made);
        return new Explanation
        {
            Round = selected.Round,
            Arms = made.NamesOf(selected.Arms),
            Weights = ActionName.WeightsOf(made.Run.Scenario.Actions, selected.Item),
            FrontSize = selected.FrontSize,
            Probability = selected.Probability,
            Sentences = [.. Sentences(made, place), .. ContextEffects.Sentences(made, effects)],
            Context = effects,
            Objectives = problem.Objectives,
            Estimates = [.. RelevantRows(made, verdict).Select(row => EstimateOf(made, row))],
            Value = value is null ? null : problem.ToUserUnits(value),
            Front = made.Front?.Points.Select(p => TradeOff.Of(problem, p, made.Listed?[p.Example.Arms[0]] ?? p.Example)).ToValueList(),
            Place = place,
            WhyNot = verdict,
        };
    }

    public static string Figure(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    public static string WhoChose(RunView before, ActionSelected selected) =>
        selected.Holdout ? "the holdout's baseline" : before.Scenario.Policy.Name;

    /// <summary>The nearest point, since the front's values are sums on the engine's grid.</summary>
    private static int? PlaceOf(Deliberation made, double[] value) => made.Front?.Points.Index()
        .MinBy(p => p.Item.Value.Select((v, j) => Math.Abs(v - value[j]) / made.Problem.Objectives[j].Width).Max())
        .Index + 1;

    private static IEnumerable<string> Sentences(Deliberation made, int? place)
    {
        var selected = made.Selected;
        var policy = made.Run.Scenario.Policy.Name;
        yield return $"In round {selected.Round}, {WhoChose(made.Run, selected)} chose {made.NameOf(selected.Action)}.";
        if (made.HasIndices)
        {
            var rows = made.Listed is null ? "arm" : "action";
            yield return policy == ComoBayes.Id
                ? "The policy drew a plausible mean for each arm and objective from what it had seen of that arm and the others. "
                    + "Among many arms it draws only some in a round, and takes the rest near their estimates."
                : made.WasRandom ? $"The policy drew a plausible mean for each {rows} and objective from what it had observed."
                : $"The policy gave each {rows} an index in each objective: its mean, improved by a radius for what is still uncertain.";
        }

        yield return HowDrawn(made);
        if (place is not null && made.Front is { } front)
        {
            yield return $"The action is point {place} of {front.Points.Count} on the front of these figures, from the best "
                + $"{made.Problem.Objectives[0].Name} down.";
        }

        yield return selected.Probability is { } probability
            ? $"Its chance of being drawn was {Figure(100 * probability)} %."
            : "Its exact chance of being drawn is not known.";
        var leftOut = Enumerable.Range(0, made.Run.Arms.Count).Where(arm => made.WhyLeftOut(arm) is not null);
        foreach (var group in leftOut.GroupBy(made.WhyLeftOut))
        {
            yield return $"It left out {Refuse.Some(made.NamesOf(group))}, {Verdicts.Because(group.Key)}.";
        }

        if (selected.With.Count > 0)
        {
            yield return $"Only actions with {Refuse.Some(made.NamesOf(selected.With))} were candidates, at the caller's request.";
        }

        if (selected.LimitsDropped)
        {
            yield return !made.Run.Setup.Rules.GivesWayLeast
                ? "The preference's limits left no action, so they were set aside for this round."
                : "The preference's limits left no action, so the arms that miss them least were let back in.";
        }

        if (selected.Clamped)
        {
            yield return "The graph is too large to compile, so optimistic costs were held just inside their range.";
        }
    }

    private static string HowDrawn(Deliberation made)
    {
        var among = made.Selected.FrontSize is not { } size ? null : size == 1 ? "1 action"
            : $"{Refuse.Count(size)} actions";
        var ties = made.Selected.FrontSize > 1 ? $", in a tie of {among}" : "";
        return made.Rule switch
        {
            null => "This program does not have that policy, so it shows only what had been observed.",
            Rule.Opening when made.Selected.Opening is { } arm =>
                $"This was the opening round of {made.Run.Arms[arm].Name}: "
                + $"the action was drawn from {(among is null ? "those" : $"the {among}")} with that arm.",
            Rule.Opening => "This was that action's opening round: the policy plays each action once, in order.",
            Rule.Front when among is null =>
                "The action had the best randomly weighted sum of these figures, which puts it on their front.",
            Rule.Front =>
                $"It drew uniformly from the front of these figures: the {among} that no other beat in every objective.",
            Rule.FirstObjective => $"The action had the best sum in {made.Problem.Objectives[0].Name}{ties}.",
            Rule.PreferredWeights => $"The action had the best sum under the preference's weights{ties}.",
            Rule.MeanLimits =>
                "The action had the best sum once each limit on a mean was priced by what the run owed on it. The weights were "
                + string.Join(", ", made.Run.Objectives.Zip(made.Weights ?? [], (o, weight) => $"{o.Name} {Figure(weight)}")) + $"{ties}.",
            Rule.Sticky => "The user had this action before, and the run is sticky.",
            Rule.Holdout when made.Selected.User is not null => "This user is in the holdout, so the baseline chose and not the policy.",
            Rule.Holdout => "The seed gave this round to the holdout, so the baseline chose and not the policy.",
            Rule.AnyAction =>
                $"It drew from all available actions{(among is null ? "" : $", uniformly among {among}")}.",
            _ => "The policy named that action itself.",
        };
    }

    private static IEnumerable<int> RelevantRows(Deliberation made, WhyNot? verdict)
    {
        var rowCount = made.Listed?.Count ?? made.Run.Arms.Count;
        if (rowCount <= MostRows)
        {
            return Enumerable.Range(0, rowCount);
        }

        var named = new[] { verdict?.Arms, verdict?.By }.OfType<IReadOnlyList<string>>()
            .Select(names => names.Select(name => made.Run.Setup.IndexOf(name, "why not")).ToValueList())
            .Select(arms => made.Listed is null ? new Choice(arms) : made.Find(arms)).OfType<Choice>();
        return named.Prepend(made.Selected.Action)
            .Concat(made.Front?.Points.Take(MostExamples).Select(point => made.FromSpace(point.Example)) ?? [])
            .SelectMany(made.RowsOf).Distinct().Order();
    }

    private static ArmEstimate EstimateOf(Deliberation made, int row)
    {
        var objectives = made.Problem.Objectives;
        var rows = made.Run.PolicyRows;
        var arms = made.Listed?[row] ?? new Choice(new ValueList<int>([row]));
        var indices = made.IndexOf(row, 0) is not null
            ? made.Problem.ToUserUnits(objectives.Select((_, j) => made.IndexOf(row, j) ?? 0))
            : null;
        return new ArmEstimate
        {
            Name = made.NameOf(arms),
            Count = objectives.Select((_, j) => rows[row, j].Count).Max(),
            Mean = [.. objectives.Select((_, j) => rows[row, j].Mean)],
            Radius = made.WasRandom ? null
                : indices?.Select((x, j) => objectives[j].ToScore(x) - rows.EstimateOf(row, j, made.Selected.Round).Mean)
                .ToValueList(),
            Index = made.WasRandom ? null : indices,
            Draw = made.WasRandom ? indices : null,
            Chosen = made.Listed is null ? made.Selected.Action.Arms.Span.Contains(row) : arms == made.Selected.Action,
            LeftOut = arms.Arms.Select(made.WhyLeftOut).FirstOrDefault(reason => reason is not null),
        };
    }
}
