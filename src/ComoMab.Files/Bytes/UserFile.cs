using System.Security.Cryptography;

namespace ComoMab.Files;

/// <summary>
/// The bytes that a user's file had when it was opened, which can be read more than once. What another program appends later is
/// not seen, and a pipe is read into memory. Every failure is a refusal that names the file.
/// </summary>
internal sealed class UserFile : IDisposable
{
    private const int ChunkBytes = 1 << 16;

    private readonly Stream _stream;
    private readonly byte[] _start = new byte[8];

    /// <param name="path">The file.</param>
    /// <param name="mostBytes">The limit on its size, packed or unpacked.</param>
    public UserFile(string path, long mostBytes)
    {
        Place = Refuse.Printable(path.Length is 0 or > 1000 ? Refuse.Quote(path) : path);
        MostBytes = mostBytes;
        try
        {
            var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            _stream = file.CanSeek && file.Length > 0 ? file : Drain(file);
            Length = _stream.Length;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Directory.Exists(path) ? Invalid("This is a folder.", "Name a file.")
                : !File.Exists(path) ? Invalid("There is no such file.", "Check the path.")
                : Unreadable(e);
        }

        try
        {
            Array.Resize(ref _start, Length <= mostBytes ? Read(0, _start) : throw Oversized(mostBytes));
            if (Gzip.Packs(this))
            {
                Gzip.Check(this);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The path, fit for a message.</summary>
    public string Place { get; }

    public long Length { get; }

    public long MostBytes { get; }

    /// <summary>The first few bytes, which tell the format.</summary>
    public ReadOnlySpan<byte> Start => _start;

    /// <summary>The hash of the bytes, in lower-case hex.</summary>
    public string Sha256 => field ??= Convert.ToHexStringLower(SHA256.HashData(new BufferedStream(Open(), ChunkBytes)));

    /// <summary>A stream with a position of its own.</summary>
    /// <param name="tail">Bytes to give after those of the file.</param>
    public Stream Open(byte[]? tail = null) => new View(this, tail ?? []);

    public bool EndsWith(ReadOnlySpan<byte> bytes)
    {
        Span<byte> end = stackalloc byte[bytes.Length];
        return Length >= end.Length && end[..Read(Length - end.Length, end)].SequenceEqual(bytes);
    }

    public RefusalException Invalid(string problem, string remedy) =>
        Refuse.Invalid(Place, problem, remedy).At(new Location { Source = Place });

    public RefusalException TooLarge(string problem, string remedy) =>
        Refuse.TooLarge(Place, problem, remedy).At(new Location { Source = Place });

    /// <summary>The refusal of a compressed file, or a part of one, that is too large once it is unpacked.</summary>
    public RefusalException UnpacksPast(long limit, string what = "The file", string remedy = "Use a part of it.") =>
        TooLarge($"{what} unpacks to more than the limit of {Refuse.Count(limit)} bytes.", remedy);

    public RefusalException Damaged(string kind) =>
        Invalid($"The {kind} is damaged or cut off.", "Save, export or download it again.");

    /// <summary>Runs a library's decoder, which may throw anything at bytes that it does not expect.</summary>
    public T Decode<T>(string kind, Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (OutOfMemoryException)
        {
            throw TooLarge($"The {kind} unpacks to more than the memory that is left.", "Use a part of it.");
        }
        catch (Exception e) when (e is not (RefusalException or FileNotFoundException or FileLoadException))
        {
            throw new RefusalException(Damaged(kind).Refusal, e);
        }
    }

    public void Dispose() => _stream.Dispose();

    private int Read(long position, Span<byte> buffer)
    {
        try
        {
            buffer = buffer[..(int)Math.Min(buffer.Length, Length - position)];
            _stream.Position = position;
            _stream.ReadExactly(buffer);
            return buffer.Length;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(e);
        }
    }

    private MemoryStream Drain(FileStream pipe)
    {
        using (pipe)
        {
            var copy = new MemoryStream();
            var chunk = new byte[ChunkBytes];
            for (int count; (count = pipe.Read(chunk)) > 0;)
            {
                copy.Write(chunk, 0, copy.Length + count <= FileLimits.SmallBytes ? count : throw Oversized(FileLimits.SmallBytes));
            }

            return copy;
        }
    }

    private RefusalException Oversized(long limit) =>
        TooLarge($"The file is larger than the limit of {Refuse.Count(limit)} bytes.", "Use a part of it.");

    private RefusalException Unreadable(Exception cause) =>
        Invalid($"The file cannot be read: {Refuse.Printable(cause.Message)}", "Check its permissions and its disk.");

    private sealed class View(UserFile file, byte[] tail) : ReadingStream
    {
        public override bool CanSeek => true;

        public override long Length => file.Length + tail.Length;

        public override long Position { get; set => field = value >= 0 ? value : throw new IOException("The position is negative."); }

        public override int Read(Span<byte> buffer)
        {
            var count = Position < file.Length ? file.Read(Position, buffer) : 0;
            if (Position + count >= file.Length && Position < Length)
            {
                var rest = tail.AsSpan((int)(Position + count - file.Length));
                rest = rest[..Math.Min(rest.Length, buffer.Length - count)];
                rest.CopyTo(buffer[count..]);
                count += rest.Length;
            }

            Position += count;
            return count;
        }
    }
}
