namespace ComoMab.Reports;

/// <summary>The page's text and tables, with an empty frame for each chart that has something to show.</summary>
internal static class Sections
{
    public static Markup Header(Subject subject) => $"""
        <header>
        <p class="kind">{subject.Kind}</p>
        <h1>{subject.Title}</h1>
        <dl>{subject.Facts.Where(f => f.Value is not null).Select(f => Markup.Of($"<div><dt>{f.Label}</dt><dd>{f.Value}</dd></div>"))}</dl>
        </header>
        """;

    public static Markup Results(Subject subject)
    {
        var objectives = subject.Problem.Objectives;
        (string Heading, Func<CurvePoint, Spread?> Figure)[] columns =
        [
            ("Regret", point => point.Regret), ("Front share", point => point.FrontShare), ("Fairness", point => point.Fairness),
            .. objectives.Select((o, j) => (Wording.Label(o), new Func<CurvePoint, Spread?>(point => point.MeanReward[j]))),
        ];
        var rows = subject.Entrants.Select((entrant, index) => Markup.Of($"""
            <tr><th scope="row"><i class="swatch" data-policy="{index}"></i>{entrant.Policy}</th>{columns.Select(column =>
                Markup.Of($"<td>{SpreadText.Of(entrant.Last is { } last ? column.Figure(last) : null)}</td>"))}</tr>
            """));
        var spread = subject.Runs == 1 ? ""
            : $"Mean ± standard deviation of {Refuse.Count(subject.Runs)} runs, also in the charts' bands. ";
        return $"""
            <section id="results" class="card">
            <h2>Results</h2>
            <p>{spread}An objective's column is the mean reward of a round.</p>
            <div class="scroll" tabindex="0"><table>
            <thead><tr><th scope="col">Policy</th>{columns.Select(c => Markup.Of($"<th scope=\"col\">{c.Heading}</th>"))}</tr></thead>
            <tbody>{rows}</tbody>
            </table></div>
            <ul class="notes">{subject.Notes.Select(note => Markup.Of($"<li>{note}</li>"))}</ul>
            </section>
            """;
    }

    public static Markup Curves(Subject subject)
    {
        var lasts = subject.Entrants.Select(entrant => entrant.Last).OfType<CurvePoint>().ToList();
        var figures = new List<Markup>();
        if (lasts.Any(last => last.Regret is not null))
        {
            figures.Add(Figure("regret", "Regret", "How far the actions played fell short of the front, added up."));
            figures.Add(Figure("frontShare", "Rounds on the front", "The share so far whose action no other beats in every objective."));
            figures.Add(Figure("frontPlays", "How plays spread over the front", subject.Slots.Actions.Count > 0
                ? "Each front action's share of the rounds on the front. The dotted line is an even spread."
                : "The share of the rounds on the front that went to a run's most played front action, to its second, and so on. "
                    + "The dotted line is an even spread.", isWide: subject.Slots.Actions.Count > 0));
        }

        if (lasts.Any(last => last.Fairness is not null))
        {
            figures.Add(Figure("fairness", "Fairness", "Jain's index of the plays of the front's actions so far: 1 is even."));
        }

        figures.AddRange(subject.Problem.Objectives.Index().Where(o => lasts.Any(last => last.MeanReward[o.Index] is not null))
            .Select(o => Figure($"reward-{o.Index}", $"Reward: {o.Item.Name}", $"The mean of the rounds so far; {Wording.Direction(o.Item)}.")));
        var chips = subject.Entrants.Select((entrant, index) => Markup.Of($"""
            <button type="button" aria-pressed="true" data-shows="{index}"><i class="swatch" data-policy="{index}"></i>{entrant.Policy}</button>
            """));
        return figures.Count == 0 ? Markup.Empty : Markup.Of($"""
            <section id="curves">
            <div class="controls">{(subject.Entrants.Count > 1 ? chips : [])}
            <label class="aside"><input type="checkbox" id="logarithmic"> Log axes</label>
            </div>
            <div class="grid">{figures}</div>
            </section>
            """);
    }

    public static Markup Learning(Subject subject, ChartData charts)
    {
        var options = subject.Entrants.Select((entrant, index) =>
            Markup.Of($"<option value=\"{index}\"{(index == subject.Leader ? " selected" : "")}>{entrant.Policy}</option>"));
        var isComparison = subject.Entrants.Count > 1 || subject.Runs > 1;
        var parts = charts.Policies.Select((policy, index) => Markup.Of($"""
            <p{OnlyFor(subject, index)}>{policy.Learned switch
            {
                null => "The learned front is too large to compute.",
                { Total: 0 } => "No action has been observed in all its arms and objectives yet.",
                var learned => PartOf(learned, "learned front"),
            }}</p>
            """));
        var tables = subject.Entrants.Select((entrant, index) =>
            Markup.Of($"<div{OnlyFor(subject, index)}>{ArmTable.Of(entrant.Run)}</div>"));
        return $"""
            <section id="learning">
            <div class="controls"{(isComparison ? "" : " hidden")}>
            <label>What <select id="learner">{options}</select> learned{(isComparison ? $" with seed {subject.Entrants[0].Run.Started.Seed}" : "")}</label>
            </div>
            <div class="card" id="tradeOffs">
            <h2>Trade-offs</h2>
            <p>The best trade-offs by the observed means{(charts.Pareto is null ? "" : ", and by the true ones")}. Point at one to see its action.
            {PartOf(charts.Pareto, "true Pareto front")} {PartOf(charts.SuperOnly, "rest of the super Pareto front")}</p>
            {parts}
            <div id="axes"></div><div id="pairs" class="grid"></div>
            </div>
            <div class="card" id="arms"><h2>Arms</h2>{tables}</div>
            </section>
            """;
    }

    private static Markup OnlyFor(Subject subject, int entrant) =>
        $" data-learner=\"{entrant}\"{(entrant == subject.Leader ? "" : " hidden")}";

    private static string PartOf(FrontData? front, string name) => front is not null && front.Points.Count < front.Total
        ? $"Only {Refuse.Count(front.Points.Count)} of the {Refuse.Count(front.Total)} points of the {name} are drawn, evenly spaced."
        : "";

    private static Markup Figure(string id, string title, string meaning, bool isWide = false) => $"""
        <figure class="card{(isWide ? " wide" : "")}"><figcaption><h2>{title}</h2><p>{meaning}</p></figcaption><div class="chart" id="{id}"></div></figure>
        """;
}
