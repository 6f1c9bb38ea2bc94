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

    /// <summary>Why it cannot be read, if so. One such run does not hide the others.</summary>
    public string? Problem { get; init; }
}

internal sealed record ListRuns : IOperation<IReadOnlyList<StoredRun>>;

internal sealed class ListRunsHandler(IEventStore store, RunLoader loader, RunWriters writers)
    : IHandler<ListRuns, IReadOnlyList<StoredRun>>
{
    public async Task<IReadOnlyList<StoredRun>> Handle(ListRuns request, CancellationToken cancellationToken)
    {
        var loaded = writers.Loaded().Select(folded => folded.Id).ToHashSet();
        var runs = new List<StoredRun>();
        foreach (var id in await store.ListAsync(cancellationToken).ConfigureAwait(false))
        {
            try
            {
                var reading = loaded.Contains(id) ? writers.ReadAsync(id, cancellationToken)
                    : loader.LoadAsync(id, new Folding { Tallies = false }, cancellationToken);
                var run = (await reading.ConfigureAwait(false)).Run;
                runs.Add(new StoredRun { Run = id, Policy = run.Scenario.Policy.Name, Rounds = run.Rounds, Live = run.IsLive });
            }
            catch (RefusalException refused) when (refused.Refusal.Kind != RefusalKind.StoreUnavailable)
            {
                runs.Add(new StoredRun { Run = id, Problem = refused.Message });
            }
        }

        return runs;
    }
}
