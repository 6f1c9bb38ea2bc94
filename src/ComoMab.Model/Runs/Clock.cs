namespace ComoMab.Model;

/// <summary>Decides what time a command is recorded with: UTC, in whole milliseconds.</summary>
internal static class Clock
{
    private static readonly TimeSpan s_leastStep = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan s_longestHold = TimeSpan.FromHours(2);

    public static DateTimeOffset? Stamp(DateTimeOffset? time) =>
        time is { } now ? DateTimeOffset.FromUnixTimeMilliseconds(now.ToUnixTimeMilliseconds()) : null;

    /// <summary>
    /// Servers' clocks differ a little, so a time that is somewhat before the last event's is held at that. From the second rule on,
    /// one that is far before it is taken as it is: the clock was wrong then, and holding would stop expiry until it came true.
    /// </summary>
    public static DateTimeOffset? Stamp(RunView run, DateTimeOffset? time) =>
        Stamp(time) is not { } now || (now < run.Time && (run.Rules.Clock == 1 || run.Time - now <= LongestHold(run))) ? run.Time : now;

    private static TimeSpan LongestHold(RunView run) => TimeSpan.FromTicks(
        Math.Clamp(10 * run.Setup.Waits.Min(group => group.Wait.Time?.Ticks) ?? long.MaxValue, s_leastStep.Ticks, s_longestHold.Ticks));
}
