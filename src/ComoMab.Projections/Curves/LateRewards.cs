namespace ComoMab.Projections;

/// <summary>What the decisions up to a round have earned in each objective.</summary>
internal sealed record Earned(long Round, Earning[] Totals)
{
    public static Earned Of(RunView run) => new(run.Rounds, [.. run.Earnings]);

    /// <summary>The mean of the decisions after an earlier round, or of all without one; null where none has a reward.</summary>
    public double?[] MeansSince(Earned? earlier) =>
    [
        .. Totals.Select((now, j) => (earlier?.Totals[j] ?? default) is var then && now.Count > then.Count
            ? (now.Sum - then.Sum) / (now.Count - then.Count)
            : (double?)null),
    ];
}

/// <summary>
/// Credits a live run's rewards to the rounds that earned them, so that a curve does not depend on when the reports came.
/// </summary>
internal sealed class LateRewards
{
    private Earning[] _before = [];
    private long _round = long.MaxValue;

    /// <summary>Adds what the last event changed to the totals from its round on, and takes note of the next event.</summary>
    /// <param name="run">The run between the two events.</param>
    /// <param name="next">The next event; null at the end of a fold.</param>
    /// <param name="totals">In the order of their rounds.</param>
    public void Credit(RunView run, RunEvent? next, List<Earned> totals)
    {
        if (!run.IsLive)
        {
            return;
        }

        for (var at = totals.Count - 1; at >= 0 && totals[at].Round >= _round; at--)
        {
            for (var j = 0; j < _before.Length; j++)
            {
                var total = totals[at].Totals[j];
                var now = run.Earnings[j];
                totals[at].Totals[j] = new Earning(total.Count + now.Count - _before[j].Count, total.Sum + (now.Sum - _before[j].Sum));
            }
        }

        _round = next switch
        {
            ArmsObserved observed => observed.Round,
            RewardsCorrected corrected => corrected.Round,
            DecisionCancelled cancelled => cancelled.Round,
            RoundsExpired expired => expired.ThroughRound,
            _ => long.MaxValue,
        };
        _before = totals.Count > 0 && totals[^1].Round >= _round ? [.. run.Earnings] : [];
    }
}
