namespace ComoMab.Files;

/// <summary>
/// Walks a struct in Thrift's compact protocol, in which Parquet writes its footer and its page headers. It allocates nothing for the
/// sizes that it meets, so it can vet them before the library trusts them.
/// </summary>
internal sealed class Thrift(Stream input)
{
    private const int Stop = 0, True = 1, False = 2, Byte = 3, Short = 4, Long = 6, Double = 7, Binary = 8, List = 9, Set = 10, Map = 11;
    private const int Struct = 12, Uuid = 13;

    /// <summary>Reads one struct, and gives each whole number in it to <paramref name="found"/>.</summary>
    /// <param name="found">Takes the field's ID, plus 100 times that of the field around it, and the number.</param>
    public void Walk(Action<int, long> found) => WalkStruct(found, 0, 0);

    private void WalkStruct(Action<int, long> found, int outer, int depth)
    {
        for (int id = 0, head; (head = NextByte()) != Stop;)
        {
            id = head >> 4 == 0 ? (int)Signed() : id + (head >> 4);
            if ((head & 15) is not (True or False))
            {
                WalkValue(head & 15, found, depth < 2 ? (100 * outer) + id : -1, depth + 1);
            }
        }
    }

    private void WalkValue(int type, Action<int, long> found, int path, int depth)
    {
        switch (depth <= FileLimits.Nesting ? type : Stop)
        {
            case True or False or Byte or Double or Binary or Uuid:
                var length = type switch { Double => 8, Uuid => 16, Binary => Size(Unsigned()), _ => 1 };
                input.Seek(length, SeekOrigin.Current);
                break;
            case >= Short and <= Long:
                found(path, Signed());
                break;
            case List or Set:
                var head = NextByte();
                for (var count = head >> 4 == 15 ? Size(Unsigned()) : head >> 4; count > 0; count--)
                {
                    WalkValue(head & 15, found, -1, depth + 1);
                }

                break;
            case Map:
                var pairs = Size(Unsigned());
                for (var types = pairs > 0 ? NextByte() : 0; pairs > 0; pairs--)
                {
                    WalkValue(types >> 4, found, -1, depth + 1);
                    WalkValue(types & 15, found, -1, depth + 1);
                }

                break;
            case Struct:
                WalkStruct(found, path, depth);
                break;
            default:
                throw new InvalidDataException("A value has no known type, or is nested too deeply.");
        }
    }

    private long Size(ulong size) =>
        size <= (ulong)Math.Max(0, input.Length - input.Position) ? (long)size : throw new EndOfStreamException();

    private int NextByte() => input.ReadByte() is >= 0 and var next ? next : throw new EndOfStreamException();

    private long Signed() => Unsigned() is var zigzag ? (long)(zigzag >> 1) ^ -(long)(zigzag & 1) : 0;

    private ulong Unsigned()
    {
        var value = 0UL;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            next = shift < 64 ? NextByte() : throw new InvalidDataException("A number is too long.");
            value |= (ulong)(next & 0x7F) << shift;
        }

        return value;
    }
}
