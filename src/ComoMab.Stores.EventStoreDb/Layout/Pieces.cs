namespace ComoMab.Stores.EventStoreDb;

/// <summary>Bytes that may not fit one append. They lie in a stream of their own, to which a record refers.</summary>
internal sealed record Pieces(Guid Id, int Length)
{
    public static async Task<Pieces> WriteAsync(
        StreamClient client, ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        var pieces = new Pieces(Guid.NewGuid(), bytes.Length);
        var revision = StreamClient.NoStream;
        do
        {
            var length = Math.Min(bytes.Length, StreamClient.AppendBytes);
            var piece = new Draft("Piece", bytes[..length], [], IsJson: false);
            revision = await client.AppendAsync(pieces.Stream(), revision, [piece], cancellation).ConfigureAwait(false)
                ?? throw StoreRules.Unavailable(pieces.Stream(), "Something else wrote to this stream.", "Try again.");
            bytes = bytes[length..];
        }
        while (!bytes.IsEmpty);
        return pieces;
    }

    /// <returns>Null if they have been deleted or cut short.</returns>
    public async Task<byte[]?> ReadAsync(StreamClient client, CancellationToken cancellation)
    {
        using var bytes = new MemoryStream();
        await foreach (var piece in client.AllAsync(Stream(), cancellation).ConfigureAwait(false))
        {
            bytes.Write(piece.Payload.Span);
            if (bytes.Length >= Length)
            {
                break;
            }
        }

        return bytes.Length == Length ? bytes.ToArray() : null;
    }

    /// <summary>A scavenge keeps the last record of a deleted stream for good, so that is made an empty one.</summary>
    public async Task DeleteAsync(StreamClient client, CancellationToken cancellation)
    {
        var empty = new Draft("Piece", ReadOnlyMemory<byte>.Empty, [], IsJson: false);
        await client.AppendAsync(Stream(), StreamClient.AnyRevision, [empty], cancellation).ConfigureAwait(false);
        await client.DeleteAsync(Stream(), StreamClient.AnyRevision, cancellation).ConfigureAwait(false);
    }

    private string Stream() => $"comomab_pieces-{Id}";
}
