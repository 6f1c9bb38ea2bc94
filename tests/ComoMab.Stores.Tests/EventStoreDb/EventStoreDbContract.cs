using System.Text;
using System.Text.Json;
using ComoMab.Stores.EventStoreDb;
using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

/// <summary>The contract and the stream layout, for the stand-in and for a real server alike.</summary>
public abstract class EventStoreDbContract : StoreContract
{
    protected abstract string Address { get; }

    [SkippableFact]
    public async Task Each_event_is_one_record_that_holds_its_exported_line()
    {
        var blocks = Blocks(2);
        await Open().Append(Run, blocks);
        using var client = new StreamClient(new EventStoreDbAddress(Address));
        var records = await client.AllAsync($"comomab-{Run}", default).ToListAsync();
        Assert.Equal(
            Events(blocks).Select(each => $"{each.Body},\"hash\":\"{each.Hash}\"}}"),
            records.Select(record => Encoding.UTF8.GetString(record.Payload.Span)));
        using var note = JsonDocument.Parse(records[^1].Metadata);
        Assert.Equal(
            """{"version":1,"events":6,"sinceGap":6,"uncounted":0}""",
            note.RootElement.GetProperty("tally").GetRawText());
    }

    [SkippableFact]
    public async Task Every_position_is_found_among_the_gaps_of_unfinished_appends()
    {
        var (store, history) = (Open(), new List<EventBlock>());
        for (var gap = 0; gap < 2; gap++)
        {
            var lost = Blocks(15, 2, 40_000, "lost", history.LastOrDefault()).Then(() => throw new IOException());
            await Assert.ThrowsAsync<IOException>(() => store.AppendAsync(Run, 6 * gap, lost, default));
            history.AddRange(Blocks(2, after: history.LastOrDefault()));
            Assert.True(await store.Append(Run, history[^2]));
            Assert.True(await store.Append(Run, history[^1]));
        }

        for (var from = 0; from <= 12; from++)
        {
            Assert.Equal(Events(history)[from..], Events(await store.Read(Run, from)));
        }
    }

    [SkippableFact]
    public async Task A_stalled_append_loses_to_a_rival_and_never_counts()
    {
        var (store, rival) = (Open(), Blocks(2, mark: "rival"));
        var stalled = Blocks(15, 2, 40_000).Then(async () => Assert.True(await Open().Append(Run, rival)));
        Assert.False(await store.AppendAsync(Run, 0, stalled, default));
        await store.AssertHolds(Run, rival);
    }

    [SkippableTheory]
    [InlineData("", RefusalKind.BadHistory)]
    [InlineData("""{"tally":{"version":1,"events":9,"sinceGap":9,"uncounted":0}}""", RefusalKind.BadHistory)]
    [InlineData("""{"tally":{"version":1,"events":4,"sinceGap":0,"uncounted":0}}""", RefusalKind.BadHistory)]
    [InlineData("""{"tally":{"version":1,"events":4,"sinceGap":4,"uncounted":0}}""", RefusalKind.BadHistory)]
    [InlineData("""{"tally":{"version":2}}""", RefusalKind.Invalid)]
    public async Task A_record_from_elsewhere_is_refused_and_never_skipped(string metadata, RefusalKind kind)
    {
        var store = Open();
        await store.Append(Run, Blocks(1));
        using var client = new StreamClient(new EventStoreDbAddress(Address));
        var foreign = new Draft("Note", "{}"u8.ToArray(), Encoding.UTF8.GetBytes(metadata));
        await client.AppendAsync($"comomab-{Run}", 2, [foreign], default);
        await AssertRefused(kind, () => store.Read(Run));
        Assert.Contains(Run, await store.ListAsync(default));
    }

    [SkippableFact]
    public async Task A_stream_that_was_deleted_in_the_database_is_no_run_and_its_ID_is_free()
    {
        var (store, again) = (Open(), Blocks(15, 2, 40_000));
        await store.Append(Run, Blocks(2));
        using var client = new StreamClient(new EventStoreDbAddress(Address));
        await client.DeleteAsync($"comomab-{Run}", StreamClient.AnyRevision, default);
        Assert.DoesNotContain(Run, await store.ListAsync(default));
        Assert.True(await store.Append(Run, again));
        await store.AssertHolds(Run, again);
    }

    protected override IEventStore Connect() => new EventStoreDbStore(Address);
}

public sealed class StandInEventStoreDbTests : EventStoreDbContract
{
    protected override string Address => Node.Address;

    private StandInNode Node { get; } = new();

    public override Task InitializeAsync() => Node.StartAsync();

    public override async Task DisposeAsync()
    {
        await base.DisposeAsync();
        await Node.DisposeAsync();
    }
}

public sealed class RealEventStoreDbTests : EventStoreDbContract
{
    internal static string Server
    {
        get
        {
            var address = Environment.GetEnvironmentVariable("COMOMAB_TEST_ESDB");
            Skip.If(string.IsNullOrEmpty(address), "Set COMOMAB_TEST_ESDB to name a throw-away EventStoreDB.");
            return address;
        }
    }

    protected override string Address => Server;
}
