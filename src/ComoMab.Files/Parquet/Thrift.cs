namespace ComoMab.Files;

/// <summary>
/// Walks a struct in Thrift's compact protocol, in which Parquet writes its footer and its page headers. It allocates nothing for the
/// sizes that it meets, so it can vet them before the library trusts them.
/// </summary>
internal sealed class Thrift(Stream input)
{
    private const int Stop = 0, True = 1, False = 2, Byte = 3, Short = 4, Long = 6, Double = 7, Binary = 8, List = 9, Set = 10, Map = 11;
    private const int Struct = 12, Uuid = 13;

    /// <summary>
    /// The fields of the structs in parquet.thrift, by their IDs from 1: i for a whole number, s for bytes, b for a flag, y for one byte,
    /// a capital for another struct, and * before the items of a list. The library reads a field as this type whatever the file says
    /// that it is, so where the two differ it would meet sizes that this walk never saw.
    /// </summary>
    private static readonly Dictionary<char, string[]> s_structs = new Dictionary<char, string>
    {
        ['F'] = "i *E i *R *K s *U", // FileMetaData
        ['E'] = "i i i s i i i i i L", // SchemaElement
        ['L'] = "N N N N D N T T - I N N N N N", // LogicalType
        ['D'] = "i i", // DecimalType
        ['T'] = "b U", // TimeType, TimestampType
        ['I'] = "y b", // IntType
        ['U'] = "N N N", // TimeUnit, ColumnOrder
        ['N'] = "", // A struct without fields
        ['K'] = "s s", // KeyValue
        ['R'] = "*C i i *O i i i", // RowGroup
        ['O'] = "i b b", // SortingColumn
        ['C'] = "s i M i i i i", // ColumnChunk
        ['M'] = "i *i *s i i i i *K i i i S *G i i Z", // ColumnMetaData
        ['S'] = "s s i i s s b b", // Statistics
        ['G'] = "i i i", // PageEncodingStats
        ['Z'] = "i *i *i", // SizeStatistics
        ['P'] = "i i i i V N Y W", // PageHeader
        ['V'] = "i i i i S", // DataPageHeader
        ['Y'] = "i i b", // DictionaryPageHeader
        ['W'] = "i i i i i i b S", // DataPageHeaderV2
    }.ToDictionary(each => each.Key, each => each.Value.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    public void WalkFooter() => WalkStruct('F', (_, _) => { }, 0, 0);

    /// <param name="found">Takes each whole number, after its field's ID plus 100 times that of the field around it.</param>
    public void WalkPageHeader(Action<int, long> found) => WalkStruct('P', found, 0, 0);

    private static bool Fits(int type, string expected) => expected[0] switch
    {
        '-' => true,
        'i' => type is >= Short and <= Long,
        's' => type == Binary,
        'b' => type is True or False,
        'y' => type == Byte,
        '*' => type == List,
        _ => type == Struct,
    };

    private void WalkStruct(char kind, Action<int, long> found, int outer, int depth)
    {
        for (int id = 0, head; (head = NextByte()) != Stop;)
        {
            id = head >> 4 == 0 ? (short)Signed() : id + (head >> 4);
            var expected = s_structs.GetValueOrDefault(kind)?.ElementAtOrDefault(id - 1) ?? "-";
            if ((head & 15) is not (True or False) || !Fits(True, expected))
            {
                WalkValue(head & 15, expected, found, depth < 2 ? (100 * outer) + id : -1, depth + 1);
            }
        }
    }

    private void WalkValue(int type, string expected, Action<int, long> found, int path, int depth)
    {
        switch (depth <= FileLimits.Nesting && Fits(type, expected) ? type : Stop)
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
                    WalkValue(head & 15, expected[^1..], found, -1, depth + 1);
                }

                break;
            case Map:
                var pairs = Size(Unsigned());
                for (var types = pairs > 0 ? NextByte() : 0; pairs > 0; pairs--)
                {
                    WalkValue(types >> 4, "-", found, -1, depth + 1);
                    WalkValue(types & 15, "-", found, -1, depth + 1);
                }

                break;
            case Struct:
                WalkStruct(expected[0], found, path, depth);
                break;
            default:
                throw new InvalidDataException("A value has the wrong type, or is nested too deeply.");
        }
    }

    private long Size(ulong size) =>
        size <= (ulong)Math.Max(0, input.Length - input.Position) ? (long)size : throw new EndOfStreamException();

    private int NextByte() => input.ReadByte() is >= 0 and var next ? next : throw new EndOfStreamException();

    private long Signed()
    {
        var zigzag = Unsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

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
