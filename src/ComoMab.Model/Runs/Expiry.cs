namespace ComoMab.Model;

/// <summary>Decides when the wait for rewards is over.</summary>
internal static class Expiry
{
    /// <summary>A command's time as it is recorded: UTC, in whole milliseconds, and not before the last.</summary>
    public static DateTimeOffset? Stamp(DateTimeOffset? time, DateTimeOffset? last) =>
        time is not { } now || now < last
            ? last
            : DateTimeOffset.FromUnixTimeMilliseconds(now.ToUnixTimeMilliseconds());

    /// <summary>
    /// The expiry that must precede a write. A wait of W rounds lets W further decisions pass, and ends just before the
    /// next; a wait that is a duration ends at the first write after it.
    /// </summary>
    public static RoundsExpired? Due(Workspace run, DateTimeOffset? time, bool isDeciding)
    {
        var feedback = run.Started.Scenario.Feedback;
        var lastRound = feedback.WaitTime is null && isDeciding
            ? run.Rounds - (feedback.WaitRounds ?? Feedback.DefaultWaitRounds)
            : 0;
        return run.Ledger.OldestPending is { } oldest && IsOver(oldest, lastRound, time, feedback.WaitTime)
            ? Through(run, lastRound, time, feedback.WaitTime)
            : null;
    }

    private static bool IsOver(ActionSelected selected, long lastRound, DateTimeOffset? time, TimeSpan? wait) =>
        selected.Round <= lastRound || (wait is not null && time - selected.Time >= wait);

    private static RoundsExpired Through(Workspace run, long lastRound, DateTimeOffset? time, TimeSpan? wait)
    {
        var last = run.Ledger.Pending.TakeWhile(entry => IsOver(entry.Selected, lastRound, time, wait)).Last();
        return new RoundsExpired { ThroughRound = last.Selected.Round, Time = time };
    }
}
