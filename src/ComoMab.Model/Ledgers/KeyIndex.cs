namespace ComoMab.Model;

/// <summary>
/// Finds the rounds that may have a key, by the key's hash. It is an immutable hash trie with small buckets, at about 20 bytes
/// a key: the keys themselves stay with their decisions.
/// </summary>
internal sealed class KeyIndex
{
    private const int Bits = 4;
    private const int MostInBucket = 24;

    private readonly KeyIndex[]? _children;
    private readonly Entry[] _bucket = [];

    /// <param name="entries">Entries whose hashes agree in the bits that lead here.</param>
    /// <param name="depth">How many nodes are above.</param>
    private KeyIndex(Span<Entry> entries, int depth)
    {
        if (entries.Length <= MostInBucket || depth == 64 / Bits)
        {
            _bucket = [.. entries];
            return;
        }

        _children = new KeyIndex[1 << Bits];
        for (var slot = 0; slot < _children.Length; slot++)
        {
            var count = 0;
            while (count < entries.Length && SlotOf(entries[count].Hash, depth) == slot)
            {
                count++;
            }

            _children[slot] = new KeyIndex(entries[..count], depth + 1);
            entries = entries[count..];
        }
    }

    private KeyIndex(KeyIndex[] children) => _children = children;

    public static KeyIndex Empty { get; } = new([], 0);

    /// <summary>A hash that is the same in every process, so that snapshots can hold it, and that differs between seeds.</summary>
    public static ulong HashOf(string key, ulong seed)
    {
        foreach (var letter in key)
        {
            seed = Math.BigMul(seed ^ letter ^ 0xD6E8FEB86659FD93, 0x9E3779B97F4A7C15, out var low) ^ low;
        }

        return seed;
    }

    public static KeyIndex Read(SnapshotReader reader) => new(reader.ReadAll<Entry>(), 0);

    public IEnumerable<long> RoundsOf(ulong hash)
    {
        var node = this;
        for (var depth = 0; node._children is { } children; depth++)
        {
            node = children[SlotOf(hash, depth)];
        }

        return node._bucket.Where(entry => entry.Hash == hash).Select(entry => entry.Round);
    }

    public KeyIndex Add(ulong hash, long round) => Edit(new Entry(hash, round), isAdded: true, 0);

    public KeyIndex Remove(ulong hash, long round) => Edit(new Entry(hash, round), isAdded: false, 0);

    public void Write(SnapshotWriter writer)
    {
        var entries = new List<Entry>();
        Collect(entries);
        writer.WriteAll<Entry>(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(entries));
    }

    private static int SlotOf(ulong hash, int depth) => (int)(hash >> (64 - Bits - (depth * Bits))) & ((1 << Bits) - 1);

    private KeyIndex Edit(Entry entry, bool isAdded, int depth)
    {
        if (_children is null)
        {
            // Buckets are sorted by hash, and so is the whole when it is collected.
            var at = 0;
            while (at < _bucket.Length && (isAdded ? _bucket[at].Hash < entry.Hash : _bucket[at] != entry))
            {
                at++;
            }

            ReadOnlySpan<Entry> before = _bucket.AsSpan(0, at), after = _bucket.AsSpan(Math.Min(_bucket.Length, isAdded ? at : at + 1));
            Entry[] bucket = isAdded ? [.. before, entry, .. after] : [.. before, .. after];
            return new KeyIndex(bucket, depth);
        }

        KeyIndex[] children = [.. _children];
        ref var child = ref children[SlotOf(entry.Hash, depth)];
        child = child.Edit(entry, isAdded, depth + 1);
        return new KeyIndex(children);
    }

    private void Collect(List<Entry> entries)
    {
        entries.AddRange(_bucket);
        Array.ForEach(_children ?? [], child => child.Collect(entries));
    }

    private readonly record struct Entry(ulong Hash, long Round);
}
