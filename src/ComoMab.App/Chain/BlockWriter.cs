using System.Buffers;

namespace ComoMab.App;

/// <summary>Extends a chain by events' bodies, and packs them into blocks for a store.</summary>
internal sealed class BlockWriter(long position, EventHash head) : IDisposable
{
    /// <summary>
    /// Small enough that reading one event is quick, and that a block stays off the large object heap.
    /// </summary>
    private const int BlockBytes = 64_000;

    private readonly HashChain _chain = new(head);
    private readonly ArrayBufferWriter<byte> _bodies = new();
    private List<EventBlock> _full = [];
    private long _firstPosition = position;
    private EventHash _previous = head;

    /// <summary>The position of the next event.</summary>
    public long Position { get; private set; } = position;

    public EventHash Head => _chain.Head;

    public bool HasFullBlock => _full.Count > 0;

    /// <returns>The event's hash.</returns>
    public EventHash Add(ReadOnlySpan<byte> body) => TryAdd(body, null) ? Head : throw new InvalidOperationException();

    /// <summary>
    /// Adds the event unless it has another hash than expected, after which only <see cref="Take"/> is of use.
    /// </summary>
    public bool TryAdd(ReadOnlySpan<byte> body, EventHash? expected)
    {
        if (_bodies.WrittenCount + body.Length >= BlockBytes)
        {
            Close(Head);
        }

        var before = Head;
        if (_chain.Extend(body) != (expected ?? Head))
        {
            Close(before);
            return false;
        }

        var line = _bodies.GetSpan(body.Length + 1);
        body.CopyTo(line);
        line[body.Length] = (byte)'\n';
        _bodies.Advance(body.Length + 1);
        Position++;
        return true;
    }

    /// <summary>The blocks of all events since the last call.</summary>
    public List<EventBlock> Take()
    {
        Close(Head);
        return TakeFull();
    }

    public List<EventBlock> TakeFull()
    {
        var taken = _full;
        _full = [];
        return taken;
    }

    public void Dispose() => _chain.Dispose();

    private void Close(EventHash last)
    {
        if (Position > _firstPosition)
        {
            _full.Add(new EventBlock
            {
                FirstPosition = _firstPosition,
                Count = (int)(Position - _firstPosition),
                Bodies = _bodies.WrittenSpan.ToArray(),
                Previous = _previous,
                Head = last,
            });
            _firstPosition = Position;
            _previous = last;
            _bodies.ResetWrittenCount();
        }
    }
}
