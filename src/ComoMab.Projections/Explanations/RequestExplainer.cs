namespace ComoMab.Projections;

/// <summary>Explains a decision that a <see cref="RequestSelector"/> made, by making it once more.</summary>
internal sealed class RequestExplainer
{
    private const int MostNamed = 3;

    private readonly RunView _run;
    private readonly ActionSelected _selected;
    private readonly RequestSelector _selector;

    /// <param name="before">The state just before the decision.</param>
    /// <param name="selected">The decision.</param>
    public RequestExplainer(RunView before, ActionSelected selected)
    {
        _run = before;
        _selected = selected;
        _selector = new RequestSelector(before, Request.Of(selected));
        if (_selector.Select() != selected)
        {
            throw Deliberation.DoesNotFollow(selected.Round);
        }
    }

    /// <param name="whyNot">The arms of another action to ask about; empty for none.</param>
    public Explanation Explain(IReadOnlyList<string> whyNot)
    {
        var effects = Effects();
        var objectives = _run.Objectives;
        string[] asked = [.. whyNot.SelectMany(text => AskedAction.NamesIn(text, _selector.Rows))];
        var shown = Enumerable.Range(0, _selector.Rows.Count)
            .Where(place => place < Limits.Candidates || asked.Contains(_selector.Rows[place].Name));
        return new Explanation
        {
            Round = _selected.Round,
            Arms = _run.Setup.NamesOf(_selected.Arms),
            FrontSize = _selected.FrontSize,
            Probability = _selected.Probability,
            Sentences = [.. Sentences(), .. OnEffects(effects)],
            Objectives = objectives,
            Estimates = [.. _selector.Chosen.Union(shown).Select(EstimateOf)],
            Value = _selector.Values.Length == 0 ? null : [.. objectives.Select((_, j) => _selector.Chosen.Sum(place => DrawOf(place, j)))],
            Context = effects,
            WhyNot = whyNot.Count == 0 ? null : VerdictOn(asked),
        };
    }

    private double DrawOf(int place, int objective) =>
        _run.Objectives[objective].Sign * _selector.Values[(place * _run.Objectives.Count) + objective];

    private IEnumerable<string> Sentences()
    {
        var isRanking = _run.Scenario.Actions is RankActions;
        var who = Explainer.WhoChose(_run, _selected);
        var among = $"{Refuse.Count(_selector.Rows.Count)} {(_selected.Candidates.Count > 0 ? "candidates" : "arms")}";
        var chosen = string.Join(isRanking ? ", then " : " + ", _run.Setup.NamesOf(_selected.Arms));
        yield return $"In round {_selected.Round}, {who} chose {chosen}, of {among}.";
        if (_selector.Values.Length > 0)
        {
            yield return "The policy drew a plausible value for each arm, from what it knew of its name, its features and the context."
                + (_run.Setup.WholeObjectives == 0 ? "" : " Where the whole action earns one value, a draw is what the arm adds to that.");
        }

        yield return _selector.Rule switch
        {
            Rule.Holdout => _selected.User is null ? "The seed gave this round to the holdout." : "This user is in the holdout.",
            Rule.Sticky => "The user had this action before, and the run is sticky.",
            Rule.AnyAction => "It drew from all available actions.",
            Rule.Front => "It drew from the actions that no other beat in every objective.",
            _ => "The action had the best sum of the draws within the limits" + (isRanking ? ", and is in their order" : "")
                + (_run.Setup.WholeObjectives != 0 && _selected.Arms.Count > 1 ? ", counting what its arms add in pairs" : "")
                + (_run.Objectives.Count == 1 ? "." : ". The weights were "
                    + string.Join(", ", _run.Objectives.Zip(_selector.Weights!, (o, weight) => $"{o.Name} {Explainer.Figure(weight)}"))
                    + "."),
        };
    }

