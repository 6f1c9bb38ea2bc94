namespace ComoMab.Projections;

/// <summary>One run's figures after a round.</summary>
internal sealed record Reading(
    long Round, double? Regret, double? FrontShare, double? Fairness, IReadOnlyList<double?> MeanReward);

/// <summary>The rounds that one policy decided without a break, and their mean reward.</summary>
internal sealed record PolicyPeriod(string Policy, long FirstRound, long LastRound, IReadOnlyList<double?> MeanReward);

/// <summary>A run folded to its end, with the readings on the way.</summary>
internal sealed record RecordedRun(
    RunProjection Projection, IReadOnlyList<Reading> Readings, IReadOnlyList<PolicyPeriod> Periods, IReadOnlyList<RunChange> Changes);

/// <summary>Reads a run's figures at the <see cref="Checkpoints"/>. A round is read when the next begins, with its rewards in.</summary>
internal sealed class CurveRecorder : IProjection
{
    private readonly RegretTally _tally = new();
    private readonly List<(Reading Reading, Earned Earned)> _readings = [];
    private readonly List<(string Policy, Earned End)> _periods = [];
    private readonly RewardHistory _history = new();
    private long _due = 1;

    public void Apply(RunView run, RunEvent happened)
    {
        _history.Credit(run, happened);
        if (run.Rounds == _due && happened is ActionSelected)
        {
            _readings.Add((Read(run), Mark(run)));
            _due = Checkpoints.After(_due);
        }

        if (happened is SetupChanged changed && changed.Policy.Name != run.Scenario.Policy.Name)
        {
            _periods.Add((run.Scenario.Policy.Name, Mark(run)));
        }

        _tally.Apply(run, happened);
    }

    public RecordedRun Finish(RunState state)
    {
        var run = state.Run;
        _history.Credit(run, null);
        var last = _history.Now(run);
        List<(Reading Reading, Earned Earned)> all = [.. _readings, (Read(run), last)];
        var gaps = Earned.Gaps(all.ConvertAll(point => point.Earned));
        var readings = all.Select((point, at) => point.Reading with
        {
            MeanReward = [.. point.Earned.MeansSince(null, run).Select((mean, j) => gaps[at][j] && at < _readings.Count ? null : mean)],
        });
        var periods = _periods.Append((Policy: run.Scenario.Policy.Name, End: last)).Zip(
            _periods.Select(period => (Earned?)period.End).Prepend(null),
            (own, start) => new PolicyPeriod(own.Policy, (start?.Round ?? 0) + 1, own.End.Round, own.End.MeansSince(start, run)));
        return new(
            RunProjection.Of(state, _tally),
            run.Rounds == 0 ? [] : [.. readings],
            [.. periods.Where(period => period.LastRound >= period.FirstRound)],
            _history.Changes);
    }

    private Earned Mark(RunView run)
    {
        _history.Marks.Add(_history.Now(run));
        return _history.Marks[^1];
    }

    private Reading Read(RunView run)
    {
        var tally = _tally.IsKnown ? _tally : null;
        return new Reading(run.Rounds, tally?.Regret, tally?.FrontShare, tally?.Fairness, MeanReward: []);
    }
}
