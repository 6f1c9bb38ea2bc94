namespace ComoMab.Files;

/// <summary>Sums up past observations, arm by arm. An empty cell is an objective that was not observed.</summary>
internal static class HistoryFile
{
    /// <summary>The scenario with the history and, if it had no arms, with those of the file.</summary>
    public static Scenario Read(MeasurementSettings settings, Scenario scenario)
    {
        var objectives = scenario.Objectives.ToArray();
        using var rows = MeasuredRows.Open(settings, scenario);
        var moments = Sum(rows.Read(takesOtherArms: false), objectives);
        var observed = rows.Arms.Zip(moments, (arm, each) => new ArmHistory
        {
            Arm = arm.Name,
            Samples = [.. each.Zip(objectives, (one, objective) => one.ToSample(objective))],
        }).Where(past => past.Samples.Any(sample => sample.Count > 0)).ToList();
        Notice(rows, scenario, observed);
        var again = settings with { File = settings.File with { Path = Path.GetFullPath(settings.File.Path), Notices = null } };
        var log = new HistoryLog(rows.Table.Place, ReadAgain(again, scenario, rows.Table.Sha256))
        {
            HasProbabilities = settings.Probability is not null,
            HasRounds = settings.Round is not null,
            HasContexts = rows.Contexts.Any(),
        };
        return rows.Arms.Count == 0 ? throw rows.Table.NoRows() : scenario with
        {
            Arms = rows.Arms,
            History = new History
            {
                Sha256 = rows.Table.Sha256,
                Arms = observed,
                Log = new(log),
                HasProbabilities = log.HasProbabilities,
                Adjusted = LogAdjustment.Of(log, rows.Arms, objectives),
                Contexts =
                    log.HasContexts ? SumContexts(log, scenario with { Arms = rows.Arms, Features = NameMap<FeatureKind>.Empty }) : null,
            },
        };
    }

    private static ContextSums? SumContexts(HistoryLog log, Scenario scenario)
    {
        FeatureChecks.Check(scenario);
        var model = new LogModel(scenario);
        foreach (var row in log.Rows)
        {
            model.Add(row.Arm, row.Rewards, new RequestContext(scenario.Context.ToNameMap(), [.. row.Context]), row.Count);
        }

        return model.Sums;
    }

    /// <summary>The moments of each objective, for the arms up to the last that has a row.</summary>
    public static List<Moments[]> Sum(IEnumerable<MeasuredRow> rows, Objective[] objectives)
    {
        var moments = new List<Moments[]>();
        foreach (var row in rows)
        {
            while (moments.Count <= row.Arm)
            {
                moments.Add(new Moments[objectives.Length]);
            }

            for (var j = 0; j < objectives.Length; j++)
            {
                moments[row.Arm][j].Add(row.Rewards[j], row.Count, objectives[j]);
            }
        }

        return moments;
    }

    private static IEnumerable<MeasuredRow> ReadAgain(MeasurementSettings settings, Scenario scenario, string sha256)
    {
        using var rows = MeasuredRows.Open(settings, scenario);
        if (rows.Table.Sha256 != sha256)
        {
            throw Refuse.Conflict(
                rows.Table.Place, "The file has changed since the scenario was read.", "Try again, or use a copy of it.");
        }

        foreach (var row in rows.Read(takesOtherArms: false))
        {
            yield return row;
        }
    }

    private static void Notice(MeasuredRows rows, Scenario scenario, List<ArmHistory> observed)
    {
        if (scenario.Context.Keys.Except(rows.Contexts).ToList() is [_, ..] absent)
        {
            rows.Table.Notice($"There is no column for {Refuse.Some(absent)} of the context, which counts as missing in every row.");
        }

        if (scenario.Arms.Count == 0
            && rows.Arms.Select(arm => arm.Name).Except(observed.Select(past => past.Arm)).ToList() is [_, ..] bare)
        {
            rows.Table.Notice(
                $"Nothing was observed of the arms {Refuse.Some(bare)}. If one is a note and no arm, list it under \"skip\".");
        }

        // A log of a system that reports only successes lacks the rows that a default would have filled.
        foreach (var (j, objective) in scenario.Objectives.Index())
        {
            if (scenario.Feedback.Default?.ElementAtOrDefault(j) is { } missing
                && observed.Select(past => past.Samples[j]).Where(sample => sample.Count > 0).ToList() is [var first, ..] samples
                && first.Mean != missing && samples.TrueForAll(sample => sample.Mean == first.Mean && sample.Variance == 0))
            {
                rows.Table.Notice($"Every value of {Refuse.Quote(objective.Name)} is {Refuse.Number(first.Mean)}, and none is its " +
                    $"default, {Refuse.Number(missing)}. If the file holds only what was reported, add the other plays, as " +
                    "\"comomab export --defaults\" does.");
            }
        }
    }
}
