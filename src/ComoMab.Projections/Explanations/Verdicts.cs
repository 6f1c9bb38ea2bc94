namespace ComoMab.Projections;

/// <summary>Says what became of an action that a round did not choose.</summary>
internal static class Verdicts
{
    /// <summary>Sums closer than this, in units of the range, differ only by the engine's grid.</summary>
    private const double LeastLead = 1e-8;

    public static WhyNot Of(Deliberation made, AskedAction other)
    {
        var selected = made.Selected;
        var arms = other.Arms;
        var action = other.In(made);
        var isWeighted = ActionName.WeightsOf(made.Run.Scenario.Actions, action?.Item) is not null;
        var asked =
            new WhyNot { Arms = made.NamesOf(arms), Reason = isWeighted ? made.NameOf(action!.Value) : other.NameIn(made.Run.Setup) };
        if (action is null && !arms.Any(made.Run.IsDisabled))
        {
            var what = other.Factors.Count > 0 ? "arms and weights" : "arms";
            return asked.Was(Verdict.Infeasible, $"is infeasible: the scenario has no action of exactly these {what}");
        }

        if (selected.Arms.Order().SequenceEqual(arms) && (selected.Item is null || selected.Item == action?.Item))
        {
            return asked.Was(Verdict.Chosen, "is the action that was chosen");
        }

        foreach (var arm in arms.Where(arm => made.WhyLeftOut(arm) is not null).Take(1))
        {
            return asked.Was(
                Verdict.Unavailable, $"was not available: {made.Run.Arms[arm].Name} was left out, {Because(made.WhyLeftOut(arm))}");
        }

        return made.Rule switch
        {
            _ when !selected.With.All(arms.Contains) => asked.Was(Verdict.Unavailable, "lacks an arm that the caller asked for"),
            Rule.Holdout => asked.Was(Verdict.Unavailable, "was not the baseline's choice, in a round that went to the holdout"),
            Rule.Opening when selected.Opening is not { } opened || !arms.Contains(opened) =>
                asked.Was(Verdict.Unavailable, "was not available in an opening round that was owed elsewhere"),
            Rule.Opening or Rule.AnyAction =>
                asked.Was(Verdict.NotDrawn, "was among the candidates, and was not drawn"),
            _ when made.HasIndices && action is { } feasible => ByIndices(made, feasible, asked),
            _ => asked.Was(Verdict.Unknown, "is feasible, but there are no indices to compare it by"),
        };
    }

    public static string Because(string? leftOut) => leftOut switch
    {
        "disabled" => "as disabled",
        "without" or "only" => "at the caller's request",
        _ => "for missing a limit of the preference",
    };

    private static WhyNot ByIndices(Deliberation made, Choice action, WhyNot asked)
    {
        // Whatever super-dominates an action, a point of the smaller, ordinary front does too.
        var front = made.Front ?? made.FrontOf(FrontKind.Pareto);
        var chosen = made.ValueOf(made.Selected.Action);
        var other = made.ValueOf(action);
        var leads = made.Problem.Objectives.Select((objective, j) => (chosen[j] - other[j]) / objective.Width).ToList();
        var challenger = front?.Challenger(made.ToSpace(action)) is var (point, most)
            ? (made.FromSpace(point.Example), most)
            : front is null && leads.Min() > LeastLead ? (made.Selected.Action, leads.Min())
            : ((Choice By, double Lead)?)null;
        if (challenger is var (by, lead))
        {
            var reason =
                $"was super-dominated by {made.NameOf(by)}, which led by {Explainer.Figure(lead)} of the range or more in every objective";
            return asked.Was(Verdict.SuperDominated, reason) with { By = made.NamesOf(by.Arms), Lead = lead };
        }

        if (made.Weights?.Zip(leads, (weight, ahead) => weight * ahead).Sum() is > LeastLead and var sum)
        {
            var reason =
                $"was outscored by the chosen action, whose weighted sum was better by {Explainer.Figure(sum)} of the range";
            return asked.Was(Verdict.Outscored, reason) with { By = made.NamesOf(made.Selected.Arms), Lead = sum };
        }

        return front is null
            ? asked.Was(
                Verdict.Unknown, "is feasible, but the round's front is too large to tell whether it was on it")
            : asked.Was(Verdict.NotDrawn, "was on the round's front, and was not drawn");
    }

    private static WhyNot Was(this WhyNot asked, Verdict verdict, string predicate) =>
        asked with { Verdict = verdict, Reason = $"{asked.Reason} {predicate}." };
}
