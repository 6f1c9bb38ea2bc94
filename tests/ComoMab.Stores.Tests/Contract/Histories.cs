using System.Security.Cryptography;
using System.Text;

namespace ComoMab.Stores.Tests;

/// <summary>An event as every store must give it back, however it cuts a run into blocks.</summary>
internal sealed record StoredEvent(long Position, string Body, EventHash Hash);

/// <summary>Makes chained blocks of made-up events, and shortens the calls that tests make on a store.</summary>
internal static class Histories
{
    /// <summary>Blocks that go on from <paramref name="after"/>, or start a run.</summary>
    public static List<EventBlock> Blocks(
        int count, int eventsEach = 3, int padding = 10, string mark = "a", EventBlock? after = null)
    {
        var blocks = new List<EventBlock>();
        while (blocks.Count < count)
        {
            blocks.Add(after = Block(after, eventsEach, mark + new string('x', padding)));
        }

        return blocks;
    }

    public static EventBlock Block(EventBlock? after, int count, string text)
    {
        var first = after?.EndPosition ?? 0;
        var head = after?.Head ?? default;
        using var bodies = new MemoryStream();
        for (var position = first; position < first + count; position++)
        {
            var type = position == 0 ? "RunStarted" : "ActionSelected";
            var body = Encoding.UTF8.GetBytes(
                $$"""{"position":{{position}},"type":"{{type}}","data":{"é":"{{text}}"}""");
            head = new EventHash(SHA256.HashData([.. head.ToArray(), .. body]));
            bodies.Write(body);
            bodies.WriteByte((byte)'\n');
        }

        return new EventBlock
        {
            FirstPosition = first,
            Count = count,
            Bodies = bodies.ToArray(),
            Previous = after?.Head ?? default,
            Head = head,
        };
    }

    public static List<StoredEvent> Events(IEnumerable<EventBlock> blocks) =>
    [
        .. blocks.SelectMany(block => block.Events().Select((each, index) =>
            new StoredEvent(block.FirstPosition + index, Encoding.UTF8.GetString(each.Body.Span), each.Hash))),
    ];

    /// <summary>The blocks, and then whatever <paramref name="atEnd"/> does before the append can finish.</summary>
    public static async IAsyncEnumerable<EventBlock> Then(this IEnumerable<EventBlock> blocks, Func<Task> atEnd)
    {
        foreach (var block in blocks)
        {
            yield return block;
        }

        await atEnd();
    }

    public static Task<bool> Append(this IEventStore store, string run, params IReadOnlyList<EventBlock> blocks) =>
        store.AppendAsync(run, blocks[0].FirstPosition, blocks.ToAsyncEnumerable(), default);

    public static async Task<List<EventBlock>> Read(this IEventStore store, string run, long from = 0) =>
        await store.ReadAsync(run, from, default).ToListAsync();

    public static async Task AssertHolds(this IEventStore store, string run, IReadOnlyList<EventBlock> expected)
    {
        var stored = await store.Read(run);
        Assert.Equal(Events(expected), Events(stored));
        Assert.All(stored, block => Assert.Equal((block.Count, block.Head), Summary(block)));

        static (int, EventHash) Summary(EventBlock block) => (block.Events().Count(), block.Events().Last().Hash);
    }

    public static Snapshot SnapshotAt(long rounds, bool isMilestone = false, byte[]? data = null) => new()
    {
        EventCount = (2 * rounds) + 1,
        Rounds = rounds,
        IsMilestone = isMilestone,
        Data = data ?? BitConverter.GetBytes(rounds),
    };

    public static async Task<Refusal> AssertRefused(RefusalKind kind, Func<Task> call)
    {
        var refusal = (await Assert.ThrowsAsync<RefusalException>(call)).Refusal;
        Assert.True(refusal.Kind == kind, $"Expected {kind}, but got {refusal.Kind}: {refusal}");
        return refusal;
    }
}
