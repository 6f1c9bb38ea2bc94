using System.Buffers;
using System.Text;

namespace ComoMab.App;

/// <summary>Reads an exported history, checks each line's hash, and gives the events in blocks.</summary>
internal static class ExportedLines
{
    public const int LongestLine = 500_000_000;

    private const int HashDigits = 2 * EventHash.Size;

    private static readonly SearchValues<byte> s_hashDigits = SearchValues.Create("0123456789abcdef"u8);

    /// <param name="input">The file, from its start. It stays open.</param>
    /// <param name="receipts">Hashes that are still looked for. Each is removed when the chain reaches it.</param>
    /// <exception cref="BadEventException">
    /// A line is bad. The blocks of the lines before it have come first.
    /// </exception>
    public static IEnumerable<EventBlock> Read(Stream input, HashSet<EventHash>? receipts = null)
    {
        using var blocks = new BlockWriter(0, default);
        BadEventException? fault = null;
        foreach (var line in Lines(AsUtf8(input)))
        {
            fault = Add(line.Span, blocks);
            if (fault is not null)
            {
                break;
            }

            receipts?.Remove(blocks.Head);
            if (blocks.HasFullBlock)
            {
                yield return blocks.TakeFull().Single();
            }
        }

        foreach (var block in blocks.Take())
        {
            yield return block;
        }

        if (fault is not null)
        {
            throw fault;
        }
    }

    private static BadEventException? Add(ReadOnlySpan<byte> line, BlockWriter blocks)
    {
        var bodyLength = line.Length - EventFormat.BeforeHash.Length - HashDigits - EventFormat.AfterHash.Length;
        var digits = bodyLength > 0 ? line.Slice(bodyLength + EventFormat.BeforeHash.Length, HashDigits) : default;
        if (bodyLength <= 0 || !line[bodyLength..].StartsWith(EventFormat.BeforeHash)
            || !line.EndsWith(EventFormat.AfterHash)
            || digits.ContainsAnyExcept(s_hashDigits))
        {
            return new BadEventException(
                blocks.Position,
                line.Length >= LongestLine ? $"Its line is longer than the limit of {Refuse.Count(LongestLine)} bytes."
                : "Its line does not end in a hash, so it is cut off or is not an exported event.");
        }

        Span<byte> hash = stackalloc byte[EventHash.Size];
        Convert.FromHexString(digits, hash, out _, out _);
        return blocks.TryAdd(line[..bodyLength], new EventHash(hash)) ? null : new BadEventException(
            blocks.Position,
            "Its hash is not that of the hash before it and its line, which starts "
            + $"{Refuse.Printable(Encoding.UTF8.GetString(line[..Math.Min(bodyLength, 64)]))}…");
    }

    /// <summary>The lines that are not blank, without the white space around them, each valid until the next.</summary>
    private static IEnumerable<ReadOnlyMemory<byte>> Lines(Stream input)
    {
        var buffer = new byte[1 << 17];
        var start = 0;
        var end = 0;
        var searched = 0;
        for (var isOver = false; !isOver || start < end;)
        {
            var found = buffer.AsSpan(searched..end).IndexOfAny((byte)'\n', (byte)'\r');
            if (found >= 0 || isOver || end - start >= LongestLine)
            {
                var stop = found >= 0 ? searched + found : end;
                var line = buffer.AsMemory(start..stop).Trim(" \t"u8);
                start = searched = Math.Min(end, stop + 1);
                if (!line.IsEmpty)
                {
                    yield return line;
                }

                continue;
            }

            var next = end - start < buffer.Length ? buffer : new byte[Math.Min(LongestLine, 2 * buffer.Length)];
            Array.Copy(buffer, start, next, 0, end - start);
            buffer = next;
            end -= start;
            searched = end;
            start = 0;
            var read = input.ReadAtLeast(buffer.AsSpan(end), buffer.Length - end, throwOnEndOfStream: false);
            end += read;
            isOver = read == 0;
        }
    }

    /// <summary>A shell's redirection may have saved the export with a byte-order mark, or in UTF-16.</summary>
    private static Stream AsUtf8(Stream input)
    {
        Span<byte> start = stackalloc byte[4];
        (Encoding? Encoding, int MarkLength) form =
            start[..input.ReadAtLeast(start, 4, throwOnEndOfStream: false)] switch
            {
                [0xEF, 0xBB, 0xBF, ..] => (null, 3),
                [0xFF, 0xFE, 0, 0] => (Encoding.UTF32, 4),
                [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
                [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
                [not 0, 0, not 0, 0] => (Encoding.Unicode, 0),
                [0, not 0, 0, not 0] => (Encoding.BigEndianUnicode, 0),
                _ => (null, 0),
            };
        input.Position = form.MarkLength;
        return form.Encoding is null ? input : Encoding.CreateTranscodingStream(
            input, form.Encoding, Encoding.UTF8, leaveOpen: true);
    }
}
