namespace ComoMab.Reports;

/// <summary>An evaluation as a page: what it found, and for each objective the targets' intervals against the log's.</summary>
internal static class EvaluationPage
{
    public static string Of(Evaluation evaluation)
    {
        var title = Path.GetFileName(evaluation.Source);
        var findings = evaluation.Targets.Select(target => Markup.Of($"""<li class="{ToneOf(target.Finding)}">{target.Sentence}</li>"""));
        var support = evaluation.Targets.Select(target => Table.Row(
            $"{target.Target}",
            [$"{Refuse.Count((long)Math.Round(target.EffectiveRows))}", $"{Findings.Percent(target.Unsupported)}",
                $"{(target.Reliable ? "yes" : "no")}"]));
        return Document.Of(title, $"""
            <header><p class="kind">Evaluation</p><h1>{title}</h1><dl>
            <div><dt>Decisions</dt><dd>{Refuse.Count(evaluation.Decisions)}</dd></div>
            <div><dt>Rows</dt><dd>{Refuse.Count(evaluation.Rows)}</dd></div>
            <div><dt>Seed</dt><dd>{$"{evaluation.Seed}"}</dd></div>
            </dl></header>
            <main id="evaluation">
            <section class="card"><h2>Is it better?</h2><ul class="findings">{findings}</ul>
            <ul class="notes">{OnLearned(evaluation).Concat(evaluation.Notes).Select(note => Markup.Of($"<li>{note}</li>"))}</ul></section>
            {evaluation.Objectives.Select((_, objective) => Forest(evaluation, objective))}
            <section class="card"><h2>What the figures rest on</h2>
            <p>Effective rows are how many rows of the target's own log would tell as much. Unsupported is the share of its arms that
            this log could not have shown.</p>
            {Table.Of(["Target", "Effective rows", "Unsupported", "Reliable"], support)}</section>
            </main>
            <footer>Made by ComoMab.</footer>
            """);
    }

    /// <summary>A forest plot. An interval that is not reliable may run off it, so that it does not dwarf the others.</summary>
    private static Markup Forest(Evaluation evaluation, int j)
    {
        var objective = evaluation.Objectives[j];
        var logged = evaluation.Logged;
        var targets = evaluation.Targets;
        double[] kept =
        [
            logged.Low[j], logged.High[j],
            .. targets.SelectMany(target => target.Reliable ? [target.Low[j], target.High[j]] : new[] { target.Value[j] }),
        ];
        var reach = 2 * (kept.Max() - kept.Min());
        var least = Math.Min(kept.Min(), Math.Max(kept.Min() - reach, targets.Min(target => target.Low[j])));
        var most = Math.Max(kept.Max(), Math.Min(kept.Max() + reach, targets.Max(target => target.High[j])));
        var rows = targets.Select(target =>
        {
            var gap = target.Difference;
            var tone = target.Reliable ? ToneOf(Findings.Of(objective, gap.Low[j], gap.High[j])) : "unclear doubtful";
            var figures = Figures(target.Value[j], target.Low[j], target.High[j], objective);
            var difference = target.Target == Target.Logged.Name ? "" : $"less logged: {Figures(gap.Value[j], gap.Low[j], gap.High[j])}";
            return Markup.Of($"""
                <b>{target.Target}</b>
                <svg class="{tone}" role="img" aria-label="{figures}">
                <rect x="{At(logged.Low[j])}%" width="{At(logged.High[j]) - At(logged.Low[j])}%" height="100%"/>
                <line class="base" x1="{At(logged.Value[j])}%" x2="{At(logged.Value[j])}%" y1="0" y2="100%"/>
                <line class="span" x1="{At(target.Low[j])}%" x2="{At(target.High[j])}%" y1="50%" y2="50%"/>
                <circle cx="{At(target.Value[j])}%" cy="50%" r="5"/></svg>
                <div>{figures}<br><small>{difference}</small></div>
                """);
        });
        return $"""
            <section class="card"><h2>{Wording.Label(objective)}</h2>
            <p>For one decision; {Wording.Direction(objective)}. Lines are 95 % intervals, and the band is the log's own. A broken line is
            not reliable, and may go on past the edge.</p>
            <div class="forest">{rows}
            <div class="ends"><small>{SpreadText.Of(least, objective)}</small>
            <small>{SpreadText.Of(most, objective)}</small></div></div></section>
            """;

        double At(double value) => most > least ? 100 * Math.Clamp((value - least) / (most - least), 0, 1) : 50;
    }

    private static string Figures(double value, double low, double high, Objective? range = null)
    {
        return $"{Text(value)} ({Text(low)} to {Text(high)})";

        string Text(double figure) => range is null ? SpreadText.Of(figure) : SpreadText.Of(figure, range);
    }

    private static IEnumerable<string> OnLearned(Evaluation evaluation) =>
        evaluation.Targets.Where(target => target.Target == "learned").Select(target => target.Arms is { } arms
            ? $"learned is the action that the whole log leads to: {Wording.Name(arms, weights: null)}."
            : "learned is what the log teaches a learner to choose, which is not one action for every request.");

    private static string ToneOf(Finding finding) => finding switch
    {
        Finding.Better => "better",
        Finding.Worse => "worse",
        Finding.Mixed => "mixed",
        _ => "unclear",
    };
}
