namespace ComoMab.Model;

/// <summary>Decides when the wait for rewards is over.</summary>
internal static class Expiry
{
    /// <summary>So many decisions expire early at once, so that a full run does not write an expiry for each decision.</summary>
    private const int EarlyAtOnce = 1_000;

    /// <summary>
    /// The next expiry that must precede a write. A wait that is a duration ends at the first write after it. A wait of W rounds lets
    /// W further decisions pass, and ends just before the next.
    /// </summary>
    public static RoundsExpired? Due(RunView run, DateTimeOffset? time, bool isDeciding) => run.Pending == 0 ? null
        : First(run, time, isTimed: true) ?? (isDeciding ? First(run, time, isTimed: false) ?? Early(run, time) : null);

    private static RoundsExpired? First(RunView run, DateTimeOffset? time, bool isTimed)
    {
        foreach (var group in run.Setup.Waits)
        {
            if (group.Wait.Rounds is null == isTimed && LastOver(run, group, time) is { } round)
            {
                return Of(run, group, round, time);
            }
        }

        return null;
    }

    private static RoundsExpired Of(RunView run, WaitGroup group, long round, DateTimeOffset? time) => new()
    {
        ThroughRound = round,
        Objectives = run.Setup.Waits.Length == 1 ? [] : [.. Enumerable.Range(0, run.Objectives.Count).Where(group.Has)],
        Time = time,
    };

    /// <summary>
    /// The last pending round whose wait is over. Decisions stamped later than now, by a clock that has since been set back, hold up
    /// no later one, and expire with the first that does.
    /// </summary>
    private static long? LastOver(RunView run, WaitGroup group, DateTimeOffset? now)
    {
        var from = long.MaxValue;
        var last = (long?)null;
        for (var objective = 0; objective < run.Marks.Length; objective++)
        {
            from = group.Has(objective) ? Math.Min(from, run.Marks[objective].ExpiredThrough + 1) : from;
        }

        while (run.Ledger.FirstPendingFrom(from) is var (round, time))
        {
            if (group.IsOver(run.Rounds - round, now - time))
            {
                last = round;
                from = round + 1;
            }
            else if (group.Wait.Time is not null && time > now && NextClockStep(run, round) is { } next)
            {
                from = next;
            }
            else
            {
                break;
            }
        }

        return last;
    }

    private static long? NextClockStep(RunView run, long round)
    {
        var index = run.ClockSteps.BinarySearch(round + 1);
        index = index < 0 ? ~index : index;
        return index < run.ClockSteps.Count ? run.ClockSteps[index] : null;
    }

    private static RoundsExpired? Early(RunView run, DateTimeOffset? time) =>
        run.Setup.Rules.ExpiresEarly && (run.Pending >= Limits.OpenDecisions || run.Ledger.PendingSize > Limits.OpenValues
            || (run.Setup.IsOpen && run.HoldsTooManyArms(run.Ledger.FirstPendingFrom(0)!.Value.Round)))
            ? new RoundsExpired
            {
                ThroughRound = run.Ledger.Pending.Take(Math.Clamp(run.Pending / 100, 1, EarlyAtOnce)).Last().Round,
                Early = true,
                Time = time,
            }
            : null;
}
