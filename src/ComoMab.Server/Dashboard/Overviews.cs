namespace ComoMab.Server;

/// <summary>
/// Makes overviews, and keeps its work on the runs that were watched last. Calls for one run take turns.
/// </summary>
internal sealed class Overviews(RunService service)
{
    public const int MostArms = 200;
    private const int MostPoints = 300;
    private const int MostDecisions = 12;
    private const int MostNames = 20;
    private const int MostWatched = 8;

    private readonly OrderedDictionary<string, (RewardCurve Curve, RunOverview Last)> _watched = [];

    public async Task<RunOverview> OfAsync(string run, CancellationToken cancellation)
    {
        var folded = await service.SendAsync(new ReadRun(run), cancellation).UnwrapAsync();
        var (curve, last) = Take(run);
        var rewards = await curve.UpToAsync(folded, cancellation);
        var overview = last?.Summary.Head == folded.Head.ToString()
            ? last with { Rewards = rewards }
            : Describe(folded, rewards, await RecentAsync(folded, cancellation));
        lock (_watched)
        {
            _watched[run] = (curve, overview);
            if (_watched.Count > MostWatched)
            {
                _watched.RemoveAt(0);
            }
        }

        return overview;
    }

    private static RunOverview Describe(
        FoldedRun folded, IReadOnlyList<RewardPoint> rewards, List<DecisionBrief> recent)
    {
        var summary = folded.Summarise();
        var pointCount = summary.LearnedFront?.Count ?? 0;
        var step = (pointCount + MostPoints - 1) / MostPoints;
        var shown = summary with
        {
            Arms = [.. summary.Arms.OrderByDescending(arm => arm.Count).Take(MostArms)],
            UnusedArms = [.. summary.UnusedArms.Take(MostNames)],
            LearnedFront = summary.LearnedFront?.Where((_, index) => index % step == 0)
                .Select(point => point with { Arms = [.. point.Arms.Take(MostArms)] }).ToList(),
        };
        var pending = folded.Run.Ledger.Pending.Take(MostDecisions).Select(entry => Brief(entry.Selected, folded.Run));
        return new RunOverview(shown, summary.Arms.Count, pointCount, rewards, recent, [.. pending]);
    }

    private static DecisionBrief Brief(ActionSelected selected, RunView run) => new(
        selected.Round,
        run.Setup.NamesOf(selected.Arms.Take(MostNames)),
        selected.Arms.Count,
        selected.Time,
        run.Ledger.Find(selected.Round)?.Outcome ?? Outcome.Observed);

    private (RewardCurve Curve, RunOverview? Last) Take(string run)
    {
        lock (_watched)
        {
            return _watched.Remove(run, out var kept) ? kept : (new RewardCurve(service.Loader), null);
        }
    }

    private async Task<List<DecisionBrief>> RecentAsync(FoldedRun folded, CancellationToken cancellation)
    {
        var run = folded.Run;
        var recent = run.IsLive
            ? Enumerable.Range(0, MostDecisions).Select(age => run.Ledger.Find(run.Rounds - age)?.Selected)
            : await LastSimulatedAsync(folded, cancellation);
        return [.. recent.OfType<ActionSelected>().Take(MostDecisions).Select(selected => Brief(selected, run))];
    }

    /// <summary>A simulation's state forgets its decisions, so they are read from its events.</summary>
    private async Task<IEnumerable<ActionSelected?>> LastSimulatedAsync(FoldedRun folded, CancellationToken cancellation) =>
        await service.ReadEventsAsync(folded.Id, Math.Max(0, folded.Run.Rounds - MostDecisions), cancellation)
            .TakeWhile(stored => stored.Position < folded.Run.EventCount).Select(stored => stored.Event as ActionSelected)
            .Reverse().ToListAsync(cancellation);
}
