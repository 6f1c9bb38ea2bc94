using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace ComoMab.App;

/// <summary>Follows a stored chain block by block, and finds where it breaks.</summary>
/// <param name="position">How many events are known to be sound.</param>
/// <param name="head">The hash of the last of them.</param>
internal sealed class ChainCheck(long position, EventHash head)
{
    private const int BlocksAhead = 8;

    /// <summary>Hashes that are still looked for. Each is removed when the chain reaches it.</summary>
    public HashSet<EventHash>? Receipts { get; init; }

    /// <summary>Reads and hashes on another core while the caller works on the blocks before.</summary>
    public static async IAsyncEnumerable<T> Ahead<T>(
        IAsyncEnumerable<T> source, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var channel = Channel.CreateBounded<T>(
            new BoundedChannelOptions(BlocksAhead) { SingleReader = true, SingleWriter = true });
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var producer = Task.Run(Produce, CancellationToken.None);
        try
        {
            await foreach (var item in channel.Reader.ReadAllAsync(cancellation).ConfigureAwait(false))
            {
                yield return item;
            }

            await producer.ConfigureAwait(false);
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await producer.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task Produce()
        {
            try
            {
                await foreach (var item in source.WithCancellation(stop.Token).ConfigureAwait(false))
                {
                    await channel.Writer.WriteAsync(item, stop.Token).ConfigureAwait(false);
                }
            }
            finally
            {
                channel.Writer.Complete();
            }
        }
    }

    /// <summary>The blocks, each once it has passed.</summary>
    /// <exception cref="BadEventException">One does not.</exception>
    public async IAsyncEnumerable<EventBlock> Sound(
        IAsyncEnumerable<EventBlock> blocks, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await foreach (var block in blocks.WithCancellation(cancellation).ConfigureAwait(false))
        {
            yield return FaultOf(block) is { } fault ? throw fault : block;
        }
    }

    /// <summary>Takes the next block, which may begin among the known events. Null if it is sound.</summary>
    public BadEventException? FaultOf(EventBlock block)
    {
        var first = Math.Max(position, block.FirstPosition);
        if (block.FirstPosition > position)
        {
            return new BadEventException(
                position, $"The store has no event here: its next is at {block.FirstPosition}.");
        }

        using var chain = new HashChain(block.Previous);
        var at = block.FirstPosition;
        var isLinked = false;
        for (var rest = block.Bodies; !rest.IsEmpty; at++)
        {
            isLinked |= at == position && chain.Head == head;
            var hash = chain.Extend(EventBlock.TakeBody(ref rest).Span);
            Receipts?.Remove(hash);
        }

        position = at;
        head = chain.Head;
        return !isLinked ? new BadEventException(first, "It does not follow from the hash of the event before it.")
            : at == block.EndPosition && chain.Head == block.Head ? null
            : new BadEventException(
                first,
                block.Count == 1 ? "It does not have its stored hash."
                : $"The events from here to position {block.EndPosition - 1}, which are stored under one hash, do not have it.");
    }
}
