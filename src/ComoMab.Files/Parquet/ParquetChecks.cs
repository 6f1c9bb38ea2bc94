using System.Buffers.Binary;
using System.IO.Hashing;
using Parquet.Meta;

namespace ComoMab.Files;

/// <summary>Vets the sizes in a Parquet file, which the library takes on trust, and its checksums, which it passes over.</summary>
internal static class ParquetChecks
{
    /// <summary>The fields of a page header, as <see cref="Thrift.WalkPageHeader"/> numbers them.</summary>
    private const int Unpacked = 2, Packed = 3, Checksum = 4, Values = 501, EncodingV1 = 502, Entries = 701;
    private const int ValuesV2 = 801, EncodingV2 = 804;

    public static void CheckFooter(UserFile file)
    {
        using var bytes = new BufferedStream(file.Open());
        Span<byte> end = stackalloc byte[8];
        bytes.Seek(-end.Length, SeekOrigin.End);
        bytes.ReadExactly(end);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(end);
        if (!end.EndsWith("PAR1"u8) || length > file.Length)
        {
            throw new InvalidDataException("There is no footer.");
        }

        if (length > FileLimits.PartBytes)
        {
            throw file.UnpacksPast(FileLimits.PartBytes, "The footer", "Write the file with fewer row groups or columns.");
        }

        bytes.Seek(-end.Length - length, SeekOrigin.End);
        new Thrift(bytes).WalkFooter();
    }

    /// <summary>Walks the pages of one column in one row group.</summary>
    /// <returns>The bytes that they unpack to, and the encodings of their values.</returns>
    public static (long Bytes, HashSet<Encoding> Encodings) CheckPages(UserFile file, ColumnMetaData chunk, long rows)
    {
        using var bytes = new BufferedStream(file.Open());
        bytes.Position = new[] { chunk.DictionaryPageOffset ?? 0, chunk.DataPageOffset }.Where(offset => offset != 0).Min();
        var unpacked = 0L;
        var values = 0L;
        var encodings = new HashSet<Encoding>();
        var header = new Dictionary<int, long>();
        while (values < rows)
        {
            header.Clear();
            new Thrift(bytes).WalkPageHeader((field, number) => header[field] = number);
            var count = header.GetValueOrDefault(Values, header.GetValueOrDefault(ValuesV2));
            var size = header[Unpacked];
            var end = bytes.Position + header[Packed];
            if (count < 0 || size < 0 || end < bytes.Position || end > file.Length || header.GetValueOrDefault(Entries) > 8 * size
                || (header.TryGetValue(Checksum, out var expected) && ChecksumOf(bytes, header[Packed]) != (uint)expected))
            {
                throw new InvalidDataException("A page is not as its header says.");
            }

            if (header.TryGetValue(EncodingV1, out var encoding) || header.TryGetValue(EncodingV2, out encoding))
            {
                encodings.Add((Encoding)encoding);
            }

            unpacked = checked(unpacked + size);
            values = checked(values + count);
            bytes.Position = end;
        }

        return values == rows && chunk.NumValues == rows ? (unpacked, encodings) : throw new InvalidDataException("The counts differ.");
    }

    private static uint ChecksumOf(Stream bytes, long length)
    {
        var checksum = new Crc32();
        var buffer = new byte[Math.Min(length, 1 << 16)];
        for (; length > 0; length -= buffer.Length)
        {
            var chunk = buffer.AsSpan(0, (int)Math.Min(length, buffer.Length));
            bytes.ReadExactly(chunk);
            checksum.Append(chunk);
        }

        return checksum.GetCurrentHashAsUInt32();
    }
}
