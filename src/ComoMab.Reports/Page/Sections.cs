namespace ComoMab.Reports;

/// <summary>The page's text and tables, with an empty frame for each chart that has something to show.</summary>
internal static class Sections
{
    private static readonly string[] s_scores = ["Regret ↓", "Front share ↑", "Fairness ↑"];

    public static Markup Header(Subject subject)
    {
        var facts = subject.Facts.Where(fact => fact.Value is not null)
            .Select(fact => Markup.Of($"<div><dt>{fact.Label}</dt><dd>{fact.Value}</dd></div>"));
        return $"""<header><p class="kind">{subject.Kind}</p><h1>{subject.Title}</h1><dl>{facts}</dl></header>""";
    }

    public static Markup Results(Subject subject)
    {
        var objectives = subject.Problem.Objectives;
        var hasTruth = subject.Entrants.Any(entrant => entrant.Last?.Regret is not null);
        string[] headings = ["Policy", .. s_scores.Take(hasTruth ? s_scores.Length : 0), .. objectives.Select(Wording.Heading)];
        var ranked = subject.Entrants.Index().OrderBy(entrant => entrant.Item.Rank);
        var rows = ranked.Select(entrant =>
        {
            var last = entrant.Item.Last;
            string[] figures =
            [
                .. (hasTruth ? new[] { last?.Regret, last?.FrontShare, last?.Fairness } : []).Select(SpreadText.Of),
                .. objectives.Select((objective, j) => SpreadText.Of(last?.MeanReward[j], objective)),
            ];
            var name = Markup.Of($"{Legend(entrant.Item, entrant.Index)}{(entrant.Item.MissesLimit ? " (past a limit)" : "")}");
            return Table.Row(name, figures.Select(figure => Markup.Of($"{figure}")));
        });
        var periods = subject.Periods.Where(_ => subject.Periods.Count > 1).Select(period => Table.Row(
            $"{period.Policy}, rounds {Refuse.Count(period.FirstRound)} to {Refuse.Count(period.LastRound)}",
            objectives.Select((objective, j) => Markup.Of($"{SpreadText.Of(period.MeanReward[j], objective)}"))));
        var measure = PolicyRanking.HasPreference(subject.Problem.Scenario) ? "by the scenario's preference"
            : hasTruth ? "regret" : objectives[0].Name;
        var order = subject.Entrants.Count == 1 ? "" : $" The best {measure} is first.";
        var spread = subject.Runs == 1 ? ""
            : $"Mean ± standard deviation of {Refuse.Count(subject.Runs)} runs, also in the charts' bands. ";
        return $"""
            <section id="results" class="card">
            <h2>Results</h2>
            <p>{spread}An objective's column is the mean reward of a round. ↑ means that more is better, and ↓ less.{order}</p>
            {Table.Of(headings, rows.Concat(periods))}
            <ul class="notes">{subject.Notes.Select(note => Markup.Of($"<li>{note}</li>"))}</ul>
            </section>
            """;
    }

    public static Markup Curves(Subject subject)
    {
        var figures = Figures(subject).ToList();
        var chips = subject.Entrants.Select((entrant, index) => Markup.Of(
            $"""<button type="button" aria-pressed="true" data-shows="{index}">{Legend(entrant, index)}</button>"""));
        return figures.Count == 0 ? Markup.Empty : Markup.Of($"""
            <section id="curves">
            <div class="controls">{(subject.Entrants.Count > 1 ? chips : [])}
            <label class="aside"><input type="checkbox" id="logarithmic" autocomplete="off"> Log axes</label>
            </div>
            <div class="grid">{figures}</div>
            </section>
            """);
    }

