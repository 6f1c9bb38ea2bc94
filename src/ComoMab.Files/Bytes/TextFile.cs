using System.IO.Compression;
using System.Text;

namespace ComoMab.Files;

/// <summary>The text of a user's file. It may be UTF-8, UTF-16, UTF-32 or Windows-1252, and packed by gzip.</summary>
internal static class TextFile
{
    private const int HeadLength = 1 << 16;

    public static StreamReader Open(UserFile file)
    {
        using var ahead = Unpacked(file);
        var start = new byte[4];
        ahead.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);

        // A byte-order mark overrules this.
        var encoding = start switch
        {
            [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, new Windows1252Fallback()),
        };
        return new StreamReader(Unpacked(file), encoding, detectEncodingFromByteOrderMarks: true, HeadLength);
    }

    /// <summary>The start of the text, which shows its format and its header.</summary>
    public static string Head(UserFile file)
    {
        using var reader = Open(file);
        var head = new char[HeadLength];
        return Checked(file, head.AsSpan(0, reader.ReadBlock(head))).ToString();
    }

    public static ReadOnlySpan<char> Checked(UserFile file, ReadOnlySpan<char> text) => !text.Contains('\0') ? text : throw file.Invalid(
        "The file holds NUL characters, so it is not text.", "Unpack it if it is an archive, or save it as UTF-8 text.");

    private static Stream Unpacked(UserFile file) =>
        Gzip.Packs(file) ? new GZipStream(file.Open(), CompressionMode.Decompress) : file.Open();
}
