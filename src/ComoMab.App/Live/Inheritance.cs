namespace ComoMab.App;

/// <summary>
/// What a new run takes over from another, matched by the names of arms, objectives and parts of the context, and what it leaves.
/// </summary>
/// <param name="source">The other run.</param>
internal sealed class Inheritance(FoldedRun source)
{
    private readonly RunView _old = source.Run;
    private readonly ILearner _learner = source.Run.Learner;
    private readonly List<string> _notices = [];

    /// <summary>Sentences on what was taken over beside the rewards, and what was not.</summary>
    public IReadOnlyList<string> Notices => _notices;

    /// <summary>
    /// The scenario with all that the other run has learned as its history. The scenario's own history counts only where that run
    /// knows nothing, since it may have started from the same.
    /// </summary>
    public Scenario WithHistory(Scenario given)
    {
        var scenario = Resolution.Resolve(given);
        var own = scenario.History?.Arms.ToDictionary(past => past.Arm) ?? [];
        var columns = scenario.Objectives.Select(wanted => IndexOf(wanted.Name, _old.Objectives)).ToList();
        CheckCommon(scenario, columns);
        Leave("the objectives", _old.Objectives.Where((_, index) => !columns.Contains(index)).Select(objective => objective.Name));
        Leave("the arms", _old.Arms.Where((_, arm) => !_old.IsDisabled(arm)).Select(arm => arm.Name)
            .Except(scenario.Arms.Select(arm => arm.Name)));
        return scenario with
        {
            History = new History
            {
                Run = source.Id,
                Sha256 = source.Head.ToString(),
                Arms = All((name, column, j) => Learned(name, column, isPlain: true) ?? own.GetValueOrDefault(name)?.Samples[j]),
                Adjusted = All((name, column, _) => Learned(name, column, isPlain: false)),
                Contexts = ContextsFor(scenario),
                Rows = _old.Scenario.Actions is RankActions && scenario.IsByRequest
                    ? RowsFor(scenario, columns)
                    : ValueList<HistoryRow>.Empty,
            },
        };

        ValueList<ArmHistory> All(Func<string, int, int, Sample?> sampleOf) => scenario.Arms
            .Select(arm =>
                new ArmHistory { Arm = arm.Name, Samples = [.. columns.Select((column, j) => sampleOf(arm.Name, column, j) ?? new())] })
            .Where(arm => arm.Samples.Any(sample => sample.Count > 0)).ToValueList();
    }

    /// <summary>The started run, after the changes that give it the other's disabled arms and preference.</summary>
    public IEnumerable<Transition> Changes(Decider decider, RunState started, DateTimeOffset? time)
    {
        var run = started.Run;
        var disabled = _old.Arms.Where((arm, index) => _old.IsDisabled(index) && run.Setup.FindArm(arm.Name) is not null)
            .Select(arm => arm.Name).ToList();
        var preference = PreferenceFor(run.Scenario);
        var changes = new List<(RunCommand Command, string What, string Done)>();
        if (disabled.Count > 0)
        {
            changes.Add((new ChangeArms { Disable = disabled }, "the disabled arms", $"These stay disabled: {Refuse.Some(disabled)}."));
        }

        if (preference != run.Scenario.Prefer)
        {
            changes.Add((new ChangePreference { Preference = preference }, "the preference", PlainAnswers.InWords(preference)));
        }

        var state = started;
        foreach (var (command, what, done) in changes)
        {
            if (decider.Handle(state, command with { Time = time }).TryGetValue(out var changed, out var refusal))
            {
                _notices.Add($"It takes over {what} of {Refuse.Quote(source.Id)}. {done}");
                state = changed.State;
                yield return changed;
            }
            else
            {
                _notices.Add($"It leaves {what} of {Refuse.Quote(source.Id)} behind. {refusal.Problem}");
            }
        }
    }

