using System.Buffers;
using System.Text;
using MediatR;

namespace ComoMab.App;

/// <summary>How a history is written out.</summary>
public enum ExportFormat
{
    /// <summary>One event a line with its hash: what verification and import read.</summary>
    Jsonl,

    /// <summary>One row for each observation of an arm: a valid trace or history file.</summary>
    Csv,
}

/// <summary>
/// Writes at most <paramref name="Limit"/> events from a position, as JSON lines. The answer is how many.
/// </summary>
internal sealed record ExportEvents(string Run, Stream Output, long From = 0, long Limit = long.MaxValue)
    : IRequest<long>;

/// <summary>Writes the observations as CSV. The answer is the number of rows.</summary>
internal sealed record ExportObservations(string Run, Stream Output) : IRequest<long>;

/// <summary>Streams a stored run out. It stops at a broken chain, since fresh hashes would hide the damage.</summary>
internal sealed class ExportHandler(IEventStore store, RunLoader loader)
    : IRequestHandler<ExportEvents, long>, IRequestHandler<ExportObservations, long>
{
    public async Task<long> Handle(ExportEvents request, CancellationToken cancellationToken)
    {
        await store.RequireRunAsync(request.Run, cancellationToken).ConfigureAwait(false);
        var (lines, written) = (new ArrayBufferWriter<byte>(), 0L);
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
            (last, written) = (block, written + count);
            if (written == request.Limit)
            {
                break;
            }
        }

        await request.Output.FlushAsync(cancellationToken).ConfigureAwait(false);
        return written;
    }

    public async Task<long> Handle(ExportObservations request, CancellationToken cancellationToken)
    {
        var text = new StreamWriter(request.Output, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        var (table, rows, hasHeader) = (new TableWriter(text), 0L, false);
        var folding = new Folding { SnapshotRounds = -1, Tallies = false, While = Write };
        WriteHeader(
            (await loader.LoadAsync(request.Run, folding, cancellationToken).ConfigureAwait(false)).Run.Problem);
        await text.DisposeAsync().ConfigureAwait(false);
        return rows;

        bool Write(RunProjection folded, RunEvent next)
        {
            if (next is ArmsObserved observed)
            {
                WriteHeader(folded.Run.Problem);
                WriteRows(table, observed, folded.Run.Problem);
                rows += observed.Arms.Count;
            }

            return true;
        }

        void WriteHeader(Problem problem)
        {
            if (!hasHeader)
            {
                string[] columns = ["round", "arm", .. problem.Objectives.Select(objective => objective.Name)];
                Array.ForEach(columns, table.Text);
                table.EndRow();
                hasHeader = true;
            }
        }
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

    private static void WriteRows(TableWriter table, ArmsObserved observed, Problem problem)
    {
        var objectiveCount = problem.Objectives.Count;
        for (var slot = 0; slot < observed.ArmList.Count; slot++)
        {
            table.Number(observed.Round);
            table.Text(problem.Arms[observed.ArmList[slot]].Name);
            foreach (var reward in observed.RewardList.Span.Slice(slot * objectiveCount, objectiveCount))
            {
                table.Number(reward);
            }

            table.EndRow();
        }
    }
}
