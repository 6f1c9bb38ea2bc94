namespace ComoMab.Reports;

/// <summary>A run's most observed arms, each mean with its interval in figures and as a small bar.</summary>
internal static class ArmTable
{
    private const int MostArms = 40;

    public static Markup Of(RunView run)
    {
        var (arms, objectives) = (run.Arms, run.Objectives);
        var shown = Enumerable.Range(0, arms.Count).OrderByDescending(CountOf).Take(MostArms).ToList();
        var columns = objectives.Select((_, objective) => Column(run, shown, objective)).ToList();
        var rows = shown.Select((arm, row) => Table.Row(
            $"{arms[arm].Name}{(run.IsDisabled(arm) ? " (disabled)" : "")}",
            columns.Select(cells => cells[row]).Prepend(Markup.Of($"{Refuse.Count(CountOf(arm))}"))));
        var tick = arms.Any(arm => arm.Means is not null) ? " The black tick is the true mean." : "";
        var part = shown.Count == arms.Count ? ""
            : $" Only the {MostArms} most observed of the {Refuse.Count(arms.Count)} arms are listed.";
        return $"""
            <p>How often each arm was observed, and its means with 95 % intervals.{tick}{part}</p>
            {Table.Of(["Arm", "Count", .. objectives.Select(Wording.Label)], rows)}
            """;

        long CountOf(int arm) => Enumerable.Range(0, objectives.Count).Max(objective => run.Estimates[arm, objective].Count);
    }

    /// <summary>One objective's cells, whose bars share a scale that just holds them all.</summary>
    private static List<Markup> Column(RunView run, List<int> arms, int objective)
    {
        var cells = arms.Select(
            arm => (Seen: IntervalOf(run, arm, objective), True: run.Arms[arm].Means?[objective])).ToList();
        var ends = cells.SelectMany(cell => new[] { cell.Seen?.Low, cell.Seen?.High, cell.True }).ToList();
        var (least, most) = (ends.Min() ?? 0, ends.Max() ?? 0);
        return cells.ConvertAll(cell => Cell(cell.Seen, cell.True));

        Markup Cell((double, double, double)? seen, double? truth)
        {
            if (seen is not var (mean, low, high))
            {
                return $"<small>not observed</small>";
            }

            var tick = truth is { } known ? Markup.Of($"""<path class="truth" d="M{X(known)} 0V12"/>""") : Markup.Empty;
            return $"""
                <svg viewBox="-4 0 108 12" aria-hidden="true"><path class="scale" d="M0 6H100"/>
                <path class="interval" d="M{X(low)} 6H{X(high)}"/><circle cx="{X(mean)}" cy="6" r="2.8"/>{tick}</svg>
                <span>{SpreadText.Of(mean)}</span> <small>{SpreadText.Of(low)} to {SpreadText.Of(high)}</small>
                """;
        }

        double X(double value) => most > least ? 100 * (value - least) / (most - least) : 50;
    }

    /// <summary>The interval that a recommendation gives an action of this one arm.</summary>
    private static (double Mean, double Low, double High)? IntervalOf(RunView run, int arm, int index)
    {
        if (run.Estimates[arm, index].Mean is not { } mean)
        {
            return null;
        }

        var objective = run.Objectives[index];
        var error = Math.Sqrt(run.Estimates.EstimateOf(arm, index, run.Rounds + 1).Belief().Variance) * objective.Width;
        var margin = Recommendation.Errors * error;
        return (mean, Math.Max(objective.Low, mean - margin), Math.Min(objective.High, mean + margin));
    }
}
