namespace ComoMab.App;

/// <summary>
/// The fixed words of the event format. They are independent of the events' classes, and never change.
/// </summary>
internal static class EventFormat
{
    public const int Version = 1;
    public const string TimePattern = "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";

    public static ReadOnlySpan<byte> RunStarted => "RunStarted"u8;

    public static ReadOnlySpan<byte> HistoryLoaded => "HistoryLoaded"u8;

    public static ReadOnlySpan<byte> ActionSelected => "ActionSelected"u8;

    public static ReadOnlySpan<byte> ArmsObserved => "ArmsObserved"u8;

    public static ReadOnlySpan<byte> ArmsChanged => "ArmsChanged"u8;

    public static ReadOnlySpan<byte> PreferenceChanged => "PreferenceChanged"u8;

    public static ReadOnlySpan<byte> DecisionCancelled => "DecisionCancelled"u8;

    public static ReadOnlySpan<byte> RoundsExpired => "RoundsExpired"u8;

    /// <summary>What follows a body on an exported line, before the hash's digits.</summary>
    public static ReadOnlySpan<byte> BeforeHash => ",\"hash\":\""u8;

    public static ReadOnlySpan<byte> AfterHash => "\"}"u8;
}
