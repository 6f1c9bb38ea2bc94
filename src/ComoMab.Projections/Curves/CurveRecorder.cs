namespace ComoMab.Projections;

/// <summary>One run's figures after a round.</summary>
internal sealed record Reading(
    long Round, double? Regret, double? FrontShare, double? Fairness, IReadOnlyList<double?> MeanReward);

/// <summary>A run folded to its end, with the readings on the way.</summary>
internal sealed record RecordedRun(RunProjection Projection, IReadOnlyList<Reading> Readings);

/// <summary>Reads a run's figures at the <see cref="Checkpoints"/>. A round is read when the next begins, with its rewards in.</summary>
internal sealed class CurveRecorder : IProjection
{
    private readonly RegretTally _tally = new();
    private readonly List<Reading> _readings = [];
    private readonly List<Earned> _earned = [];
    private readonly LateRewards _late = new();
    private long _due = 1;

    public void Apply(RunView run, RunEvent happened)
    {
        _late.Credit(run, happened, _earned);
        if (run.Rounds == _due && happened is ActionSelected)
        {
            _readings.Add(Read(run));
            _earned.Add(Earned.Of(run));
            _due = Checkpoints.After(_due);
        }

        _tally.Apply(run, happened);
    }

    public RecordedRun Finish(RunState state)
    {
        _late.Credit(state.Run, null, _earned);
        var credited = _readings.Zip(_earned, (reading, earned) => reading with { MeanReward = earned.MeansSince(null) });
        return new(RunProjection.Of(state, _tally), state.Run.Rounds == 0 ? [] : [.. credited, Read(state.Run)]);
    }

    private Reading Read(RunView run)
    {
        var tally = _tally.IsKnown ? _tally : null;
        return new Reading(run.Rounds, tally?.Regret, tally?.FrontShare, tally?.Fairness, RunProjection.MeanReward(run));
    }
}
