namespace ComoMab.App;

/// <summary>Takes a history's blocks through an <see cref="Auditor"/>. It never uses a snapshot.</summary>
internal sealed class HistoryAudit(Decider decider)
{
    private readonly EventReader _reader = new();

    public Auditor Auditor { get; } = new(decider);

    public static HashSet<EventHash> ParseReceipts(IEnumerable<string> heads) =>
    [
        .. heads.Select(head => EventHash.TryParse(head.AsSpan().Trim(), out var hash) ? hash : throw Refuse.Invalid(
            "head", $"{Refuse.Quote(head)} is not a hash.", "Give the 64 hexadecimal digits of a receipt's hash.")),
    ];

    /// <param name="blocks">The blocks, whose source checks their hashes and throws at the first bad one.</param>
    /// <param name="receipts">The receipts, which that source takes out as it meets them.</param>
    /// <param name="cancellation">Stops the check.</param>
    public async Task<Verification> RunAsync(
        IAsyncEnumerable<EventBlock> blocks, HashSet<EventHash> receipts, CancellationToken cancellation)
    {
        try
        {
            // What looks like the work of a later release is damage if its hash is wrong, which the source tells after the block.
            EventBlock? last = null;
            RefusalException? newer = null;
            await foreach (var block in ChainCheck.Ahead(blocks, cancellation).ConfigureAwait(false))
            {
                newer = newer is null ? Check(last = block, cancellation) : throw newer;
            }

            return newer is not null ? throw newer
                : last is null ? throw new BadEventException(0, "The history has no events.")
                : receipts.Count == 0 ? Auditor.Result() with { Head = last.Head.ToString() }
                : throw new BadEventException(
                    last.EndPosition,
                    $"The history ends here without the receipt {receipts.First()}, so it was cut short or made afresh.");
        }
        catch (BadEventException bad)
        {
            return Auditor.Result() with { Ok = false, FirstBadPosition = bad.Position, Reason = bad.Message };
        }
    }

    /// <returns>The refusal of an event from a later release, at which the check stopped.</returns>
    private RefusalException? Check(EventBlock block, CancellationToken cancellation)
    {
        try
        {
            for (var rest = block.Bodies; !rest.IsEmpty;)
            {
                cancellation.ThrowIfCancellationRequested();
                var position = Auditor.Run?.EventCount ?? 0;
                if (Auditor.Check(_reader.Read(EventBlock.TakeBody(ref rest).Span, position, Auditor.Run?.Setup)) is { } reason)
                {
                    throw new BadEventException(position, reason);
                }
            }

            return null;
        }
        catch (RefusalException refused) when (refused.Refusal.Code == RefusalKind.NewerRelease)
        {
            return refused;
        }
    }
}
