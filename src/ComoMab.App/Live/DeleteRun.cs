namespace ComoMab.App;

/// <summary>A run that is no more.</summary>
public sealed record DeletedRun
{
    /// <summary>Its ID, which is free again.</summary>
    public required string Run { get; init; }

    /// <summary>Sentences on what is left to do in the store before its bytes are gone.</summary>
    public IReadOnlyList<string> Notes { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;
}

/// <summary>Removes a run that is closed, simulated or damaged, or by force any, with its snapshots.</summary>
internal sealed record DeleteRun(string Run, bool Force) : IOperation<DeletedRun>, IRunRequest;

internal sealed class DeleteRunHandler(IEventStore store, RunOutlines outlines, RunWriters writers) : IHandler<DeleteRun, DeletedRun>
{
    private const int MostAttempts = 60;

    public async Task<DeletedRun> Handle(DeleteRun request, CancellationToken cancellationToken)
    {
        var run = request.Run;
        for (var attempt = 0; attempt < MostAttempts; attempt++)
        {
            // Only the run that was found closed is deleted, and not one that has taken its ID since.
            var (isThere, head) = await HeadAsync(run, request.Force, cancellationToken).ConfigureAwait(false);
            if (RunId.IsValid(run) && !await store.DeleteAsync(run, head, cancellationToken).ConfigureAwait(false))
            {
                continue;
            }

            if (writers.Loaded().Find(loaded => loaded.Id == run) is { } stale)
            {
                await writers.DropIfStaleAsync(stale, cancellationToken).ConfigureAwait(false);
            }

            return isThere ? new DeletedRun { Run = run, Notes = store.StepAfterDeletion is { } step ? [step] : [] }
                : throw StoreReading.NoSuchRun(run);
        }

        throw StoreReading.BeingWritten(run);
    }

    /// <returns>A head of zeros without a run, whose snapshots an interrupted deletion may have left; null for a damaged run.</returns>
    private async Task<(bool IsThere, EventHash? Head)> HeadAsync(string run, bool force, CancellationToken cancellation)
    {
        try
        {
            var folded = await outlines.FindAsync(run, cancellation).ConfigureAwait(false);
            return force || folded?.Run is not { IsLive: true, IsClosed: false }
                ? (folded is not null, folded?.Head ?? default)
                : throw Refuse.Conflict(
                    StoreReading.PlaceOf(run),
                    "It is live and still open.",
                    "Close it first, or if the store has no room for that, force the deletion, as --force does.");
        }
        catch (RefusalException refused) when (refused.Refusal.Kind == RefusalKind.BadHistory)
        {
            return (true, null);
        }
    }
}
