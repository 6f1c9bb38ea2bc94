using System.Runtime.CompilerServices;

namespace ComoMab.App;

/// <summary>What every <see cref="IEventStore"/> checks, on the way in and on the way out.</summary>
internal static class StoreRules
{
    /// <summary>How long a store waits for a lock or a server before it reports itself unavailable.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>A read fetches pages, and holds no lock or connection in between. Many want only one block.</summary>
    public const int FirstPageBytes = 1 << 12;

    public const int LargestPageBytes = 2 << 20;

    public static int NextPageBytes(int bytes) => Math.Min(8 * bytes, LargestPageBytes);

    /// <summary>The blocks of an append, which fail on enumeration unless there are some and they line up.</summary>
    public static async IAsyncEnumerable<EventBlock> Checked(
        string run,
        long expectedCount,
        IAsyncEnumerable<EventBlock> blocks,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        RunId.Check(run);
        ArgumentOutOfRangeException.ThrowIfNegative(expectedCount);
        var position = expectedCount;
        await foreach (var block in blocks.WithCancellation(cancellation).ConfigureAwait(false))
        {
            cancellation.ThrowIfCancellationRequested();
            if (block.FirstPosition != position || block.Count < 1)
            {
                throw new ArgumentException($"Expected a block of events from position {position}.", nameof(blocks));
            }

            position = block.EndPosition;
            yield return block;
        }

        if (position == expectedCount)
        {
            throw new ArgumentException("An append needs at least one block.", nameof(blocks));
        }
    }

    /// <summary>A stored row as it stands. Only a row that no block could represent is refused.</summary>
    public static EventBlock Block(
        string run, long first, long end, ReadOnlySpan<byte> previous, ReadOnlySpan<byte> head, byte[] bodies)
    {
        if (first < 0 || end <= first || end - first > int.MaxValue)
        {
            throw Damaged(run, first, "The stored positions are damaged.");
        }

        if (previous.Length != EventHash.Size || head.Length != EventHash.Size)
        {
            throw Damaged(run, first, "A stored hash is damaged.");
        }

        return new EventBlock
        {
            FirstPosition = first,
            Count = (int)(end - first),
            Bodies = bodies,
            Previous = new EventHash(previous),
            Head = new EventHash(head),
        };
    }

    public static RefusalException Unavailable(string store, string problem, string remedy, Exception cause) =>
        new(Unavailable(store, problem, remedy).Refusal, cause);

    public static RefusalException Unavailable(string store, string problem, string remedy) =>
        Refuse.As(RefusalKind.StoreUnavailable, store, problem, remedy);

    public static RefusalException Damaged(string run, long position, string problem) => Refuse.As(
        RefusalKind.BadHistory,
        $"run {Refuse.Quote(run)}, position {Refuse.Count(position)}",
        problem,
        "Restore the run from a backup or an export.");
}
