using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ComoMab.App;

/// <summary>Lists in a snapshot, each behind its length.</summary>
internal static class BinaryLists
{
    public static void WriteAll<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] ReadAll<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[ReadLength(reader, Unsafe.SizeOf<T>())];
        reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteEach<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static List<T> ReadEach<T>(this BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, ReadLength(reader, 1)).Select(_ => read())];

    private static int ReadLength(BinaryReader reader, int itemBytes) =>
        reader.ReadInt32() is >= 0 and var length && (long)length * itemBytes <= reader.BaseStream.Length
            ? length
            : throw new EndOfStreamException();
}
