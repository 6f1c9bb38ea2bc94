using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

/// <summary>What every event store does. A store's tests derive from this and say how to open it.</summary>
public abstract partial class StoreContract : IAsyncLifetime
{
    private readonly List<IEventStore> _opened = [];

    /// <summary>An ID of this test's own, since a real server outlives the test.</summary>
    protected string Run { get; } = $"t{Guid.NewGuid():N}";

    public virtual Task InitializeAsync() => Task.CompletedTask;

    public virtual async Task DisposeAsync()
    {
        foreach (var store in _opened)
        {
            await store.DisposeAsync();
        }
    }

    [SkippableFact]
    public async Task An_unknown_run_is_empty()
    {
        var store = Open();
        Assert.Empty(await store.Read(Run));
        Assert.Empty(await Listed(store));
        await store.Append(Run + "-other", Blocks(1));
        Assert.Empty(await store.Read(Run));
    }

    [SkippableFact]
    public async Task Appends_come_back_byte_for_byte_through_another_connection()
    {
        var (writer, reader, blocks) = (Open(), Open(), Blocks(6));
        Assert.Empty(await reader.Read(Run));
        Assert.True(await writer.Append(Run, blocks[..1]));
        await reader.AssertHolds(Run, blocks[..1]);
        Assert.True(await reader.Append(Run, blocks[1..4]));
        Assert.True(await writer.Append(Run, blocks[4..]));
        await reader.AssertHolds(Run, blocks);
    }

    [SkippableFact]
    public async Task A_read_starts_at_the_block_that_holds_the_position()
    {
        var (store, blocks) = (Open(), Blocks(4));
        await store.Append(Run, blocks[..3]);
        await store.Append(Run, blocks[3..]);
        for (var from = 0; from < 12; from++)
        {
            var read = await store.Read(Run, from);
            Assert.InRange(from, read[0].FirstPosition, read[0].EndPosition - 1);
            Assert.Equal(Events(blocks)[(int)read[0].FirstPosition..], Events(read));
        }

        Assert.Empty(await store.Read(Run, 12));
        Assert.Empty(await store.Read(Run, long.MaxValue));
    }

    [SkippableFact]
    public async Task Any_other_expected_count_appends_nothing()
    {
        var (store, blocks) = (Open(), Blocks(2));
        Assert.False(await store.Append(Run, blocks[1]));
        Assert.Empty(await Listed(store));
        await store.Append(Run, blocks);
        foreach (var count in new[] { 0, 1, 3, 5, 7, 1000 })
        {
            var before = count == 0 ? null : Block(null, count, "b");
            Assert.False(await store.Append(Run, Blocks(2, after: before)));
        }

        await store.AssertHolds(Run, blocks);
    }

    [SkippableFact]
    public async Task Of_rivals_exactly_one_wins_each_position_even_with_the_same_bytes()
    {
        var stores = Enumerable.Range(0, 4).Select(_ => Open()).ToList();
        var history = new List<EventBlock>();
        for (var turn = 0; turn < 6; turn++)
        {
            var offers = Enumerable.Range(0, 8)
                .Select(rival => Blocks(1 + (rival % 2), mark: $"{rival % 2}", after: history.LastOrDefault()))
                .ToList();
            var wins = await Task.WhenAll(
                offers.Select((offer, rival) => Task.Run(() => stores[rival / 2].Append(Run, offer))));
            history.AddRange(Assert.Single(offers.Where((_, rival) => wins[rival])));
        }

        await stores[0].AssertHolds(Run, history);
    }

    [SkippableFact]
    public async Task Of_rivals_with_large_appends_exactly_one_wins()
    {
        var offers = Enumerable.Range(0, 3).Select(rival => Blocks(30, 2, 40_000, $"{rival}")).ToList();
        var stores = offers.Select(_ => Open()).ToList();
        var wins = await Task.WhenAll(
            offers.Select((offer, rival) => Task.Run(() => stores[rival].Append(Run, offer))));
        await Open().AssertHolds(Run, Assert.Single(offers.Where((_, rival) => wins[rival])));
    }

    [SkippableFact]
    public async Task A_source_that_fails_appends_nothing_and_its_exception_comes_out()
    {
        var (store, start) = (Open(), Blocks(1));
        await store.Append(Run, start);
        foreach (var count in new[] { 0, 1, 30 })
        {
            var failure = new IOException("The source broke.");
            var source = Blocks(count, 2, 40_000, after: start[0]).Then(() => throw failure);
            Assert.Same(failure, await Assert.ThrowsAsync<IOException>(
                () => store.AppendAsync(Run, 3, source, default)));
            await store.AssertHolds(Run, start);
        }

        var rest = Blocks(2, mark: "b", after: start[0]);
        Assert.True(await store.Append(Run, rest));
        await Open().AssertHolds(Run, [.. start, .. rest]);
    }

