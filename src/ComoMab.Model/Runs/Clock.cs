namespace ComoMab.Model;

/// <summary>Decides what time a command is recorded with: UTC, in whole milliseconds.</summary>
internal static class Clock
{
    public static DateTimeOffset? Stamp(DateTimeOffset? time) =>
        time is { } now ? DateTimeOffset.FromUnixTimeMilliseconds(now.ToUnixTimeMilliseconds()) : null;

    /// <summary>A time that is a little before the last event's is held at that.</summary>
    public static DateTimeOffset? Stamp(RunView run, DateTimeOffset? time) =>
        Stamp(time) is not { } now || (now < run.Time && run.Time - now <= run.Setup.Rules.LongestHold(run.Setup.Waits)) ? run.Time : now;
}
