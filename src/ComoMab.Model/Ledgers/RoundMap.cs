namespace ComoMab.Model;

/// <summary>
/// A sorted map from rounds, as a radix tree that forks share until one of them writes. Rounds are mostly consecutive, so an
/// entry costs little more than its reference.
/// </summary>
internal sealed class RoundMap<T>
    where T : class
{
    private const int Bits = 5;
    private const int Width = 1 << Bits;

    private Node? _root;
    private int _shift;
    private object _owner = new();

    public int Count { get; private set; }

    public RoundMap<T> Fork()
    {
        var fork = (RoundMap<T>)MemberwiseClone();
        fork._owner = new object();
        _owner = new object();
        return fork;
    }

    public T? Find(long round)
    {
        var node = (ulong)round >> _shift < Width ? _root : null;
        for (var shift = _shift; shift > 0 && node is not null; shift -= Bits)
        {
            node = (Node?)node.Slots[(round >> shift) & (Width - 1)];
        }

        return (T?)node?.Slots[round & (Width - 1)];
    }

    /// <summary>Puts a value in, or with null takes it out.</summary>
    public void Set(long round, T? value)
    {
        for (; round >> _shift >= Width; _shift += Bits)
        {
            var taller = new Node(_owner, new object?[Width]);
            taller.Slots[0] = _root;
            _root = taller;
        }

        _root = Set(_root, _shift, round, value);
    }

    /// <summary>The entry of the least round that is at least the given one.</summary>
    public (long Round, T Value)? FirstFrom(long round) => round >> _shift < Width ? First(_root, _shift, Math.Max(0, round)) : null;

    public IEnumerable<(long Round, T Value)> From(long round)
    {
        for (; FirstFrom(round) is { } entry; round = entry.Round + 1)
        {
            yield return entry;
        }
    }

    private static (long, T)? First(Node? node, int shift, long from)
    {
        for (var slot = (from >> shift) & (Width - 1); node is not null && slot < Width; slot++)
        {
            if (node.Slots[slot] is { } child && (shift == 0 ? (from, (T)child) : First((Node)child, shift - Bits, from)) is { } found)
            {
                return found;
            }

            from = ((from >> shift) + 1) << shift;
        }

        return null;
    }

    private Node? Set(Node? node, int shift, long round, T? value)
    {
        node = node?.Owner == _owner ? node : new Node(_owner, node is null ? new object?[Width] : [.. node.Slots]);
        ref var slot = ref node.Slots[(round >> shift) & (Width - 1)];
        Count += shift > 0 ? 0 : (value is null ? 0 : 1) - (slot is null ? 0 : 1);
        slot = shift == 0 ? value : Set((Node?)slot, shift - Bits, round, value);
        return slot is null && Array.TrueForAll(node.Slots, other => other is null) ? null : node;
    }

    private sealed class Node(object owner, object?[] slots)
    {
        public object Owner => owner;

        public object?[] Slots => slots;
    }
}
