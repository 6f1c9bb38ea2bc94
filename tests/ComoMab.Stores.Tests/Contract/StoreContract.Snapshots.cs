using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

public abstract partial class StoreContract
{
    [SkippableFact]
    public async Task The_latest_snapshot_within_the_rounds_is_found_and_milestones_stay()
    {
        var (writer, reader) = ((ISnapshotStore)Open(), (ISnapshotStore)Open());
        Assert.Null(await reader.FindSnapshotAsync(Run, long.MaxValue, default));
        foreach (var rounds in new[] { 5, 10, 15, 20, 25, 27 })
        {
            await writer.SaveSnapshotAsync(Run, SnapshotAt(rounds, isMilestone: rounds % 10 == 0), default);
        }

        (long Within, long? Found)[] cases = [(9, null), (10, 10), (19, 10), (26, 20), (27, 27), (long.MaxValue, 27)];
        foreach (var (within, found) in cases)
        {
            Assert.Equal(found, (await reader.FindSnapshotAsync(Run, within, default))?.Rounds);
        }

        var milestone = await reader.FindSnapshotAsync(Run, 20, default);
        Assert.Equal((41, true), (milestone!.EventCount, milestone.IsMilestone));
        Assert.Equal(BitConverter.GetBytes(20L), milestone.Data.ToArray());
        Assert.Null(await reader.FindSnapshotAsync(Run + "-other", long.MaxValue, default));
        Assert.Empty(await Listed(Open()));
    }

    [SkippableFact]
    public async Task A_snapshot_replaces_the_one_at_its_position_at_any_size()
    {
        var store = (ISnapshotStore)Open();
        foreach (var (size, isMilestone) in new[] { (10, false), (3_000_000, true), (0, true), (7, false) })
        {
            var data = new byte[size];
            new Random(size).NextBytes(data);
            await store.SaveSnapshotAsync(Run, SnapshotAt(4, isMilestone, data), default);
            Assert.Equal(data, (await store.FindSnapshotAsync(Run, 4, default))!.Data.ToArray());
        }
    }

    [SkippableFact]
    public async Task An_earlier_snapshot_does_not_displace_a_later_one()
    {
        var store = (ISnapshotStore)Open();
        await store.SaveSnapshotAsync(Run, SnapshotAt(30), default);
        await store.SaveSnapshotAsync(Run, SnapshotAt(20), default);
        Assert.Equal(20, (await store.FindSnapshotAsync(Run, 29, default))?.Rounds);
        Assert.Equal(30, (await store.FindSnapshotAsync(Run, 30, default))?.Rounds);
    }
}
