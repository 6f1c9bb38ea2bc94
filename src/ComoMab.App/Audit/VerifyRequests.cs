using System.Runtime.CompilerServices;

namespace ComoMab.App;

internal sealed record VerifyRun(string Run, IReadOnlyList<string> Heads) : IOperation<Verification>, IRunRequest;

internal sealed record VerifyFile(string Path, IReadOnlyList<string> Heads) : IOperation<Verification>;

internal sealed class VerifyHandler(IEventStore store, Decider decider)
    : IHandler<VerifyRun, Verification>, IHandler<VerifyFile, Verification>
{
    public async Task<Verification> Handle(VerifyRun request, CancellationToken cancellationToken)
    {
        var receipts = HistoryAudit.ParseReceipts(request.Heads);
        await store.RequireRunAsync(request.Run, cancellationToken).ConfigureAwait(false);
        var result = await new HistoryAudit(decider)
            .RunAsync(Stored(request.Run, receipts, cancellationToken), receipts, cancellationToken)
            .ConfigureAwait(false);
        return (result.Run ?? request.Run) == request.Run ? result : result with
        {
            Ok = false,
            Head = null,
            FirstBadPosition = 0,
            Reason = $"It starts the run {Refuse.Quote(result.Run!)}, but is stored as {Refuse.Quote(request.Run)}.",
        };
    }

    public async Task<Verification> Handle(VerifyFile request, CancellationToken cancellationToken)
    {
        var receipts = HistoryAudit.ParseReceipts(request.Heads);
        using var file = new ExportedFile(request.Path);
        return await new HistoryAudit(decider)
            .RunAsync(file.Read(receipts).ToAsyncEnumerable(), receipts, cancellationToken)
            .ConfigureAwait(false);
    }

    /// <summary>
    /// A block with a wrong hash is still handed on, since deriving its events can name the very one.
    /// </summary>
    private async IAsyncEnumerable<EventBlock> Stored(
        string run, HashSet<EventHash> receipts, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var chain = new ChainCheck(0, default) { Receipts = receipts };
        await foreach (var block in store.ReadAsync(run, 0, cancellation).ConfigureAwait(false))
        {
            var fault = chain.FaultOf(block);
            yield return block;
            if (fault is not null)
            {
                throw fault;
            }
        }
    }
}
