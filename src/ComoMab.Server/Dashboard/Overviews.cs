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
    private const int MostContextsRead = 200;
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

        return overview with { Changes = curve.Changes };
    }

    private static RunOverview Describe(
        FoldedRun folded, IReadOnlyList<RewardPoint> rewards, List<DecisionBrief> recent)
    {
        var summary = folded.Summarise();
        var pointCount = summary.LearnedFront?.Count ?? 0;
        var shown = summary with
        {
            Arms = [.. summary.Arms.OrderByDescending(arm => arm.Count).Take(MostArms)],
            UnusedArms = [.. summary.UnusedArms.Take(MostNames)],
            LearnedFront = summary.LearnedFront is not { } front ? null
                : Thinning.Of(front, MostPoints, point => Thinning.Gains(summary.Objectives, point.Value))
                .ConvertAll(point => point with { Arms = [.. point.Arms.Take(MostArms)] }),
        };
        var pending = folded.Run.Ledger.Pending.Take(MostDecisions).Select(entry => Brief(entry.Selected, folded.Run));
        var run = folded.Run;
        var beliefs = new Beliefs(run, RequestContext.Empty);
        var made = Recommendation.IfInReach(beliefs);
        var places = Enumerable.Range(0, run.Scenario.Actions is RankActions rank ? Math.Min(rank.Count, MostNames) : 0);
        return new RunOverview(shown, summary.Arms.Count, pointCount, rewards, recent, [.. pending])
        {
            Answers = PlainAnswers.Of(run, summary, made),
            Recommendation = made is null ? null
                : made with { Points = Thinning.Of(made.Points, MostPoints, point => Thinning.Gains(run.Objectives, point.Value)) },
            RecommendedCount = made?.Points.Count ?? 0,
            Winners = made is not null && beliefs.Learner.LearnsContexts ? new Winners(beliefs).Table() : [],
            Places = [.. places.Select(place => run.Objectives.Select((_, j) => beliefs.Learner.ReachOf(place, j)).ToList())],
            Knobs = run.Setup.WholeObjectives == 0 ? [] : KnobEffect.AllOf(beliefs),
            UnderWay = [.. run.Objectives.Select((_, j) => UnderWay(run, j))],
            Prefer = run.Scenario.Prefer,
            Context = ContextOf(run),
        };
    }

    private static long UnderWay(RunView run, int objective) =>
        run.IsLive && run.Marks[objective] is var marks && run.Ledger.FirstPendingFrom(marks.ExpiredThrough + 1) is var (oldest, _)
            ? Math.Min(run.Rounds - oldest + 1, marks.Reports == 0 ? run.Rounds : (long)Math.Ceiling(marks.LongestDelay))
            : 0;

    private static List<ContextPart> ContextOf(RunView run)
    {
        var recent = Enumerable.Range(0, run.Scenario.Context.Count > 0 ? MostContextsRead : 0)
            .Select(age => run.Ledger.Find(run.Rounds - age)?.Selected.Context).OfType<RequestContext>().ToList();
        return [.. run.Scenario.Context.Select(part => new ContextPart(part.Key, part.Value == FeatureKind.Number, TextsOf(part.Key)))];

        List<string> TextsOf(string part) =>
            [.. recent.Select(given => given.GetValueOrDefault(part).Text).OfType<string>().Distinct().Take(MostNames)
                .Order(StringComparer.Ordinal)];
    }

    private static DecisionBrief Brief(ActionSelected selected, RunView run)
    {
        var entry = run.Ledger.Find(selected.Round);
        var names = run.Setup.NamesOf(selected.Arms.Take(MostNames));
        return new(selected.Round, names, selected.Arms.Count, selected.Time, entry?.Outcome ?? Outcome.Observed)
        {
            Weights = WeightsOf(selected, entry, run),
            Holdout = selected.Holdout,
            Due = entry is { Outcome: Outcome.Pending } ? DueOf(entry, run) : null,
        };
    }

    /// <summary>The actions may have changed since, so the ledger is asked, unless its weights mark a whole action's value.</summary>
    private static List<IReadOnlyList<double>>? WeightsOf(ActionSelected selected, LedgerEntry? entry, RunView run) =>
        entry is not { WholeObjectives: 0 } ? ActionName.WeightsOf(run.Scenario.Actions, selected.Item)?.Take(MostNames).ToList()
            : entry.Weights.Length == 0 ? null : [.. entry.Weights.Chunk(run.Objectives.Count).Take(MostNames)];

    private static DateTimeOffset? DueOf(LedgerEntry entry, RunView run)
    {
        var lacking = Enumerable.Range(0, entry.Arms.Count * run.Objectives.Count).Where(cell => !entry.IsReported(cell))
            .Select(cell => cell % run.Objectives.Count).Where(objective => !entry.HasExpired(objective)).ToHashSet();
        var waits = run.Setup.Waits.Where(group => lacking.Any(group.Has)).Select(group => group.Wait.Time).ToList();
        return !waits.Contains(null) && waits.Max() < DateTimeOffset.MaxValue - entry.Selected.Time ? entry.Selected.Time + waits.Max()
            : null;
    }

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
