using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

public abstract partial class StoreContract
{
    /// <summary>What a writer meets after a restore from a backup, when another has since added as many events.</summary>
    [SkippableFact]
    public async Task A_block_that_does_not_extend_the_head_appends_nothing()
    {
        var (store, stored, remembered) = (Open(), Blocks(2), Blocks(4, mark: "b"));
        Assert.False(await store.Append(Run, Altered(stored[0], stored[0].Bodies, stored[1].Head, stored[0].Head)));
        await store.Append(Run, stored);
        Assert.False(await store.Append(Run, remembered[2]));
        Assert.False(await store.Append(Run, Blocks(15, 2, 40_000, after: remembered[1])));

        var unfinished = Blocks(15, 2, 40_000, after: stored[1]).Then(() => throw new IOException());
        await Assert.ThrowsAsync<IOException>(() => store.AppendAsync(Run, 6, unfinished, default));
        Assert.False(await store.Append(Run, remembered[2]));
        await store.AssertHolds(Run, stored);
    }

    [SkippableFact]
    public async Task A_deleted_run_is_gone_with_its_snapshots_and_its_ID_is_free()
    {
        var (store, other, blocks) = (Open(), Open(), Blocks(3));
        Assert.True(await store.DeleteAsync(Run, default(EventHash), default));
        Assert.False(await store.DeleteAsync(Run, blocks[0].Head, default));
        foreach (var run in new[] { Run, Run + "-other" })
        {
            await store.Append(run, blocks[..2]);
            await ((ISnapshotStore)store).SaveSnapshotAsync(run, SnapshotAt(1, isMilestone: true), default);
            await ((ISnapshotStore)store).SaveSnapshotAsync(run, SnapshotAt(2), default);
        }

        Assert.False(await store.DeleteAsync(Run, blocks[0].Head, default));
        Assert.False(await store.DeleteAsync(Run, default(EventHash), default));
        await other.AssertHolds(Run, blocks[..2]);
        Assert.True(await store.DeleteAsync(Run, blocks[1].Head, default));

        Assert.Empty(await other.Read(Run));
        Assert.Equal([Run + "-other"], await Listed(other));
        Assert.Null(await ((ISnapshotStore)other).FindSnapshotAsync(Run, long.MaxValue, default));
        Assert.Equal(2, (await ((ISnapshotStore)other).FindSnapshotAsync(Run + "-other", long.MaxValue, default))?.Rounds);
        Assert.False(await other.Append(Run, blocks[2]));
        Assert.True(await other.Append(Run, Blocks(1, mark: "again")));
        await store.AssertHolds(Run, Blocks(1, mark: "again"));
    }

    [SkippableFact]
    public async Task An_append_that_races_with_a_deletion_leaves_the_whole_run_or_nothing()
    {
        var (writer, deleter, blocks) = (Open(), Open(), Blocks(3));
        for (var turn = 0; turn < 20; turn++)
        {
            var (run, head) = ($"{Run}-{turn}", turn % 2 == 0 ? blocks[0].Head : (EventHash?)null);
            await writer.Append(run, blocks[0]);
            var deleting = Task.Run(() => deleter.DeleteAsync(run, head, default));
            var isAppended = await Task.Run(() => writer.Append(run, blocks[1..]));
            Assert.Equal(head is null || !isAppended, await deleting);
            await writer.AssertHolds(run, await deleting ? [] : blocks);
        }
    }
}
