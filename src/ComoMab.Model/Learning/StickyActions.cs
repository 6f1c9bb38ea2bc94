namespace ComoMab.Model;

/// <summary>The action that a user was given.</summary>
/// <param name="User">The user's bits.</param>
/// <param name="Since">When, in ticks.</param>
/// <param name="Action">The action.</param>
/// <param name="NamesHash">A hash of its arms' names, by which it shows if a candidate has since taken the place of one.</param>
/// <param name="IsHoldout">Whether it was the baseline's.</param>
internal readonly record struct StickyAction(ulong User, long Since, Choice Action, uint NamesHash, bool IsHoldout)
{
    public static uint HashOf(Setup setup, Choice action) =>
        (uint)action.Arms.Aggregate(0UL, (hash, arm) => StableHash.Of(hash, StableHash.Of(setup.NameOf(arm))));
}

/// <summary>
/// The actions of the users who came last, in buckets by their hashes. A full bucket forgets its oldest, so that it holds about three
/// million users at most. Copy-on-write: forks share it until one of them writes.
/// </summary>
internal sealed class StickyActions
{
    private const int Buckets = 1 << 18, MostInBucket = 12;

    private RoundMap<StickyAction[]> _buckets = new();

    public StickyActions Fork() => new() { _buckets = _buckets.Fork() };

    /// <summary>The action that a user was given within some time before now; null if there is none.</summary>
    public StickyAction? Of(string user, Setup setup, DateTimeOffset? now)
    {
        var bits = UserTally.BitsOf(user);
        return Array.Find(_buckets.Find(BucketOf(bits)) ?? [], kept => kept.User == bits) is { Action.Arms: not null } found
            && IsFresh(found, setup, now) && StickyAction.HashOf(setup, found.Action) == found.NamesHash ? found : null;
    }

    public void Keep(ActionSelected decision, Setup setup)
    {
        var bits = UserTally.BitsOf(decision.User!);
        var others = (_buckets.Find(BucketOf(bits)) ?? []).Where(kept => kept.User != bits && IsFresh(kept, setup, decision.Time));
        var next = new StickyAction(
            bits, decision.Time?.UtcTicks ?? 0, decision.Action, StickyAction.HashOf(setup, decision.Action), decision.Holdout);
        _buckets.Set(BucketOf(bits), [.. others.TakeLast(MostInBucket - 1), next]);
    }

    public void Write(SnapshotWriter writer) => writer.WriteEach([.. _buckets.From(0)], ((long Index, StickyAction[] Kept) bucket) =>
        writer.WriteEach(bucket.Kept, kept =>
        {
            writer.WriteAll([(long)kept.User, kept.Since, kept.Action.Item, kept.NamesHash, kept.IsHoldout ? 1 : 0]);
            writer.WriteAll(kept.Action.Arms.Span);
        }));

    public void Read(SnapshotReader reader)
    {
        foreach (var bucket in reader.ReadEach(() => reader.ReadEach(() => ReadOne(reader))))
        {
            _buckets.Set(BucketOf(bucket[0].User), bucket);
        }
    }

    private static StickyAction ReadOne(SnapshotReader reader)
    {
        var fields = reader.ReadAll<long>();
        return new((ulong)fields[0], fields[1], new Choice(new(reader.ReadAll<int>()), (int)fields[2]), (uint)fields[3], fields[4] == 1);
    }

    private static long BucketOf(ulong user) => (long)((user >> 11) % Buckets);

    private static bool IsFresh(StickyAction kept, Setup setup, DateTimeOffset? now) =>
        (now?.UtcTicks ?? 0) - kept.Since < setup.Scenario.Sticky?.Ticks;
}
