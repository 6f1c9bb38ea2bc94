using System.IO.Compression;
using System.Text;

namespace ComoMab.Files;

/// <summary>The text of a user's file, from start to end. It may be UTF-8, UTF-16, UTF-32 or Windows-1252, and packed by gzip.</summary>
/// <param name="file">The file, which stays open.</param>
internal sealed class TextFile(UserFile file) : IDisposable
{
    private const int ChunkBytes = 1 << 16;

    private readonly Stream _stream = Gzip.Packs(file) ? new GZipStream(file.Open(), CompressionMode.Decompress) : file.Open();
    private readonly byte[] _bytes = new byte[ChunkBytes];
    private readonly char[] _chars = new char[ChunkBytes + 8];
    private Decoder? _decoder;

    /// <summary>The next piece of the text, valid until the next call; empty at the end.</summary>
    public ReadOnlyMemory<char> ReadChunk()
    {
        var bytes = _bytes.AsSpan(0, _stream.ReadAtLeast(_bytes, ChunkBytes, throwOnEndOfStream: false));
        var first = _decoder is null;
        _decoder ??= DecoderFor(bytes);
        var text = _chars.AsMemory(0, _decoder.GetChars(bytes, _chars, flush: bytes.Length < ChunkBytes));
        if (text.Span.Contains('\0'))
        {
            throw file.Invalid("The file holds NUL characters, so it is not text.", "Save it as UTF-8 text.");
        }

        return first ? text.TrimStart('\uFEFF') : text;
    }

    public string ReadToEnd()
    {
        var text = new StringBuilder();
        while (ReadChunk() is { IsEmpty: false } chunk)
        {
            text.Append(chunk);
        }

        return text.ToString();
    }

    public void Dispose() => _stream.Dispose();

    private Decoder DecoderFor(ReadOnlySpan<byte> start)
    {
        switch (start)
        {
            case [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..] or [0x50, 0x41, 0x52, 0x31, 0x15, ..]
                or [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] or [0xFD, 0x37, 0x7A, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..]
                or [0x37, 0x7A, 0xBC, ..]:
                throw file.Invalid("This is not text, but an archive, a workbook or the like.", "Unpack it, or save it as text.");
            case [0xFF, 0xFE, 0, 0, ..]:
                return Encoding.UTF32.GetDecoder();
            case [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..]:
                return Encoding.Unicode.GetDecoder();
            case [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..]:
                return Encoding.BigEndianUnicode.GetDecoder();
            default:
                var decoder = Encoding.UTF8.GetDecoder();
                decoder.Fallback = new Windows1252Fallback();
                return decoder;
        }
    }
}
