namespace ComoMab.App;

/// <summary>Lets a repeated start find its run, and keeps a different one from taking that run's ID.</summary>
internal static class SameSetup
{
    /// <returns>Whether the run is stored.</returns>
    /// <exception cref="RefusalException">It neither started with this set-up, nor was changed to it.</exception>
    public static async Task<bool> IsStoredAsync(RunLoader loader, Beginning wanted, bool comparesSeed, CancellationToken cancellation)
    {
        var id = wanted.Started.Run;
        var past = new HistoryOf();
        var opening = Folding.Into(past) with { StopsAt = (_, next) => next is not HistoryLoaded };
        if (await loader.FindAsync(id, opening, cancellation).ConfigureAwait(false) is not { Run: var run })
        {
            return false;
        }

        // A run that got the default policy of an earlier release keeps it.
        var asked = wanted.NamesPolicy || run.Scenario.Policy != PolicySettings.Paper ? wanted.Started
            : wanted.Started with { Scenario = wanted.Started.Scenario with { Policy = PolicySettings.Paper } };

        // The run that a history was taken from has gone on since.
        var history = wanted.Problem.Scenario.History;
        // An earlier release recorded less of the same file.
        var isSamePast = past.History == history
            || (past.History is { Sha256: { } hash } was && hash == history?.Sha256 && was.Arms.Equals(history.Arms))
            || (history?.Run is { } source && source == past.History?.Run);
        var difference = Difference(run.Started, run.Scenario, asked, comparesSeed) ?? (isSamePast ? null : "another history");
        if (difference is not null && isSamePast && run.IsLive)
        {
            var now = (await loader.LoadAsync(id, new Folding(), cancellation).ConfigureAwait(false)).Run.Scenario;
            var changed =
                now with { Arms = run.Arms, Prefer = now.Prefer == asked.Scenario.Prefer ? now.Prefer : run.Scenario.Prefer };
            difference = Array.Exists([asked, wanted.Started], each => Difference(run.Started, changed, each, comparesSeed) is null)
                ? null : difference;
        }

        return difference is null ? true : throw Refuse.Conflict(
            StoreReading.PlaceOf(id),
            $"It exists with {difference}.",
            "Use another ID, or the set-up that it started with." + (run.IsLive ? " To change the run, use \"comomab change\"." : ""));
    }

    private static string? Difference(RunStarted stored, Scenario was, RunStarted wanted, bool comparesSeed)
    {
        var now = wanted.Scenario;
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
            : was.Holdout != now.Holdout ? "another holdout"
            : !was.Features.Equals(now.Features) || !was.Context.Equals(now.Context) ? "other features or another context"
            : was with { Feedback = was.Feedback.AsAuto() } != now with { Feedback = now.Feedback.AsAuto() }
                ? "another name, sampling, feedback or preference"
            : null;
    }

    private sealed class HistoryOf : IProjection
    {
        public History? History { get; private set; }

        public void Apply(RunView run, RunEvent happened) => History = (happened as HistoryLoaded)?.History;
    }
}
