using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace ComoMab.Model;

/// <summary>Reads what a <see cref="SnapshotWriter"/> wrote. Bytes that end too soon are an <see cref="ArgumentException"/>.</summary>
internal sealed class SnapshotReader(ReadOnlyMemory<byte> bytes)
{
    private int _position;

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    public long ReadWhole()
    {
        var value = 0L;
        for (var shift = 0; ; shift += 7)
        {
            var part = Take(1)[0];
            value |= (long)(part & 0x7F) << shift;
            if (part < 0x80)
            {
                return value;
            }
        }
    }

    public string? ReadText() => ReadWhole() is > 0 and var length ? Encoding.UTF8.GetString(Take(length - 1)) : null;

    public T[] ReadAll<T>()
        where T : unmanaged => [.. MemoryMarshal.Cast<byte, T>(Take(ReadWhole() * Unsafe.SizeOf<T>()))];

    public T[] ReadEach<T>(Func<T> read) => ReadEach(_ => read());

    /// <summary>The same without a closure, for what is read in every round.</summary>
    public T[] ReadEach<T>(Func<SnapshotReader, T> read)
    {
        var count = ReadWhole();
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)count, (ulong)(bytes.Length - _position));
        var items = count == 0 ? [] : new T[count];
        for (var index = 0; index < items.Length; index++)
        {
            items[index] = read(this);
        }

        return items;
    }

    private ReadOnlySpan<byte> Take(long length)
    {
        var taken = bytes.Span.Slice(_position, (int)Math.Min(length, int.MaxValue));
        _position += taken.Length;
        return taken;
    }
}