    private ArmEstimate EstimateOf(int place)
    {
        var arm = _run.Setup.FindArm(_selector.Rows[place].Name);
        var objectives = Enumerable.Range(0, _run.Objectives.Count).ToList();
        return new ArmEstimate
        {
            Name = _selector.Rows[place].Name,
            Count = arm is null ? 0 : objectives.Max(j => _run.Estimates[arm.Value, j].Count),
            Mean = objectives.ConvertAll(j => arm is null ? null : _run.Estimates[arm.Value, j].Mean),
            Draw = _selector.Values.Length == 0 ? null : objectives.ConvertAll(j => DrawOf(place, j)),
            Chosen = _selector.Chosen.Contains(place),
            LeftOut = _selector.Excluded.Length == 0 || !_selector.Excluded[place] ? null
                : arm is { } known && _run.IsDisabled(known) ? "disabled"
                : arm is { } asked && !(_selected.Restriction with { With = Selected.Nothing }).Allows([asked]) ? "without"
                : "limit",
        };
    }

    private WhyNot VerdictOn(string[] names)
    {
        var other = _selector.Named(names)?.Action.Arms;
        var lead = other is null || _selector.Values.Length == 0
            ? 0
            : _selector.Chosen.Sum(_selector.ScoreOf) - other.Sum(_selector.ScoreOf);
        var (verdict, reason) = other is null ? (Verdict.Unavailable, "Those arms are not an action that the request allowed.")
            : other.SequenceEqual(_selector.Chosen) ? (Verdict.Chosen, "The round chose it.")
            : _selector.Values.Length == 0 || _selector.Weights is null ? (Verdict.NotDrawn, "It was allowed, and was not drawn.")
            : other.Order().SequenceEqual(_selector.Chosen.Order()) ? (Verdict.Outscored, "The draws put those arms in another order.")
            : (Verdict.Outscored, $"The chosen action's draws add up to {Explainer.Figure(lead)} more, in units of the range.");
        return new WhyNot { Arms = names, Verdict = verdict, Reason = reason, Lead = lead > 0 ? lead : null };
    }

    /// <summary>What each part of the context did to the estimates, found by leaving it out.</summary>
    private List<ContextEffect>? Effects()
    {
        if (_selector.Values.Length == 0 || _run.Learner is not IRequestModel model || _run.Scenario.Context.Count == 0)
        {
            return null;
        }

        Encoded[] rows = [.. _selector.Rows.Select(model.Encode)];
        var (own, others) = MeansIn(_selected.Context);
        return [.. _run.Scenario.Context.Keys.Select((name, part) =>
        {
            var value = _selected.Context.At(part);
            var without = value.IsMissing ? (own, others) : MeansIn(_selected.Context.With(part, default));
            return new ContextEffect
            {
                Name = name,
                Value = value.IsMissing ? null : DecisionRecord.Brief(value),
                Effect = [.. own.Zip(without.Item1, (with, bare) => with - bare)],
                Advantage = [.. own.Select((with, j) => with - without.Item1[j] - (others[j] - without.Item2[j]))],
            };
        }).OrderByDescending(SizeOf)];

        (double[] Own, double[] Others) MeansIn(RequestContext context)
        {
            var shares =
                _run.Objectives.Select((_, j) => model.ForecastOf(model.Encode(context), rows, j).SharesIn(_selector.Chosen)).ToList();
            var rest = Enumerable.Range(0, rows.Length).Except(_selector.Chosen).ToList();
            return (Sums(_selector.Chosen), Sums(rest.Count > 0 ? rest : _selector.Chosen));

            double[] Sums(IReadOnlyList<int> places) => [.. _run.Objectives.Select((objective, j) =>
                places.Average(place => shares[j][place].Mean) * objective.Width * (objective.IsPerAction ? 1 : _selector.Chosen.Count))];
        }
    }

    private double SizeOf(ContextEffect effect) =>
        effect.Advantage.Zip(_run.Objectives, (advantage, range) => Math.Abs(advantage) / range.Width).Sum();

    private IEnumerable<string> OnEffects(List<ContextEffect>? effects) =>
        effects?.Where(effect => SizeOf(effect) > 0 && SizeOf(effect) >= SizeOf(effects[0]) / 10).Take(MostNamed).ToList() is [_, ..] named
            ? [$"Of the context, these moved its estimate most against the other arms: "
                + $"{string.Join("; ", named.Select(e => $"{e.Name} ({e.Value})"))}."]
            : [];
}
