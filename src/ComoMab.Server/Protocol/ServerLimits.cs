namespace ComoMab.Server;

/// <summary>The stated limits of the HTTP API. docs/limits.md lists them.</summary>
internal static class ServerLimits
{
    public const int BodyBytes = 4 << 20;

    /// <summary>The most arms that one request may start a run with, add, or name.</summary>
    public const int Arms = 100_000;

    /// <summary>
    /// The most <c>COLUMN=VALUE</c> in one list of arms, since each takes a pass over the run's arms.
    /// </summary>
    public const int ArmPatterns = 256;

    /// <summary>The most arms times limits of a new run, since each limit takes a pass over the arms.</summary>
    public const int LimitCells = 1_000_000;

    public const int Targets = 100;
    public const int Reports = 10_000;
    public const int Decisions = Limits.DecisionsAtOnce;
    public const long DefaultEvents = 10_000;
    public const long Events = 1_000_000;
    public const int Connections = 10_000;

    /// <summary>The most clients that follow events at once.</summary>
    public const int Followers = 1_000;

    /// <summary>The most characters in a request's path and query.</summary>
    public const int TargetLength = 30_000;

    /// <summary>How long a shutdown waits for the requests that are under way.</summary>
    public static TimeSpan Shutdown => TimeSpan.FromSeconds(10);
}
