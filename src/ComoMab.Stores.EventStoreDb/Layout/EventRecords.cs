using System.Text;
using System.Text.Json;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>The metadata of an event's record.</summary>
internal sealed record EventNote
{
    /// <summary>The hash of the event before.</summary>
    public string? Previous { get; init; }

    /// <summary>Where the body is, if it is too large for the record.</summary>
    public Pieces? Body { get; init; }

    /// <summary>On the last record of each part of an append, the run as it then stands.</summary>
    public Tally? Tally { get; init; }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, LayoutJson.Default.EventNote);

    public static EventNote? Of(ReadOnlyMemory<byte> metadata) =>
        LayoutJson.Read(metadata, LayoutJson.Default.EventNote);
}

/// <summary>Turns each event into one record whose payload is its exported line, and back.</summary>
internal static class EventRecords
{
    private const int LargestInlineBody = StreamClient.AppendBytes / 2;
    private const int HashDigits = 2 * EventHash.Size;

    private static ReadOnlySpan<byte> BeforeHash => ",\"hash\":\""u8;

    private static ReadOnlySpan<byte> AfterHash => "\"}"u8;

    public static string StreamOf(string run) => $"comomab-{run}";

    public static async Task<List<Draft>> DraftsAsync(
        StreamClient client, EventBlock block, CancellationToken cancellation)
    {
        var drafts = new List<Draft>();
        var previous = block.Previous;
        foreach (var (body, computed) in block.Events())
        {
            var position = block.FirstPosition + drafts.Count;
            var hash = position == block.EndPosition - 1 ? block.Head : computed;
            var type = TypeOf(body.Span);
            var pieces = body.Length <= LargestInlineBody
                ? null
                : await Pieces.WriteAsync(client, body, cancellation).ConfigureAwait(false);
            var shown = pieces is null
                ? body
                : Encoding.UTF8.GetBytes(FormattableString.Invariant($"{{\"position\":{position},\"type\":\"{type}\""));
            byte[] line = [.. shown.Span, .. BeforeHash, .. Encoding.ASCII.GetBytes(hash.ToString()), .. AfterHash];
            drafts.Add(new Draft(type, line, new EventNote { Previous = previous.ToString(), Body = pieces }.ToJson()));
            previous = hash;
        }

        return drafts.Count == block.Count
            ? drafts
            : throw new ArgumentException("A block must have as many bodies as it counts.", nameof(block));
    }

    public static async ValueTask<EventBlock> BlockAsync(
        StreamClient client, string run, long position, StreamRecord record, CancellationToken cancellation)
    {
        var note = EventNote.Of(record.Metadata);
        if (note is null || !EventHash.TryParse(note.Previous, out var previous)
            || !TrySplit(record.Payload, out var body, out var hash))
        {
            throw StoreRules.Damaged(run, position, "The stored record is not one of ComoMab's.");
        }

        if (note.Body is { } pieces)
        {
            body = await pieces.ReadAsync(client, cancellation).ConfigureAwait(false)
                ?? throw StoreRules.Damaged(run, position, "The stream that held this large event is gone.");
        }

        return new EventBlock
        {
            FirstPosition = position,
            Count = 1,
            Bodies = (byte[])[.. body.Span, (byte)'\n'],
            Previous = previous,
            Head = hash,
        };
    }

    public static bool TrySplit(ReadOnlyMemory<byte> line, out ReadOnlyMemory<byte> body, out EventHash hash)
    {
        body = line[..Math.Max(0, line.Length - BeforeHash.Length - HashDigits - AfterHash.Length)];
        hash = default;
        var end = line.Span[body.Length..];
        return end.StartsWith(BeforeHash) && end.EndsWith(AfterHash) && end.Length > BeforeHash.Length + HashDigits
            && EventHash.TryParse(Encoding.ASCII.GetString(end.Slice(BeforeHash.Length, HashDigits)), out hash);
    }

    /// <summary>The name under which the database shows the event. Reading does not depend on it.</summary>
    private static string TypeOf(ReadOnlySpan<byte> body)
    {
        var start = Encoding.ASCII.GetString(body[..Math.Min(body.Length, 100)]);
        return start.Split('"', 7) is [_, "position", _, "type", ":", [_, ..] type, _] && type.All(char.IsAsciiLetter)
            ? type
            : "Event";
    }
}
