namespace ComoMab.App;

/// <summary>Saves a live run's snapshots when they are due, one at a time and beside its writer, which never waits for one.</summary>
internal sealed class SnapshotSchedule(SnapshotCache snapshots)
{
    private Task<SnapshotMark>? _saving;
    private bool _hasWritten;

    /// <summary>Takes a state that has just become durable.</summary>
    /// <returns>The same state, with the mark of its latest snapshot.</returns>
    public FoldedRun Consider(FoldedRun durable)
    {
        _hasWritten = true;
        var folded = WithSavedSize(durable);
        if (_saving is not null || !folded.Mark.IsDueWhileRunning(folded.Run.Rounds))
        {
            return folded;
        }

        _saving = Task.Run(() => snapshots.SaveAsync(folded));
        return folded with { Mark = folded.Mark.Saved(folded.Run.Rounds) };
    }

    /// <summary>Leaves a last snapshot, if that will spare the next process some work. One that only read leaves none.</summary>
    public async Task CloseAsync(FoldedRun? last)
    {
        await ((Task?)_saving ?? Task.CompletedTask).ConfigureAwait(false);
        if (_hasWritten && last is not null && WithSavedSize(last) is { Mark.IsDueAtRest: true } folded)
        {
            await snapshots.SaveAsync(folded).ConfigureAwait(false);
        }
    }

    private FoldedRun WithSavedSize(FoldedRun folded)
    {
        if (_saving is not { IsCompleted: true } saved)
        {
            return folded;
        }

        _saving = null;
        return folded with { Mark = folded.Mark with { Bytes = saved.Result.Bytes } };
    }
}