    public static Markup Learning(Subject subject, ChartData charts)
    {
        var options = subject.Entrants.Select((entrant, index) => Markup.Of(
            $"<option value=\"{index}\"{(index == subject.Leader ? " selected" : "")}>{entrant.Policy}</option>"));
        var isComparison = subject.Entrants.Count > 1 || subject.Runs > 1;
        var seed = isComparison ? $" with seed {subject.Entrants[0].Run.Started.Seed}" : "";
        var remarks = charts.Policies.Select((policy, index) =>
            Markup.Of($"<p{OnlyFor(subject, index)}>{RemarkOn(policy.Learned)}</p>"));
        var fronts = subject.Entrants.Select((entrant, index) =>
            Markup.Of($"<div{OnlyFor(subject, index)}>{AnswerSection.Front(entrant)}{AdviceOn(subject, entrant)}</div>"));
        var tables = subject.Entrants.Select((entrant, index) =>
            Markup.Of($"<div{OnlyFor(subject, index)}>{ArmTable.Of(entrant.Beliefs)}</div>"));
        return $"""
            <section id="learning">
            <div class="controls"{(isComparison ? "" : " hidden")}>
            <label>What <select id="learner" autocomplete="off">{options}</select> learned{seed}</label>
            </div>
            <div class="card" id="tradeOffs">
            <h2>Trade-offs</h2>
            <p>The best trade-offs by the best estimates{(charts.Pareto is null ? "" : ", and by the true ones")}.
            Point at one to see its action. {PartOf(charts.Pareto, "true Pareto front")}
            {PartOf(charts.SuperOnly, "rest of the super Pareto front")}</p>
            {remarks}
            <div id="axes"></div><div id="pairs" class="grid"></div>
            {fronts}
            </div>
            <div class="card" id="arms"><h2>Arms</h2>{tables}</div>
            </section>
            """;
    }

    private static IEnumerable<Markup> Figures(Subject subject)
    {
        var lasts = subject.Entrants.Select(entrant => entrant.Last).OfType<CurvePoint>().ToList();
        if (lasts.Any(last => last.Regret is not null))
        {
            yield return Figure("regret", "Regret", "How far the actions played fell short of the front, added up.");
            yield return Figure(
                "frontShare", "Rounds on the front", "The share so far whose action no other beats in every objective.");
        }

        if (lasts.Any(last => last.FrontShare?.Mean > 0) && subject.Problem.Scenario.Environment is not CaseRewards)
        {
            var isNamed = subject.Slots.Actions.Count > 0;
            var meaning = isNamed
                ? "Each front action's share of the rounds on the front."
                : "The share of the rounds on the front that went to a run's most played action, its second, and so on.";
            yield return Figure(
                "frontPlays", "How plays spread over the front", $"{meaning} The dotted line is an even spread.", isNamed);
        }

        if (lasts.Any(last => last.Fairness is not null))
        {
            yield return Figure("fairness", "Fairness", "Jain's index of the front's plays so far: 1 is even.");
        }

        foreach (var (index, objective) in subject.Problem.Objectives.Index())
        {
            if (lasts.Any(last => last.MeanReward[index] is not null))
            {
                var meaning = $"The mean of the rounds so far; {Wording.Direction(objective)}."
                    + (subject.Changes.Count > 0 ? " A dotted line is a change of the run." : "");
                yield return Figure($"reward-{index}", $"Reward: {objective.Name}", meaning);
            }
        }
    }

    private static Markup Figure(string id, string title, string meaning, bool isWide = false) => $"""
        <figure class="card{(isWide ? " wide" : "")}"><figcaption><h2>{title}</h2><p>{meaning}</p></figcaption>
        <div class="chart" id="{id}"></div>{(isWide ? Markup.Of($"<ol id=\"{id}Key\" class=\"notes\"></ol>") : Markup.Empty)}</figure>
        """;

    private static Markup Legend(Entrant entrant, int index) =>
        $"""<i class="swatch" data-policy="{index}"></i>{entrant.Policy}""";

    private static Markup OnlyFor(Subject subject, int entrant) =>
        $" data-learner=\"{entrant}\"{(entrant == subject.Leader ? "" : " hidden")}";

    private static string RemarkOn(FrontData? learned) => learned switch
    {
        null => "The learned front is too large to compute.",
        { Total: 0 } => "No action has been observed in all its arms and objectives yet.",
        _ => PartOf(learned, "learned front"),
    };

    /// <summary>A run's page has led with its recommendation. Without a preference, that of a comparison is the front above.</summary>
    private static Markup AdviceOn(Subject subject, Entrant entrant)
    {
        if (subject.Answers is not null || entrant.Recommendation is not { Points.Count: > 0 } made)
        {
            return Markup.Empty;
        }

        var prefer = entrant.Run.Scenario.Prefer;
        var picks = prefer == new Preference() ? Markup.Empty
            : Markup.Of($"<p>{PlainAnswers.InWords(prefer)} It picks:</p>{AnswerSection.Recommended(made)}");
        return $"{picks}<p>{made.Advice}</p>";
    }

    private static string PartOf(FrontData? front, string name) => front is null || front.Points.Count == front.Total
        ? ""
        : $"Only {front.Points.Count} of the {Refuse.Count(front.Total)} points of the {name} are drawn, evenly spaced.";
}
