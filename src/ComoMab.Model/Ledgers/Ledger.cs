using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>The decisions that wait for rewards, and the settled ones that a retry or a correction may still ask about.</summary>
internal interface ILedger
{
    int PendingCount { get; }

    /// <summary>The <see cref="Ledger.SizeOf"/> of all pending decisions.</summary>
    long PendingSize { get; }

    /// <summary>The bytes of all its entries.</summary>
    long ByteCount { get; }

    LedgerEntry? OldestPending { get; }

    /// <summary>The round of the oldest decision that is pending or remembered; null if there is none.</summary>
    long? OldestRound { get; }

    /// <summary>The pending decisions, oldest first.</summary>
    IEnumerable<LedgerEntry> Pending { get; }

    /// <summary>The round and the time of the oldest pending decision from a round on.</summary>
    (long Round, DateTimeOffset? Time)? FirstPendingFrom(long round);

    LedgerEntry? Find(long round);

    LedgerEntry? Find(string key);
}

/// <inheritdoc cref="ILedger"/>
/// <param name="started">The run's first event. A simulation never retries, so it remembers nothing that has settled.</param>
internal sealed class Ledger(RunStarted started) : ILedger
{
    private readonly bool _remembers = started.Scenario.Environment is null;
    private readonly NameMap<FeatureKind> _context = started.Scenario.Context.ToNameMap();
    private readonly int _objectiveCount = started.Scenario.Objectives.Count;
    private RoundMap<byte[]> _pending = new();
    private RoundMap<byte[]> _settled = new();
    private ImmutableQueue<long> _settledInOrder = [];
    private KeyIndex _keys = KeyIndex.Empty;
    private long _settledSize;

    // A simulation mostly settles each decision before the next, so its latest is not packed.
    private LedgerEntry? _latest;

    // The entry that was unpacked last. The rules and then the fold ask for the same one.
    private Unpacked? _unpacked;

    public int PendingCount => _pending.Count + (_latest is null ? 0 : 1);

    public long PendingSize { get; private set; }

    public long ByteCount { get; private set; }

    public LedgerEntry? OldestPending =>
        _pending.Count > 0 && _pending.FirstFrom(0) is var (round, packed) ? Unpack(round, packed) : _latest;

    public long? OldestRound => new[] { FirstPendingFrom(0)?.Round, _settled.Count > 0 ? _settled.FirstFrom(0)?.Round : null }.Min();

    public IEnumerable<LedgerEntry> Pending => PendingFrom(0);

    /// <summary>Whether the pending and the remembered decisions together are past what a run may hold.</summary>
    public bool IsOverfull => PendingCount + _settled.Count > Limits.OpenDecisions || PendingSize + _settledSize > Limits.OpenValues;

    public IEnumerable<LedgerEntry> PendingFrom(long round)
    {
        for (; FirstPendingFrom(round) is { } next; round = next.Round + 1)
        {
            yield return Find(next.Round)!;
        }
    }

    public (long Round, DateTimeOffset? Time)? FirstPendingFrom(long round) =>
        _pending.Count > 0 && _pending.FirstFrom(round) is var (first, packed) ? (first, PackedEntry.TimeOf(packed))
        : _latest?.Round >= round ? (_latest.Round, _latest.Selected.Time) : null;

    public LedgerEntry? Find(long round) => _latest?.Round == round ? _latest
        : (_pending.Find(round) ?? _settled.Find(round)) is { } packed ? Unpack(round, packed) : null;

    public LedgerEntry? Find(string key) =>
        _keys.RoundsOf(KeyIndex.HashOf(key, started.Seed)).Select(Find).FirstOrDefault(entry => entry?.Selected.Key == key);

    public Ledger Fork()
    {
        var fork = (Ledger)MemberwiseClone();
        fork._pending = _pending.Fork();
        fork._settled = _settled.Fork();
        return fork;
    }

    public void Open(LedgerEntry entry)
    {
        ShelveLatest();
        if (!_remembers)
        {
            _latest = entry;
            return;
        }

        Put(_pending, entry.Round, PackedEntry.Pack(entry));
        PendingSize += SizeOf(entry);
        _keys = entry.Selected.Key is { } key ? _keys.Add(KeyIndex.HashOf(key, started.Seed), entry.Round) : _keys;
    }

