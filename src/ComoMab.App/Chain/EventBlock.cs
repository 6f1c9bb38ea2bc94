namespace ComoMab.App;

/// <summary>
/// One or more consecutive events of a run, as stores take and give them. Only the hashes at its two ends are kept,
/// since the others follow from the bodies.
/// </summary>
public sealed class EventBlock
{
    /// <summary>The position of the first event, counted from 0.</summary>
    public required long FirstPosition { get; init; }

    /// <summary>How many events there are.</summary>
    public required int Count { get; init; }

    /// <summary>
    /// The events' bodies in UTF-8, each followed by a line feed. A body is the exported line up to but without its
    /// final <c>,"hash":</c>, so it starts <c>{"position":7,"type":"ActionSelected","data":{</c>.
    /// </summary>
    public required ReadOnlyMemory<byte> Bodies { get; init; }

    /// <summary>The hash of the event before the first.</summary>
    public required EventHash Previous { get; init; }

    /// <summary>The hash of the last event.</summary>
    public required EventHash Head { get; init; }

    /// <summary>The position after the last event.</summary>
    public long EndPosition => FirstPosition + Count;

    /// <summary>Each event with its hash, computed from <see cref="Previous"/> and the bodies.</summary>
    public IEnumerable<(ReadOnlyMemory<byte> Body, EventHash Hash)> Events()
    {
        using var chain = new HashChain(Previous);
        for (var rest = Bodies; !rest.IsEmpty;)
        {
            var body = TakeBody(ref rest);
            yield return (body, chain.Extend(body.Span));
        }
    }

    /// <summary>Takes the first body off <paramref name="bodies"/>.</summary>
    internal static ReadOnlyMemory<byte> TakeBody(ref ReadOnlyMemory<byte> bodies)
    {
        var end = bodies.Span.IndexOf((byte)'\n');
        var body = end < 0 ? bodies : bodies[..end];
        bodies = end < 0 ? default : bodies[(end + 1)..];
        return body;
    }
}
