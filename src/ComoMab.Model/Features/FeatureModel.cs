namespace ComoMab.Model;

/// <summary>
/// The model of <c>como-bayes</c> where arms come with the request, are ranked or share a reward, or where there are words, tags or
/// vectors. It knows an arm only by its name and its columns, so a request costs the same however many arms there have been. For each
/// objective, a
/// <see cref="SparseRegression"/> learns from whole decisions: from each arm that was seen, or from the action with each pair of its arms.
/// </summary>
internal sealed partial class FeatureModel : ILearner, IRequestModel
{
    /// <summary>Pairs of arms are learned in actions of at most so many.</summary>
    public const int MostPairedArms = 10;

    private readonly Design _design;
    private Setup _setup;
    private FeatureObjective[] _objectives;
    private PartEncoder _context, _features;

    /// <summary>For each number of places, how many rankings were said to be seen that far.</summary>
    private long[] _seen = [];

    /// <summary>A model that starts from another's lessons, or else from what a table of arms holds after so many rounds.</summary>
    public FeatureModel(Setup setup, IEstimates arms, long rounds, Lesson[]? lessons = null)
    {
        _setup = setup;
        _design = new Design(setup.Scenario);
        _context = PartEncoder.For(setup.Scenario.Context);
        _features = PartEncoder.For(setup.Scenario.Features);
        _objectives = [.. setup.Objectives.Select((_, index) => new FeatureObjective(setup.Scenario, index, _design, rounds))];
        foreach (var arm in _features.Scales.Length > 0 ? setup.Arms : [])
        {
            _features = _features.After(_features.ValuesOf(arm));
        }

        foreach (var context in (lessons ?? []).Select(lesson => lesson.Context).Distinct())
        {
            _context = _context.After(_context.ValuesOf(context));
        }

        foreach (var (arm, index, context, score, weight) in lessons ?? [])
        {
            var objective = _objectives[index];
            var share = objective.ShareOf(objective.Range.FromScore(score));
            Teach(objective, Encode(context), [Encode(setup.Arms[arm])], 0, share, rounds, weight);
        }

        Array.ForEach(lessons is [_, ..] ? [] : _objectives, objective => StartFrom(objective, arms, rounds));
    }

    public IRunModel Fork()
    {
        var fork = (FeatureModel)MemberwiseClone();
        fork._objectives = Array.ConvertAll(_objectives, objective => objective.Fork());
        return fork;
    }

    public void Open(LedgerEntry decision, ILedger ledger)
    {
        _context = _context.After(_context.ValuesOf(decision.Selected.Context));
        foreach (var row in _features.Scales.Length > 0 ? decision.Selected.Candidates : [])
        {
            _features = _features.After(_features.ValuesOf(row));
        }

        foreach (var objective in _objectives)
        {
            foreach (var arm in objective.Default is null ? decision.Arms.Span : [])
            {
                objective.Reporting.Play(arm, 1);
            }

            var ripe = objective.Missing is null
                ? decision.Round - 1
                : Math.Max(decision.Round - objective.RipeAge, objective.WaitedThrough);
            for (; objective.NextRound <= ripe; objective.NextRound++)
            {
                if (objective.Missing is not null && ledger.Find(objective.NextRound) is { } old && !IsTakenEarly(old, objective.Index))
                {
                    Learn(objective, null, old, decision.Round);
                }
            }
        }
    }

    public void Forget(LedgerEntry decision, long now)
    {
        foreach (var objective in _objectives.Where(objective => objective.Missing is not null && decision.Round >= objective.NextRound))
        {
            Learn(objective, null, decision, now);
        }
    }

    /// <summary>It learns from whole decisions, in <see cref="Update"/>.</summary>
    public void Revise(in Revision revision, IEstimates arms)
    {
    }

    public void Update(LedgerEntry before, LedgerEntry after, long now)
    {
        if (before.Seen is null && after.Seen?.Places is { } places)
        {
            _seen = [.. _seen, .. new long[Math.Max(0, places + 1 - _seen.Length)]];
            _seen[places]++;
        }

        foreach (var objective in after.Outcome == Outcome.Cancelled ? [] : _objectives)
        {
            var wasLearned = objective.Missing is null || after.Round < objective.NextRound || IsTakenEarly(before, objective.Index);
            if (wasLearned || IsTakenEarly(after, objective.Index))
            {
                Learn(objective, wasLearned ? before : null, after, now);
            }

            if (after.HasExpired(objective.Index) || after.Outcome == Outcome.Expired)
            {
                objective.WaitedThrough = Math.Max(objective.WaitedThrough, after.Round);
            }

            CountReports(objective, before, after, now);
        }
    }

    public void Change(Setup setup, IEstimates arms, long rounds)
    {
        _setup = setup;
        foreach (var objective in _objectives.Where(objective => objective.Change(setup.Scenario, rounds)))
        {
            StartFrom(objective, arms, rounds);
        }
    }

    public void Write(SnapshotWriter writer)
    {
        writer.WriteAll<PartEncoder.Scale>(_context.Scales);
        writer.WriteAll<PartEncoder.Scale>(_features.Scales);
        writer.WriteAll<long>(_seen);
        Array.ForEach(_objectives, objective => objective.Write(writer));
    }

