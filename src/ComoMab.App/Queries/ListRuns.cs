namespace ComoMab.App;

/// <summary>A stored run, in brief.</summary>
public sealed record StoredRun
{
    /// <summary>The run's ID.</summary>
    public required string Run { get; init; }

    /// <summary>The policy's name; null if the run cannot be read.</summary>
    public string? Policy { get; init; }

    /// <summary>How many decisions it has; null if it cannot be read.</summary>
    public long? Rounds { get; init; }

    /// <summary>Whether its rewards come from a caller rather than from a simulation.</summary>
    public bool Live { get; init; }

    /// <summary>Whether it has stopped deciding.</summary>
    public bool Closed { get; init; }

    /// <summary>Why it cannot be read, if so. One such run does not hide the others.</summary>
    public string? Problem { get; init; }
}

/// <summary>Asks for the runs whose IDs begin with a prefix.</summary>
internal sealed record ListRuns(string Prefix = "") : IOperation<IReadOnlyList<StoredRun>>;

internal sealed class ListRunsHandler(IEventStore store, RunOutlines outlines, RunWriters writers)
    : IHandler<ListRuns, IReadOnlyList<StoredRun>>
{
    public async Task<IReadOnlyList<StoredRun>> Handle(ListRuns request, CancellationToken cancellationToken)
    {
        var loaded = writers.Loaded().Select(folded => folded.Id).ToHashSet();
        var runs = new List<StoredRun>();
        var ids = await store.ListAsync(cancellationToken).ConfigureAwait(false);
        foreach (var id in ids.Where(id => id.StartsWith(request.Prefix, StringComparison.Ordinal)))
        {
            try
            {
                var folded = loaded.Contains(id) ? await writers.ReadAsync(id, cancellationToken).ConfigureAwait(false)
                    : await outlines.FindAsync(id, cancellationToken).ConfigureAwait(false);
                var run = (folded ?? throw StoreReading.NoSuchRun(id)).Run;
                runs.Add(new StoredRun
                {
                    Run = id,
                    Policy = run.Scenario.Policy.Name,
                    Rounds = run.Rounds,
                    Live = run.IsLive,
                    Closed = run.IsClosed,
                });
            }
            catch (RefusalException refused) when (refused.Refusal.Code == RefusalKind.UnknownRun)
            {
                // It was deleted meanwhile.
            }
            catch (RefusalException refused) when (refused.Refusal.Kind != RefusalKind.StoreUnavailable)
            {
                runs.Add(new StoredRun { Run = id, Problem = refused.Message });
            }
        }

        return runs;
    }
}