    [SkippableFact]
    public async Task A_cancelled_append_leaves_no_run()
    {
        var store = Open();
        using var stop = new CancellationTokenSource();
        var blocks = Blocks(31, 2, 40_000);
        var source = blocks[..30].Then(stop.CancelAsync).Concat(blocks[30..].ToAsyncEnumerable());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => store.AppendAsync(Run, 0, source, stop.Token));
        Assert.Empty(await store.Read(Run));
        Assert.Empty(await Listed(store));
    }

    [SkippableFact]
    public async Task An_append_is_unseen_until_it_is_whole()
    {
        var (store, blocks) = (Open(), Blocks(60, 2, 40_000));
        await store.Append(Run, blocks[0]);
        var source = blocks[1..].Then(async () =>
        {
            await store.AssertHolds(Run, blocks[..1]);
            await Open().AssertHolds(Run, blocks[..1]);
        });
        Assert.True(await store.AppendAsync(Run, 2, source, default));
        await store.AssertHolds(Run, blocks);
    }

    [SkippableFact]
    public async Task A_run_of_many_small_blocks_is_read_whole()
    {
        var (store, blocks) = (Open(), Blocks(4500, eventsEach: 1));
        await store.Append(Run, blocks);
        await store.AssertHolds(Run, blocks);
    }

    [SkippableFact]
    public async Task One_event_may_have_tens_of_megabytes()
    {
        var (store, blocks) = (Open(), Blocks(1));
        blocks.AddRange(Blocks(1, eventsEach: 1, padding: 20_000_000, after: blocks[^1]));
        blocks.AddRange(Blocks(1, after: blocks[^1]));
        Assert.True(await store.Append(Run, blocks));
        await store.AssertHolds(Run, blocks);
        Assert.Equal(Events(blocks[2..]), Events(await store.Read(Run, 4)));
    }

    [SkippableFact]
    public async Task A_source_may_use_one_buffer_for_all_its_blocks()
    {
        var (store, blocks, buffer) = (Open(), Blocks(5), new byte[1000]);
        var source = blocks.Select(block =>
        {
            block.Bodies.CopyTo(buffer);
            return Altered(block, buffer.AsMemory(0, block.Bodies.Length), block.Previous, block.Head);
        });
        await store.AppendAsync(Run, 0, source.ToAsyncEnumerable(), default);
        Array.Clear(buffer);
        await store.AssertHolds(Run, blocks);
    }

    [SkippableFact]
    public async Task Hashes_that_do_not_fit_are_kept_and_not_repaired()
    {
        var (store, blocks) = (Open(), Blocks(3));
        await store.Append(Run, blocks[0], Altered(blocks[1], blocks[1].Bodies, blocks[2].Head, default));
        var read = await store.Read(Run, 3);
        Assert.Equal((blocks[2].Head, default(EventHash)), (read[0].Previous, read[^1].Head));
    }

    [SkippableFact]
    public async Task A_reader_may_stop_early_or_append_while_it_reads()
    {
        var (store, blocks) = (Open(), Blocks(41, 2, 40_000));
        await store.Append(Run, blocks[..40]);
        await foreach (var block in store.ReadAsync(Run, 0, default))
        {
            Assert.Equal(0, block.FirstPosition);
            Assert.True(await store.Append(Run, blocks[40]));
            break;
        }

        Assert.True(await store.AppendAsync(Run + "-copy", 0, store.ReadAsync(Run, 0, default), default));
        await store.AssertHolds(Run + "-copy", blocks);
    }

    [SkippableFact]
    public async Task Runs_are_apart_and_listed_in_ordinal_order()
    {
        var store = Open();
        string[] ends = ["b", "_", "B", ".", "a-1", "a", "10", "9", new string('z', 100 - Run.Length)];
        foreach (var end in ends)
        {
            Assert.True(await store.Append(Run + end, Blocks(2, mark: end)));
        }

        Assert.Equal(ends.Select(end => Run + end).Order(StringComparer.Ordinal), await Listed(Open()));
        await store.AssertHolds(Run + "B", Blocks(2, mark: "B"));
    }

    [SkippableFact]
    public async Task A_text_that_is_no_ID_names_no_run()
    {
        var store = Open();
        await store.Append(Run, Blocks(1));
        foreach (var run in new[] { "", "$all", Run + "\0", "' OR ''='", "é", "\ud800", new string('a', 101) })
        {
            await AssertRefused(RefusalKind.Invalid, () => store.Append(run, Blocks(1)));
            Assert.Empty(await store.Read(run));
            Assert.Null(await ((ISnapshotStore)store).FindSnapshotAsync(run, long.MaxValue, default));
        }
    }

    [SkippableFact]
    public async Task Blocks_that_do_not_line_up_are_a_misuse()
    {
        var (store, blocks) = (Open(), Blocks(3));
        await Assert.ThrowsAsync<ArgumentException>(() => store.Append(Run, blocks[0], blocks[2]));
        await Assert.ThrowsAsync<ArgumentException>(
            () => store.AppendAsync(Run, 0, AsyncEnumerable.Empty<EventBlock>(), default));
        Assert.Empty(await store.Read(Run));
    }

    /// <summary>Another connection to this test's store, as another process would have.</summary>
    protected IEventStore Open() => Owned(Connect());

    protected T Owned<T>(T store)
        where T : IEventStore
    {
        _opened.Add(store);
        return store;
    }

    protected abstract IEventStore Connect();

    private async Task<List<string>> Listed(IEventStore store) =>
        [.. (await store.ListAsync(default)).Where(run => run.StartsWith(Run, StringComparison.Ordinal))];

    private static EventBlock Altered(
        EventBlock block, ReadOnlyMemory<byte> bodies, EventHash previous, EventHash head) =>
        new()
        {
            FirstPosition = block.FirstPosition,
            Count = block.Count,
            Bodies = bodies,
            Previous = previous,
            Head = head,
        };
}