    private static int IndexOf(string name, IReadOnlyList<Objective> objectives) =>
        objectives.ToList().FindIndex(objective => objective.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private void CheckCommon(Scenario scenario, List<int> columns)
    {
        var hasObjective = columns.Exists(column => column >= 0);
        if (!hasObjective || scenario.Arms.All(arm => _old.Setup.FindArm(arm.Name) is null))
        {
            throw Refuse.Invalid(
                $"from {Refuse.Quote(source.Id)}",
                $"That run has none of the scenario's {(hasObjective ? "arms" : "objectives")}, so there is nothing to start with.",
                $"Use its names: {Refuse.Some(hasObjective ? _old.Arms.Select(arm => arm.Name) : _old.Objectives.Select(o => o.Name))}.");
        }

        foreach (var (wanted, column) in scenario.Objectives.Zip(columns).Where(pair => pair.Second >= 0))
        {
            CheckUnit(_old.Objectives[column], wanted);
            SetupChanges.CheckHolds(wanted, _old.Marks[column]);
        }
    }

    private void CheckUnit(Objective was, Objective wanted)
    {
        if (was.Unit is not null && wanted.Unit is not null && was.Unit != wanted.Unit)
        {
            throw Refuse.As(
                RefusalKind.Contradiction,
                $"objective {Refuse.Quote(wanted.Name)}",
                $"It is in {Refuse.Quote(wanted.Unit)}, but the rewards of {Refuse.Quote(source.Id)} are in {Refuse.Quote(was.Unit)}.",
                $"Keep the unit {Refuse.Quote(was.Unit)}, or give the objective another name, so that it starts with nothing.")
                .At(new Location { Objective = wanted.Name });
        }

        if (was.Unit != wanted.Unit)
        {
            _notices.Add($"Only one of the runs gives {Refuse.Quote(wanted.Name)} a unit, so both are taken to be in "
                + $"{Refuse.Quote(was.Unit ?? wanted.Unit!)}.");
        }
    }

    /// <summary>An arm's plain rewards, or what they are worth now. Reports of successes alone are of no use as they are.</summary>
    private Sample? Learned(string name, int column, bool isPlain)
    {
        if (column < 0 || _old.Setup.FindArm(name) is not { } arm)
        {
            return null;
        }

        var evidence = _learner.EvidenceOf(column);
        isPlain = evidence is null || (isPlain && !_learner.ReadsSilence(column));
        var estimate = isPlain ? _old.Estimates.EstimateOf(arm, column, _old.Rounds) : evidence!.Of(arm, _old.Rounds + 1);
        var range = _old.Objectives[column];
        var mean = isPlain ? _old.Estimates[arm, column].Mean : estimate.Count > 0 ? range.FromScore(estimate.Mean) : null;
        return mean is null ? null : new Sample
        {
            Count = Math.Max(1, (long)Math.Round(estimate.Count)),
            Mean = Math.Clamp(mean.Value, range.Low, range.High),
            Variance = Math.Min(0.25, estimate.Variance) * range.Width * range.Width,
        };
    }

    /// <summary>What each arm of a ranking would earn in the first place. Its plain mean owes much to the places that it had.</summary>
    private ValueList<HistoryRow> RowsFor(Scenario scenario, List<int> columns)
    {
        var context = new ContextValue[scenario.Context.Count].ToValueList();
        return scenario.Arms.Index().Select(arm => new HistoryRow(
            new Showing(context, new([new LoggedArm(arm.Index, ValueList<ContextValue>.Empty)]), 0),
            columns.Zip(scenario.Objectives, (column, range) => Expected(arm.Item.Name, column, range)).ToValueList())).ToValueList();

        WeighedMean Expected(string name, int column, Objective range)
        {
            if (column < 0 || range.IsPerAction || _old.Setup.FindArm(name) is not { } arm || _old.Estimates[arm, column].Count == 0)
            {
                return default;
            }

            var was = _old.Objectives[column];
            var expected = _learner.Predict(RequestContext.Empty, [arm], column, _old.Rounds)[0];
            var mean = Math.Clamp((was.FromScore(expected.Mean) - range.Low) / range.Width, 0, 1);
            var deviation = expected.Deviation * was.Width / range.Width;
            return new((float)Math.Min(Limits.Count, mean * (1 - mean) / ((deviation * deviation) + 1e-300)), (float)mean);
        }
    }

    private ContextSums? ContextsFor(Scenario scenario)
    {
        if (_learner.ContextSums?.Translated(_old.Scenario, scenario) is not { } all)
        {
            return null;
        }

        var before = _old.Scenario.Context;
        var dropped = before.Except(scenario.Context).Select(part => part.Key).ToList();
        Leave("the context's parts", dropped);
        if (dropped.Count == before.Count)
        {
            return null;
        }

        var common = ContextTransfer.ToParts(all, before, scenario.Context);
        var kept = ContextTransfer.WithinLimit(common, scenario);
        if (kept.Levels.Count < common.Levels.Count)
        {
            _notices.Add($"With {Refuse.Count(scenario.Arms.Count)} arms, it has room for what {Refuse.Quote(source.Id)} learned about "
                + $"only the commonest {kept.Levels.Count} of {common.Levels.Count} values in the context.");
        }

        return kept;
    }

    /// <summary>The scenario's own weights and limits come first. A limit on an action's value means nothing for other actions.</summary>
    private Preference PreferenceFor(Scenario scenario)
    {
        var own = scenario.Prefer;
        var was = _old.Scenario.Prefer;
        var isSameAction = scenario.Actions == _old.Scenario.Actions;
        return new Preference
        {
            Weights = own.Weights.Count > 0 ? own.Weights : Merged("weights", own.Weights, was.Weights, applies: true),
            ArmAtLeast = Merged("armAtLeast", own.ArmAtLeast, was.ArmAtLeast, applies: true),
            ArmAtMost = Merged("armAtMost", own.ArmAtMost, was.ArmAtMost, applies: true),
            MeanAtLeast = Merged("meanAtLeast", own.MeanAtLeast, was.MeanAtLeast, isSameAction),
            MeanAtMost = Merged("meanAtMost", own.MeanAtMost, was.MeanAtMost, isSameAction),
        };

        Dictionary<string, double> Merged(
            string key, IReadOnlyDictionary<string, double> given, IReadOnlyDictionary<string, double> earlier, bool applies)
        {
            var merged = given.ToDictionary();
            foreach (var (name, value) in earlier)
            {
                var index = IndexOf(name, scenario.Objectives);
                if (index >= 0 && applies)
                {
                    merged.TryAdd(scenario.Objectives[index].Name, value);
                }
                else if (index < 0 || !given.ContainsKey(scenario.Objectives[index].Name))
                {
                    _notices.Add($"It leaves {key} {Refuse.Number(value)} for {Refuse.Quote(name)} behind, since the scenario has "
                        + (index < 0 ? "no such objective." : "other actions."));
                }
            }

            return merged;
        }
    }

    private void Leave(string what, IEnumerable<string> names)
    {
        if (names.ToList() is [_, ..] left)
        {
            _notices.Add($"It leaves behind what {Refuse.Quote(source.Id)} learned about {what} that the scenario lacks: "
                + $"{Refuse.Some(left)}.");
        }
    }
}
