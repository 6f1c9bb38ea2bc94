namespace ComoMab.App;

internal sealed record ImportFile(string Path) : IOperation<Verification>;

/// <summary>Verifies the whole file, and only then stores it, in one append that overwrites nothing.</summary>
internal sealed class ImportHandler(IEventStore store, Decider decider, RunLoader loader)
    : IHandler<ImportFile, Verification>
{
    public async Task<Verification> Handle(ImportFile request, CancellationToken cancellationToken)
    {
        using var file = new ExportedFile(request.Path);
        try
        {
            var audit = new HistoryAudit(decider);
            var result = await audit.RunAsync(file.Read().ToAsyncEnumerable(), [], cancellationToken)
                .ConfigureAwait(false);
            var run = Whole(audit.Auditor, result);
            var blocks = ChainCheck.Ahead(Unchanged(file, result.Head).ToAsyncEnumerable(), cancellationToken);
            if (!await store.AppendAsync(run.Started.Run, 0, blocks, cancellationToken).ConfigureAwait(false))
            {
                throw Refuse.Conflict(
                    StoreReading.PlaceOf(run.Started.Run),
                    "The store has it already, and an import overwrites nothing.",
                    "Import into another store.");
            }

            await SnapshotAsync(run, cancellationToken).ConfigureAwait(false);
            return result;
        }
        catch (BadEventException bad)
        {
            throw new RefusalException(bad.AsRefusal(file.Place), bad);
        }
    }

    /// <summary>The state of a run that has passed, and can go on from its last event.</summary>
    private static RunView Whole(Auditor auditor, Verification result)
    {
        if (result.FirstBadPosition is not null || auditor.Run is not { } run)
        {
            throw new BadEventException(result.FirstBadPosition ?? 0, result.Reason ?? "");
        }

        return auditor.MissingPolicy is { } missing ? throw new RefusalException(missing)
            : auditor.IsInsideWrite
                ? throw new BadEventException(run.EventCount, "The history ends in the middle of a write.")
            : run;
    }

    /// <summary>The file's blocks, which fail at their end unless they are still the ones that were verified.</summary>
    private static IEnumerable<EventBlock> Unchanged(ExportedFile file, string? head)
    {
        EventBlock? last = null;
        foreach (var block in file.Read())
        {
            yield return last = block;
        }

        if (last?.Head.ToString() != head)
        {
            throw Refuse.Invalid(file.Place, "The file changed during the import.", "Import it once it is whole.");
        }
    }

    private async Task SnapshotAsync(RunView run, CancellationToken cancellation)
    {
        try
        {
            await loader.SnapshotAsync(run, cancellation).ConfigureAwait(false);
        }
        catch (Exception e) when (e is OperationCanceledException or RefusalException { Refusal.Kind: RefusalKind.StoreUnavailable })
        {
            // The run is stored, so the import has succeeded, and it opens without snapshots too.
        }
    }
}