    /// <summary>Takes out a simulation's latest decision, if these are all its arms and it has no reward yet.</summary>
    public LedgerEntry? TakeLatest(long round, ValueList<int> arms)
    {
        var taken = _latest?.Round == round && _latest.Arms.Equals(arms) ? _latest : null;
        _latest = taken is null ? _latest : null;
        return taken;
    }

    /// <summary>Replaces an entry, and settles it if it was pending and no longer is.</summary>
    public void Update(LedgerEntry entry)
    {
        ShelveLatest();
        if (entry.Outcome != Outcome.Pending && _pending.Find(entry.Round) is not null)
        {
            Put(_pending, entry.Round, null);
            if (!_remembers)
            {
                return;
            }

            PendingSize = PendingSize - SizeOf(entry);
            _settledSize = _settledSize + SizeOf(entry);
            _settledInOrder = _settledInOrder.Enqueue(entry.Round);
        }

        Put(entry.Outcome == Outcome.Pending ? _pending : _settled, entry.Round, PackedEntry.Pack(entry));
    }

    /// <summary>The remembered decision that settled first.</summary>
    public LedgerEntry? NextToForget() => _settledInOrder.IsEmpty ? null : Find(_settledInOrder.Peek());

    /// <summary>Forgets the entry that <see cref="NextToForget"/> gave.</summary>
    public void Forget(LedgerEntry entry)
    {
        _settledInOrder = _settledInOrder.Dequeue();
        _settledSize = _settledSize - SizeOf(entry);
        Put(_settled, entry.Round, null);
        _keys = entry.Selected.Key is { } key ? _keys.Remove(KeyIndex.HashOf(key, started.Seed), entry.Round) : _keys;
    }

    public void Write(SnapshotWriter writer)
    {
        var whole = Fork();
        whole.ShelveLatest();
        writer.Reserve((int)Math.Min(Array.MaxLength / 2, ByteCount + (24L * (PendingCount + _settled.Count)) + 4_096));
        writer.WriteAll([PendingSize, _settledSize, whole._pending.Count, _settled.Count]);
        foreach (var (round, packed) in whole._pending.From(0).Concat(_settledInOrder.Select(round => (round, _settled.Find(round)!))))
        {
            writer.WriteWhole(round);
            writer.WriteAll<byte>(packed);
        }

        _keys.Write(writer);
    }

    /// <summary>Fills an empty ledger.</summary>
    public void Read(SnapshotReader reader)
    {
        var sizes = reader.ReadAll<long>();
        PendingSize = sizes[0];
        _settledSize = sizes[1];
        for (var index = 0L; index < sizes[2] + sizes[3]; index++)
        {
            var round = reader.ReadWhole();
            Put(index < sizes[2] ? _pending : _settled, round, reader.ReadAll<byte>());
            _settledInOrder = index < sizes[2] ? _settledInOrder : _settledInOrder.Enqueue(round);
        }

        _keys = KeyIndex.Read(reader);
    }

    /// <summary>How many values a decision holds. It depends on the event alone, since the rules of expiry read it.</summary>
    private int SizeOf(LedgerEntry entry) =>
        (entry.Arms.Count * _objectiveCount) + entry.Selected.Context.Count + (entry.Selected.Key?.Length / 16 ?? 0)
        + entry.Selected.Restriction.Without.Texts.Count + entry.Selected.Restriction.Only.Texts.Count
        + entry.Selected.Context.ListLength + (entry.Selected.Scores ? entry.Selected.Expected.Count * (1 + _objectiveCount) : 0)
        + entry.Selected.Candidates.Sum(SizeOfRow);

    private static int SizeOfRow(Arm row)
    {
        var size = 0;
        foreach (var (_, cell) in row.Columns.ToNameMap().Entries)
        {
            size += 1 + (cell.Length / 8);
        }

        return size;
    }

    private LedgerEntry Unpack(long round, byte[] packed) => _unpacked is { } last && last.Packed == packed
        ? last.Entry
        : (_unpacked = new Unpacked(packed, PackedEntry.Unpack(round, packed, _context))).Entry;

    private void Put(RoundMap<byte[]> map, long round, byte[]? packed)
    {
        ByteCount += (packed?.Length ?? 0) - (map.Find(round)?.Length ?? 0);
        map.Set(round, packed);
    }

    private void ShelveLatest()
    {
        if (_latest is not null)
        {
            Put(_pending, _latest.Round, PackedEntry.Pack(_latest));
            _latest = null;
        }
    }

    private sealed record Unpacked(byte[] Packed, LedgerEntry Entry);
}
