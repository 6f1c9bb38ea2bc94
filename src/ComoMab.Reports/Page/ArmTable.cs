namespace ComoMab.Reports;

/// <summary>A run's most observed arms, each estimate with its interval in figures and as a small bar.</summary>
internal static class ArmTable
{
    private const int MostArms = 40;

    public static Markup Of(Beliefs beliefs)
    {
        var run = beliefs.Run;
        var arms = run.Arms;
        var objectives = run.Objectives;
        var shown = Enumerable.Range(0, arms.Count).OrderByDescending(CountOf).Take(MostArms).ToList();
        var columns = objectives.Select((_, objective) => Column(beliefs, shown, objective)).ToList();
        var rows = shown.Select((arm, row) => Table.Row(
            $"{arms[arm].Name}{(run.IsDisabled(arm) ? " (disabled)" : "")}",
            columns.Select(cells => cells[row]).Prepend(Markup.Of($"{Refuse.Count(CountOf(arm))}"))));
        var tick = arms.Any(arm => arm.Means is not null) ? " The black tick is the true mean." : "";
        var part = shown.Count == arms.Count ? ""
            : $" Only the {MostArms} most observed of the {Refuse.Count(arms.Count)} arms are listed.";
        return $"""
            <p>How often each arm was observed, and the best estimates of its means with 95 % intervals. They allow for luck, so
            the raw mean follows where it differs.{tick}{part}</p>
            {Table.Of(["Arm", "Count", .. objectives.Select(Wording.Heading)], rows)}
            """;

        long CountOf(int arm) => Enumerable.Range(0, objectives.Count).Max(objective => run.Estimates[arm, objective].Count);
    }

    /// <summary>One objective's cells, whose bars share a scale that just holds them all.</summary>
    private static List<Markup> Column(Beliefs beliefs, List<int> arms, int objective)
    {
        var run = beliefs.Run;
        var cells = arms.Select(
            arm => (Seen: IntervalOf(beliefs, arm, objective), Raw: run.MeanOf(arm, objective), True: run.Arms[arm].Means?[objective]))
                .ToList();
        var ends = cells.SelectMany(cell => new[] { cell.Seen?.Low, cell.Seen?.High, cell.True }).ToList();
        var least = ends.Min() ?? 0;
        var most = ends.Max() ?? 0;
        return cells.ConvertAll(cell => Cell(cell.Seen, cell.Raw, cell.True));

        Markup Cell(Interval? seen, double? raw, double? truth)
        {
            if (seen is not var (mean, low, high))
            {
                return $"<small>{(raw is null ? "not observed" : $"raw {SpreadText.Of(raw, run.Objectives[objective])}")}</small>";
            }

            var tick = truth is { } known ? Markup.Of($"""<path class="truth" d="M{X(known)} 0V12"/>""") : Markup.Empty;
            return $"""
                <svg viewBox="-4 0 108 12" aria-hidden="true"><path class="scale" d="M0 6H100"/>
                <path class="interval" d="M{X(low)} 6H{X(high)}"/><circle cx="{X(mean)}" cy="6" r="2.8"/>{tick}</svg>
                {AnswerSection.Estimate(run.Objectives[objective], mean, low, high, raw)}
                """;
        }

        double X(double value) => most > least ? 100 * (value - least) / (most - least) : 50;
    }

    /// <summary>
    /// The interval that a recommendation gives an action of this one arm; null if it is disabled or was not observed, and in
    /// what only a whole action earns.
    /// </summary>
    private static Interval? IntervalOf(Beliefs beliefs, int arm, int objective) =>
        beliefs.Run.EnabledArms.PlaceOf(arm) is >= 0 and var place && beliefs.Run.MeanOf(arm, objective) is not null
        && !beliefs.Run.Objectives[objective].IsPerAction
            ? beliefs.IntervalOf(place, objective)
            : null;
}
