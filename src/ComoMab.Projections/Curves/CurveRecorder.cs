namespace ComoMab.Projections;

/// <summary>One run's figures after a round.</summary>
internal sealed record Reading(
    long Round, double? Regret, double? FrontShare, double? Fairness, IReadOnlyList<double?> MeanReward);

/// <summary>A run folded to its end, with the readings on the way.</summary>
internal sealed record RecordedRun(RunProjection Projection, IReadOnlyList<Reading> Readings);

/// <summary>Reads a run's figures at the <see cref="Checkpoints"/> while its events are folded.</summary>
internal sealed class CurveRecorder
{
    private readonly List<Reading> _readings = [];
    private long _due = 1;

    /// <summary>
    /// Sees each event before it is folded. A round is read when the next begins, with its rewards in.
    /// </summary>
    public void Before(RunProjection projection, RunEvent next)
    {
        if (projection.Run.Rounds == _due && next is ActionSelected)
        {
            _readings.Add(Read(projection));
            _due = Checkpoints.After(_due);
        }
    }

    public RecordedRun Finish(RunProjection projection) =>
        new(projection, projection.Run.Rounds == 0 ? [] : [.. _readings, Read(projection)]);

    private static Reading Read(RunProjection projection)
    {
        var tally = projection.Tally is { IsKnown: true } known ? known : null;
        return new Reading(
            projection.Run.Rounds, tally?.Regret, tally?.FrontShare, tally?.Fairness, projection.MeanReward());
    }
}