    public void Read(SnapshotReader reader)
    {
        _context = _context with { Scales = reader.ReadAll<PartEncoder.Scale>() };
        _features = _features with { Scales = reader.ReadAll<PartEncoder.Scale>() };
        _seen = reader.ReadAll<long>();
        Array.ForEach(_objectives, objective => objective.Read(reader));
    }

    /// <summary>
    /// Whether a decision is learned from before it is ripe. Only a simulation reports all rewards alike. In a live run the decisions that
    /// are whole early are mostly the successes, which would favour whatever has just been played.
    /// </summary>
    private bool IsTakenEarly(LedgerEntry entry, int objective) =>
        _setup.Scenario.Environment is not null && (entry.Outcome != Outcome.Pending || entry.HasExpired(objective));

    private void CountReports(FeatureObjective objective, LedgerEntry before, LedgerEntry after, long now)
    {
        for (int slot = 0, cell = objective.Index; slot < after.Arms.Count; slot++, cell += _objectives.Length)
        {
            if (after.IsReported(cell) && !before.IsReported(cell) && after.Rewards[cell] != objective.Default)
            {
                objective.Report(now - after.Round);
                if (objective.Default is null)
                {
                    var score = objective.Range.ToScore(after.Rewards[cell]);
                    objective.Reporting.Report(
                        new(after.Arms[slot], objective.Index, double.NaN, score, after.Round, now, RequestContext.Empty));
                    objective.ReadSilence(_setup.Arms.Count, now);
                }
            }
        }
    }

    /// <summary>Learns what is new in a decision's values.</summary>
    /// <param name="objective">The objective.</param>
    /// <param name="learned">The decision as it was when it was last learned from; null if it never was.</param>
    /// <param name="entry">The decision now.</param>
    /// <param name="now">How many decisions the run has made.</param>
    private void Learn(FeatureObjective objective, LedgerEntry? learned, LedgerEntry entry, long now)
    {
        Encoded? context = null;
        for (var slot = 0; slot < (objective.Range.IsPerAction ? 1 : entry.Arms.Count); slot++)
        {
            var before = ValueOf(learned, slot);
            var after = ValueOf(entry, slot);
            if (after is null || before == after)
            {
                continue;
            }

            context ??= Encode(entry.Selected.Context);
            Encoded[] rows = objective.Range.IsPerAction ? [.. entry.Arms.Select((_, each) => RowOf(each))] : [RowOf(slot)];
            var place = entry.Seen is null && _setup.Scenario.Actions is RankActions ? slot : 0;
            if (before is null)
            {
                Teach(objective, context, rows, place, after.Value, now);
            }
            else
            {
                objective.Regressions.Correct(TermsOf(context, rows, place), after.Value - before.Value, now);
            }
        }

        double? ValueOf(LedgerEntry? decision, int slot) =>
            decision is { Outcome: not Outcome.Cancelled } && decision.Counts(slot, objective.Index)
            && (decision.RewardOf((slot * _objectives.Length) + objective.Index) is var own and not double.NaN ? own : objective.Missing)
                is { } value
                ? objective.ShareOf(value)
                : null;

        Encoded RowOf(int slot) => Encode(entry.Selected.Candidates is [_, ..] rows ? rows[slot] : _setup.Arms[entry.Arms[slot]]);
    }

    /// <summary>Learns what one arm in its place, or a whole action, earned: a share of the range, or the mean of so many.</summary>
    private void Teach(FeatureObjective objective, Encoded context, Encoded[] rows, int place, double value, long now, double count = 1) =>
        objective.Regressions.Learn(TermsOf(context, rows, place), value, now, count);

    /// <summary>The terms of one arm in its place, or of a whole action, in which those that several arms have add up.</summary>
    private List<Term> TermsOf(Encoded context, Encoded[] rows, int place)
    {
        var terms = new List<Term>();
        _design.AddShared(context, terms);
        foreach (var (slot, row) in rows.Index())
        {
            _design.AddOwn(context, row, terms);
            _design.AddWide(context, row, terms);
            terms.AddRange(rows.Take(rows.Length <= MostPairedArms ? slot : 0).Select(other => Design.PairOf(row, other)));
        }

        terms.AddRange(place > 0 ? [Design.PlaceOf(place)] : []);
        return rows.Length == 1
            ? terms
            : [.. terms.GroupBy(term => term.Key, (_, same) => same.First() with { Value = same.Sum(term => term.Value) })];
    }

    /// <summary>Learns each arm's mean so far, as of requests that told nothing.</summary>
    private void StartFrom(FeatureObjective objective, IEstimates arms, long rounds)
    {
        // Each row moves the constant too, so the rewards go in by turns, in growing shares.
        foreach (var share in (double[])[0.01, 0.09, 0.9])
        {
            for (var arm = 0; arm < arms.RowCount; arm++)
            {
                if (arms[arm, objective.Index].Mean is { } mean && arms.EstimateOf(arm, objective.Index, rounds).Count is > 0 and var count)
                {
                    var weight = Math.BitIncrement(share * count);
                    Teach(objective, Encode(RequestContext.Empty), [Encode(_setup.Arms[arm])], 0, objective.ShareOf(mean), rounds, weight);
                }
            }
        }
    }
}
