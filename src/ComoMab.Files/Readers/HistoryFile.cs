namespace ComoMab.Files;

/// <summary>Sums up past observations, arm by arm. An empty cell is an objective that was not observed.</summary>
internal static class HistoryFile
{
    /// <summary>The scenario with the history and, if it had no arms, with those of the file.</summary>
    public static Scenario Read(MeasurementSettings settings, Scenario scenario)
    {
        var objectives = scenario.Objectives.ToArray();
        using var rows = MeasuredRows.Open(settings, scenario);
        var rowCount = 0L;
        var firstRank = 1;
        var moments = Sum(rows.Read(takesOtherArms: false).Select(Watch), objectives);
        var observed = Observed(rows.Arms, objectives, (arm, j) => arm < moments.Count ? moments[arm][j].ToSample(objectives[j]) : new());
        Notice(rows, scenario, observed);
        var again = settings with { File = settings.File with { Path = Path.GetFullPath(settings.File.Path), Notices = null } };
        var read = rows.Arms.Count > 0 ? scenario with { Arms = rows.Arms } : throw rows.Table.NoRows();
        var log = new HistoryLog(rows.Table.Place, ReadAgain(again, scenario, rows.Table.Sha256))
        {
            HasProbabilities = settings.Probability is not null,
            HasRounds = settings.Round is not null,
            GroupsByRound = settings is { Round: not null, Choices.Count: 0 } && !scenario.Actions.IsSingle,
            HasUsers = settings.User is not null,
            HasContexts = rows.Log.Contexts.Any(),
            IsByFeatures = settings.TakesCandidates || read.IsByRequest || read.HasLists,
            FirstRank = firstRank,
            RowCount = rowCount,
        };
        var history = new History { Sha256 = rows.Table.Sha256, Arms = observed, Log = new(log), HasProbabilities = log.HasProbabilities };
        return read with { History = log.IsByFeatures ? WithRows(history, log, read, rows.Table) : WithSums(history, log, read) };

        MeasuredRow Watch(MeasuredRow row)
        {
            rowCount++;
            firstRank = row.Rank == 0 ? 0 : firstRank;
            return row;
        }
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

    private static List<ArmHistory> Observed(
        IReadOnlyList<Arm> arms, IReadOnlyList<Objective> objectives, Func<int, int, Sample> sampleOf) =>
    [
        .. arms.Select((arm, index) => new ArmHistory { Arm = arm.Name, Samples = [.. objectives.Select((_, j) => sampleOf(index, j))] })
            .Where(past => past.Samples.Any(sample => sample.Count > 0)),
    ];

    private static History WithRows(History history, HistoryLog log, Scenario scenario, TableReader table)
    {
        var sums = PlaySums.Of(log, scenario.Objectives);
        if (sums.Share < 1)
        {
            table.Notice($"A run has room for a random {Refuse.Number(Math.Round(100 * sums.Share, 1))} % of these rows, "
                + "and learns from those. Equal rows take the room of one, so rounder numbers in the context let it use more.");
        }

        // What a whole action earned may stand in the row of only one of its arms.
        var own = history.Arms.ToDictionary(past => past.Arm, past => past.Samples);
        return history with
        {
            Rows = sums.ToRows(),
            Arms = Observed(scenario.Arms, scenario.Objectives, (arm, j) =>
                log.GroupsByRound && scenario.Objectives[j].IsPerAction ? sums.Arms[j].SampleOf(arm)
                    : own.GetValueOrDefault(scenario.Arms[arm].Name)?[j] ?? new()),
        };
    }

    private static History WithSums(History history, HistoryLog log, Scenario scenario)
    {
        ArmWorth[] users = [.. scenario.Objectives.Select(objective => new ArmWorth(objective))];
        foreach (var row in log.HasUsers ? log.Rows : [])
        {
            foreach (var (worth, reward) in users.Zip(row.Rewards).Where(each => !double.IsNaN(each.Second)))
            {
                worth.Add(row.Arm, reward, row.Count, 1, row.User);
            }
        }

        var contexts = log.HasContexts ? SumContexts(log, scenario with { Features = NameMap<FeatureKind>.Empty }) : null;
        return history with
        {
            Adjusted = LogAdjustment.Of(log, scenario.Arms, scenario.Objectives, users),
            Contexts = contexts?.Thinned((arm, objective) => users[objective].DesignEffectOf(arm)),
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

        return model.Sums();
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
        if (scenario.Context.Keys.Except(rows.Log.Contexts).ToList() is [_, ..] absent)
        {
            rows.Table.Notice($"There is no column for {Refuse.Some(absent)} of the context, which counts as missing in every row.");
        }

        if (scenario.Actions is RankActions { Count: > 1 } && !rows.Log.HasPlaces && scenario.Objectives.Any(each => !each.IsPerAction))
        {
            rows.Table.Notice("There is no column of places, so every row counts as seen. If there is one, name it in \"place\".");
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
