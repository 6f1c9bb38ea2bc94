namespace ComoMab.App;

/// <summary>
/// A history fails at one position. Verification reports it; everything else turns it into a refusal.
/// </summary>
internal sealed class BadEventException(long position, string reason) : Exception(reason)
{
    public long Position { get; } = position;

    public Refusal AsRefusal(string source) => new()
    {
        Kind = RefusalKind.BadHistory,
        Place = $"{source}, position {Position}",
        Location = new Location { Position = Position },
        Problem = Message,
        Remedy = "Get an intact copy of the history, from a backup or from whoever exported it.",
    };
}
