using System.Buffers;

namespace ComoMab.App;

/// <summary>How a history is written out.</summary>
public enum ExportFormat
{
    /// <summary>One event a line with its hash: what verification and import read.</summary>
    Jsonl,

    /// <summary>One row for each observation of an arm: a valid trace or history file.</summary>
    Csv,

    /// <summary>The same table as <see cref="Csv"/>. It needs the package ComoMab.Files.</summary>
    Parquet,
}

/// <summary>
/// Writes at most <paramref name="Limit"/> events from a position, as JSON lines. The answer is how many.
/// </summary>
internal sealed record ExportEvents(string Run, Stream Output, long From = 0, long Limit = long.MaxValue)
    : IOperation<long>, IRunRequest;

/// <summary>Streams a stored run out. It stops at a broken chain, since fresh hashes would hide the damage.</summary>
internal sealed class ExportHandler(IEventStore store) : IHandler<ExportEvents, long>
{
    public async Task<long> Handle(ExportEvents request, CancellationToken cancellationToken)
    {
        await store.RequireRunAsync(request.Run, cancellationToken).ConfigureAwait(false);
        var lines = new ArrayBufferWriter<byte>();
        var written = 0L;
        EventBlock? last = null;
        await foreach (var block in store.ReadAsync(request.Run, request.From, cancellationToken).ConfigureAwait(false))
        {
            var skipped = Math.Max(0, request.From - block.FirstPosition);
            var count = Math.Min(block.Count - skipped, request.Limit - written);
            var isLinked = last is null
                ? block.FirstPosition <= request.From && (block.FirstPosition > 0 || block.Previous == default)
                : block.FirstPosition == last.EndPosition && block.Previous == last.Head;
            if (!isLinked || !WriteLines(block, skipped, count, lines))
            {
                var bad = new BadEventException(
                    block.FirstPosition, "The stored events do not have their stored hashes.");
                throw new RefusalException(bad.AsRefusal(StoreReading.PlaceOf(request.Run)));
            }

            await request.Output.WriteAsync(lines.WrittenMemory, cancellationToken).ConfigureAwait(false);
            last = block;
            written += count;
            if (written == request.Limit)
            {
                break;
            }
        }

        await request.Output.FlushAsync(cancellationToken).ConfigureAwait(false);
        return written;
    }

    /// <returns>Whether the block has its stored hash.</returns>
    private static bool WriteLines(EventBlock block, long skipped, long count, ArrayBufferWriter<byte> lines)
    {
        lines.ResetWrittenCount();
        using var chain = new HashChain(block.Previous);
        Span<byte> hash = stackalloc byte[EventHash.Size];
        var index = 0;
        for (var rest = block.Bodies; !rest.IsEmpty; index++)
        {
            var body = EventBlock.TakeBody(ref rest).Span;
            chain.Extend(body).CopyTo(hash);
            if (index >= skipped && index - skipped < count)
            {
                lines.Write(body);
                lines.Write(EventFormat.BeforeHash);
                Convert.TryToHexStringLower(hash, lines.GetSpan(2 * EventHash.Size), out var digits);
                lines.Advance(digits);
                lines.Write(EventFormat.AfterHash);
                lines.Write("\n"u8);
            }
        }

        return index == block.Count && chain.Head == block.Head;
    }
}
