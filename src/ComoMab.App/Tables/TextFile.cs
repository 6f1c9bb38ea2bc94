using System.Security.Cryptography;
using System.Text;

namespace ComoMab.App;

/// <summary>
/// A user's text file, read once from start to end, so that a pipe serves as well. It may be UTF-8, UTF-16, UTF-32 or
/// Windows-1252. Every failure is a refusal that names the file.
/// </summary>
internal sealed class TextFile : IDisposable
{
    private const int ChunkBytes = 1 << 16;

    private readonly FileStream _stream;
    private readonly IncrementalHash? _hash;
    private readonly long _mostBytes;
    private readonly byte[] _bytes = new byte[ChunkBytes];
    private readonly char[] _chars = new char[ChunkBytes + 8];
    private Decoder? _decoder;
    private long _bytesRead;

    /// <param name="path">The file.</param>
    /// <param name="mostBytes">The limit on its size.</param>
    /// <param name="hashed">Whether <see cref="Sha256"/> will be asked for.</param>
    public TextFile(string path, long mostBytes, bool hashed = false)
    {
        Place = Refuse.Printable(path.Length is 0 or > 1000 ? Refuse.Quote(path) : path);
        _mostBytes = mostBytes;
        try
        {
            _stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Directory.Exists(path) ? Refuse.Invalid(Place, "This is a folder.", "Name a file.")
                : !File.Exists(path) ? Refuse.Invalid(Place, "There is no such file.", "Check the path.")
                : Unreadable(e);
        }

        _hash = hashed ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
    }

    /// <summary>The path, fit for a message.</summary>
    public string Place { get; }

    /// <summary>The hash of the bytes, once all are read, in lower-case hex.</summary>
    public string Sha256 => Convert.ToHexStringLower(_hash!.GetCurrentHash());

    /// <summary>The next piece of the text, valid until the next call; empty at the end.</summary>
    public ReadOnlyMemory<char> ReadChunk()
    {
        var bytes = ReadBytes();
        var first = _decoder is null;
        _decoder ??= DecoderFor(bytes);
        var text = _chars.AsMemory(0, _decoder.GetChars(bytes, _chars, flush: bytes.Length < ChunkBytes));
        if (text.Span.Contains('\0'))
        {
            throw Refuse.Invalid(Place, "The file holds NUL characters, so it is not text.", "Save it as UTF-8 text.");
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

    public void Dispose()
    {
        _stream.Dispose();
        _hash?.Dispose();
    }

    private ReadOnlySpan<byte> ReadBytes()
    {
        try
        {
            var count = _stream.ReadAtLeast(_bytes, ChunkBytes, throwOnEndOfStream: false);
            if (_bytesRead + count > _mostBytes || (_bytesRead == 0 && _stream.CanSeek && _stream.Length > _mostBytes))
            {
                throw Refuse.TooLarge(
                    Place, $"The file is larger than the limit of {Refuse.Count(_mostBytes)} bytes.",
                    "Use a part of it.");
            }

            _bytesRead += count;
            _hash?.AppendData(_bytes, 0, count);
            return _bytes.AsSpan(0, count);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(e);
        }
    }

    private RefusalException Unreadable(Exception cause) => Refuse.Invalid(
        Place, $"The file cannot be read: {Refuse.Printable(cause.Message)}", "Check its permissions and its disk.");

    private Decoder DecoderFor(ReadOnlySpan<byte> start)
    {
        switch (start)
        {
            case [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..]:
                throw Refuse.Invalid(Place, "This is a workbook or an archive.", "Save it as CSV, or unpack it.");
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
