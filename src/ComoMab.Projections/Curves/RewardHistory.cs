namespace ComoMab.Projections;

/// <summary>A change of a run's set-up or preference, in a few words.</summary>
/// <param name="Round">How many decisions the run had made by then.</param>
/// <param name="Text">What changed.</param>
internal sealed record RunChange(long Round, string Text);

/// <summary>
/// A run's running totals at some rounds. A live run's rewards are credited to the rounds that earned them, so that a curve does not
/// depend on when the reports came, or on when the default was set.
/// </summary>
internal sealed class RewardHistory
{
    private const int MostChanges = 40;

    private readonly List<RunChange> _changes = [];
    private RewardTotal[] _expired = [];

    /// <summary>What the rounds that the event under way concerns had earned before it.</summary>
    private List<(long Round, RewardTotal[] Totals)> _before = [];
    private RunEvent? _underWay;

    /// <summary>In the order of their rounds.</summary>
    public List<Earned> Marks { get; private set; } = [];

    /// <summary>The latest changes, the oldest first.</summary>
    public IReadOnlyList<RunChange> Changes => [.. _changes.TakeLast(MostChanges)];

    public Earned Now(RunView run) => new(run.Rounds, TotalsOf(run))
    {
        Levels = run.IsLive || run.DecidesByLearner ? [.. run.Objectives.Select((_, j) => run.Learner.LevelOf(j))] : [],
    };

    /// <summary>Keeps the first mark in each stride of rounds.</summary>
    public void Thin(long stride) => Marks = [.. Marks.DistinctBy(mark => mark.Round / stride)];

    /// <summary>Adds what the last event changed to the marks from its rounds on, and takes note of the next event.</summary>
    /// <param name="run">The run between the two events.</param>
    /// <param name="next">The next event; null at the end of a fold.</param>
    public void Credit(RunView run, RunEvent? next)
    {
        if (!run.IsLive)
        {
            return;
        }

        foreach (var (round, was) in _before)
        {
            var now = _underWay is SetupChanged or RoundsExpired ? TotalsOf(run, run.Ledger.Find(round)) : TotalsOf(run);
            for (var j = 0; j < now.Length; j++)
            {
                var change = now[j].Plus(was[j], -1);
                _expired[j] = _expired[j].Plus(change with { Count = 0, Sum = 0, Reports = 0 });
                for (var at = Marks.Count - 1; at >= 0 && Marks[at].Round >= round; at--)
                {
                    Marks[at].Totals[j] = Marks[at].Totals[j].Plus(change);
                }
            }
        }

        _expired = _expired.Length == 0 ? new RewardTotal[run.Objectives.Count] : _expired;
        _underWay = next;
        _before = next switch
        {
            ArmsObserved observed => [(observed.Round, TotalsOf(run))],
            RewardsCorrected corrected => [(corrected.Round, TotalsOf(run))],
            DecisionCancelled cancelled => [(cancelled.Round, TotalsOf(run))],
            RoundsExpired expired => Pending(ExpiredBefore(run, expired), expired.ThroughRound),
            SetupChanged changed when changed.Feedback != run.Scenario.Feedback => Pending(0, run.Rounds),
            _ => [],
        };
        if (InWords(run.Scenario, next) is { Length: > 0 } text && run.Rounds > 0)
        {
            _changes.Add(new RunChange(run.Rounds, text));
        }

        List<(long, RewardTotal[])> Pending(long after, long through)
        {
            var found = new List<(long, RewardTotal[])>();
            for (; run.Ledger.FirstPendingFrom(after + 1) is var (round, _) && round <= through; after = round)
            {
                found.Add((round, TotalsOf(run, run.Ledger.Find(round))));
            }

            return found;
        }
    }

    private static long ExpiredBefore(RunView run, RoundsExpired expired) =>
        (expired.Objectives.Count > 0 ? expired.Objectives : Enumerable.Range(0, run.Objectives.Count))
        .Min(j => run.Marks[j].ExpiredThrough);

    private static string InWords(Scenario was, RunEvent? happened) => happened switch
    {
        PreferenceChanged => "a new preference",
        SetupChanged now => string.Join(", ", new (bool Differs, string Text)[]
        {
            (now.Policy.Name != was.Policy.Name, $"{now.Policy.Name} in place of {was.Policy.Name}"),
            (now.Policy.Name == was.Policy.Name && now.Policy != was.Policy, "new settings of the policy"),
            (now.Feedback != was.Feedback, "a new wait or default"),
            (now.Holdout != was.Holdout, "a new holdout"),
            (now.Actions != was.Actions, "new actions"),
            (!now.Objectives.SequenceEqual(was.Objectives), "new ranges"),
        }.Where(part => part.Differs).Select(part => part.Text)),
        _ => "",
    };

    /// <summary>What one decision adds to the totals, but for its reports.</summary>
    private static RewardTotal[] TotalsOf(RunView run, LedgerEntry? entry)
    {
        var totals = new RewardTotal[run.Objectives.Count];
        var cells = entry is null ? [] : run.CountedAs(entry);
        for (var j = 0; j < totals.Length && entry is not null; j++)
        {
            totals[j] = entry.Earned(j, cells) is var value and not double.NaN ? totals[j] with { Count = 1, Sum = value }
                : !entry.HasExpired(j) ? default
                : totals[j] with
                {
                    Expired = 1,
                    ExpiredSum = entry.Earned(j, Array.ConvertAll(cells, cell => double.IsNaN(cell) ? 0 : cell)),
                    Missing = entry.Earned(j, Array.ConvertAll(cells, cell => double.IsNaN(cell) ? 1.0 : 0)),
                };
        }

        return totals;
    }

    private RewardTotal[] TotalsOf(RunView run)
    {
        var totals = new RewardTotal[run.Objectives.Count];
        for (var j = 0; j < totals.Length; j++)
        {
            var (count, sum) = run.Earnings[j];
            totals[j] = _expired.ElementAtOrDefault(j) with { Count = count, Sum = sum, Reports = run.Marks[j].Reports };
        }

        return totals;
    }
}
