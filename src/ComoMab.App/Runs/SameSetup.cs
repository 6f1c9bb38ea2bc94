namespace ComoMab.App;

/// <summary>Lets a repeated start find its run, and keeps a different one from taking that run's ID.</summary>
internal static class SameSetup
{
    /// <returns>Whether the run is stored.</returns>
    /// <exception cref="RefusalException">It is stored with another set-up.</exception>
    public static async Task<bool> IsStoredAsync(
        RunLoader loader, Beginning wanted, bool comparesSeed, CancellationToken cancellation)
    {
        History? history = null;
        var folding = new Folding
        {
            SnapshotRounds = -1,
            Tallies = false,
            While = (_, second) =>
            {
                history = (second as HistoryLoaded)?.History;
                return false;
            },
        };
        if (await loader.FindAsync(wanted.Started.Run, folding, cancellation).ConfigureAwait(false) is not { } stored)
        {
            return false;
        }

        var difference = Difference(stored.Run.Started, wanted.Started, comparesSeed)
            ?? (history == wanted.Problem.Scenario.History ? null : "another history");
        return difference is null ? true : throw Refuse.Conflict(
            StoreReading.PlaceOf(stored.Id), $"It exists with {difference}.", "Use another ID, or the set-up that it started with.");
    }

    private static string? Difference(RunStarted stored, RunStarted wanted, bool comparesSeed)
    {
        var (was, now) = (stored.Scenario, wanted.Scenario);
        return was.Environment is null && now.Environment is not null ? "live rewards"
            : was.Environment is not null && now.Environment is null ? "simulated rewards"
            : was.Policy.Name != now.Policy.Name ? $"the policy {Refuse.Quote(was.Policy.Name)}"
            : comparesSeed && stored.Seed != wanted.Seed ? "another seed"
            : stored.Delay != wanted.Delay ? $"a delay of {stored.Delay}"
            : !was.Objectives.SequenceEqual(now.Objectives) ? "other objectives"
            : was.Environment != now.Environment ? "another environment or data file"
            : !was.Arms.SequenceEqual(now.Arms) ? "other arms"
            : was.Actions != now.Actions ? "other actions"
            : was.Policy != now.Policy ? "other policy settings"
            : was != now ? "another name, sampling, feedback or preference"
            : null;
    }
}
