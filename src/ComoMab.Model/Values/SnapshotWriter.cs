using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace ComoMab.Model;

/// <summary>Packs state into bytes, which <see cref="SnapshotReader"/> reads in the same order. It is a cache's format.</summary>
internal sealed class SnapshotWriter
{
    private readonly ArrayBufferWriter<byte> _bytes = new();

    /// <summary>The bytes that were only counted; null where they are kept.</summary>
    private long? _counted;

    public ReadOnlySpan<byte> Written => _bytes.WrittenSpan;

    public ReadOnlyMemory<byte> WrittenMemory => _bytes.WrittenMemory;

    /// <summary>How many bytes something would write, without keeping them.</summary>
    public static long SizeOf(Action<SnapshotWriter> write)
    {
        var counter = new SnapshotWriter { _counted = 0 };
        write(counter);
        return counter._counted.Value + counter._bytes.WrittenCount;
    }

    public void Clear() => _bytes.ResetWrittenCount();

    /// <summary>Makes room for so many more bytes at once, which spares a large snapshot its doublings.</summary>
    public void Reserve(int byteCount) => _bytes.GetSpan(_counted is null ? byteCount : 0);

    public void Write<T>(T value)
        where T : unmanaged => Put(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    /// <summary>Writes a number in seven bits a byte, so that a small one takes little room.</summary>
    public void WriteWhole(long value)
    {
        var span = _bytes.GetSpan(10);
        var length = 0;
        var rest = (ulong)value;
        for (; rest >= 0x80; rest >>= 7)
        {
            span[length++] = (byte)(rest | 0x80);
        }

        span[length++] = (byte)rest;
        _bytes.Advance(length);
    }

    public void WriteText(string? text)
    {
        WriteWhole(text is null ? 0 : Encoding.UTF8.GetByteCount(text) + 1);
        Encoding.UTF8.GetBytes(text, _bytes);
    }

    /// <summary>Writes a list behind its length.</summary>
    public void WriteAll<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        WriteWhole(values.Length);
        Put(MemoryMarshal.AsBytes(values));
    }

    public void WriteEach<T>(IReadOnlyCollection<T> items, Action<T> write)
    {
        WriteWhole(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    /// <summary>The same without a closure, for what is written in every round.</summary>
    public void WriteEach<T>(ReadOnlySpan<T> items, Action<SnapshotWriter, T> write)
    {
        WriteWhole(items.Length);
        foreach (var item in items)
        {
            write(this, item);
        }
    }

    private void Put(ReadOnlySpan<byte> bytes)
    {
        if (_counted is null)
        {
            bytes.CopyTo(_bytes.GetSpan(bytes.Length));
            _bytes.Advance(bytes.Length);
        }

        _counted += bytes.Length;
    }
}
