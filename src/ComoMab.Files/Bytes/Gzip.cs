using System.IO.Compression;

namespace ComoMab.Files;

/// <summary>Checks a gzip file before any of it is used.</summary>
internal static class Gzip
{
    private static ReadOnlySpan<byte> Marker => "\0the end of a whole gzip file\0"u8;

    public static bool Packs(UserFile file) => file.Start is [0x1F, 0x8B, ..];

    /// <summary>
    /// Refuses a file that is damaged, or that unpacks past its limit, at the speed of unpacking. <see cref="GZipStream"/> takes a
    /// file that is cut off for a shorter one, so a last member is added: it comes out only if all before it are whole.
    /// </summary>
    public static void Check(UserFile file)
    {
        using var unpacked = new GZipStream(file.Open(tail: PackedMarker()), CompressionMode.Decompress);
        var buffer = new byte[Marker.Length + (1 << 18)];
        var total = 0L;
        try
        {
            for (int count; (count = unpacked.Read(buffer.AsSpan(Marker.Length))) > 0;)
            {
                total += total + count - Marker.Length <= file.MostBytes ? count : throw file.UnpacksPast(file.MostBytes);
                buffer.AsSpan(count, Marker.Length).CopyTo(buffer);
            }
        }
        catch (InvalidDataException)
        {
            throw file.Damaged("gzip file");
        }

        if (!buffer.AsSpan().StartsWith(Marker))
        {
            throw file.Damaged("gzip file");
        }
    }

    private static byte[] PackedMarker()
    {
        using var packed = new MemoryStream();
        using (var packing = new GZipStream(packed, CompressionLevel.Fastest))
        {
            packing.Write(Marker);
        }

        return packed.ToArray();
    }
}
