namespace ComoMab.App;

/// <summary>The fixed words of the event format. They are independent of the events' classes, and never change.</summary>
internal static class EventFormat
{
    /// <summary>The newest format that this release reads.</summary>
    public const int Version = 3;
    public const string TimePattern = "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";

    /// <summary>Every key of an event's data. One of these out of place is damage, and any other is from a later release.</summary>
    public static IReadOnlyList<string> Keys { get; } =
    [
        "position", "type", "data", "hash", "time", "format", "run", "policy", "policyVersion", "engineVersion", "rules", "seed", "delay",
        "maxArmsPerAction", "scenario", "history", "round", "arms", "frontSize", "sampling", "probability", "item", "opening", "without",
        "key", "limitsDropped", "clamped", "only", "with", "context", "holdout", "rewards", "unclamped", "throughRound", "objectives",
        "early", "added", "disabled", "enabled", "updated", "prefer", "setup", "fingerprint", "by",
        "candidates", "baseline", "user", "sticky", "scores", "expected", "seen", "offeredAt",
    ];

    /// <summary>What follows a body on an exported line, before the hash's digits.</summary>
    public static ReadOnlySpan<byte> BeforeHash => ",\"hash\":\""u8;

    public static ReadOnlySpan<byte> AfterHash => "\"}"u8;

    /// <summary>The refusal of what only a later release can have written.</summary>
    public static RefusalException Newer(string problem) =>
        Refuse.As(RefusalKind.NewerRelease, "event", problem, "Use a newer release of ComoMab.");
}
