namespace ComoMab.Projections;

/// <summary>The objectives of a live run whose reports have stopped, and those whose rewards have drifted.</summary>
/// <param name="ReportsStopped">Their silence is far longer than any lately, and than their rate explains.</param>
/// <param name="Drifted">Their recent rewards differ from what was learned by more than chance explains.</param>
internal sealed record RunHealth(ValueList<string> ReportsStopped, ValueList<string> Drifted)
{
    private const int MostInWindow = 2_000;
    private const int FewestInWindow = 100;

    /// <summary>Standard errors. A dashboard looks thousands of times at each arm, and a false alarm should still be rare.</summary>
    private const double Errors = 5;

    public static RunHealth Of(RunView run)
    {
        var objectives = run.IsLive ? Enumerable.Range(0, run.Objectives.Count).ToList() : [];
        var decisions = new Dictionary<long, LedgerEntry?>();
        return new RunHealth(Names(objectives.Where(j => HasStopped(run, j))), Names(objectives.Where(j => HasDrifted(run, j, Find))));

        ValueList<string> Names(IEnumerable<int> indices) => indices.Select(j => run.Objectives[j].Name).ToValueList();

        LedgerEntry? Find(long round) => decisions.TryGetValue(round, out var entry) ? entry : decisions[round] = run.Ledger.Find(round);
    }

    /// <summary>At a steady rate, a gap of 20 times the mean one has a chance of e⁻²⁰. Reports in batches have longer ones.</summary>
    private static bool HasStopped(RunView run, int objective)
    {
        var marks = run.Marks[objective];
        var longest = Math.Max(3 * marks.LongestGap, 20.0 * marks.RoundsAtReport / Math.Max(1, marks.Reports));
        return marks.Reports == 0 ? marks.ExpiredThrough >= 1_000 : run.Rounds - marks.RoundsAtReport > Math.Max(100, longest);
    }

    /// <summary>
    /// Compares the latest decisions whose reports have had time to come with what was learned, for each arm and for all together.
    /// With contexts an arm's mean moves as the learner picks its requests better, so there the window before is the yardstick.
    /// </summary>
    private static bool HasDrifted(RunView run, int objective, Func<long, LedgerEntry?> find)
    {
        var marks = run.Marks[objective];
        var fallback = run.Scenario.Feedback.Default?[objective];
        var hasContext = run.Scenario.Context.Count > 0;
        var delay = fallback is null ? 0 : (long)marks.LongestDelay + run.Rounds - marks.RoundsAtReport;
        var last = run.Rounds - delay;
        var range = run.Objectives[objective];
        var length = Math.Min(MostInWindow, last / (hasContext ? 10 : 3));
        if (length < FewestInWindow || marks.Reports == 0 || run.Learner.ReadsSilence(objective) || run.Setup.IsByRequest)
        {
            return false;
        }

        var earlier = hasContext ? Window(last - length) : null;
        var span = Math.Max(marks.Highest, fallback ?? double.MinValue) - Math.Min(marks.Lowest, fallback ?? double.MaxValue);
        double excess = 0, variance = 0, slack = 0;
        foreach (var (arm, recent) in Window(last))
        {
            var known = earlier is not null ? earlier.GetValueOrDefault(arm)
                : new Sums(
                    run.DecidesByLearner && run.Learner.EvidenceOf(objective) is { } evidence
                        ? range.FromScore(evidence.Of(arm, run.Rounds).Mean)
                        : run.Estimates[arm, objective].Mean ?? 0,
                    0,
                    double.PositiveInfinity);
            if (known.Count > 0)
            {
                // Open decisions hold a learned mean towards the default, by at most their share of its observations.
                var learned = run.Estimates.EstimateOf(arm, objective, run.Rounds);
                var spread = Math.Max(recent.Variance, learned.Variance * range.Width * range.Width) * (1 + (recent.Count / known.Count));
                var bias = earlier is null ? Math.Abs(recent.Mean - fallback ?? 0) * Math.Min(1, delay / Math.Max(1, learned.Count)) : 0;
                var own = recent.Count * (recent.Mean - known.Mean);
                var ownVariance = recent.Count * spread;
                var ownSlack = recent.Count * bias;
                if (IsBeyondChance(own, ownVariance, ownSlack))
                {
                    return true;
                }

                excess += own;
                variance += ownVariance;
                slack += ownSlack;
            }
        }

        return IsBeyondChance(excess, variance, slack);

        // As in Bernstein's inequality, a term in the span of the rewards covers rare ones.
        bool IsBeyondChance(double sum, double sumVariance, double allowed) =>
            Math.Abs(sum) > allowed + (Errors * Math.Sqrt(sumVariance)) + (3 * span) + (1e-6 * range.Width);

        Dictionary<int, Sums> Window(long through)
        {
            var sums = new Dictionary<int, Sums>();
            for (var round = through - length + 1; round <= through; round++)
            {
                // Where some decisions are forgotten, those that are left are the unreported ones.
                if (find(round) is not { } entry)
                {
                    return [];
                }

                var cells = run.CountedAs(entry);
                for (var cell = objective; cell < cells.Length; cell += run.Objectives.Count)
                {
                    var arm = entry.Arms[cell / run.Objectives.Count];
                    if (!double.IsNaN(cells[cell]))
                    {
                        sums[arm] = sums.GetValueOrDefault(arm).With(cells[cell]);
                    }
                }
            }

            return sums;
        }
    }

    private readonly record struct Sums(double Mean, double Squares, double Count)
    {
        public double Variance => Squares / Count;

        public Sums With(double value)
        {
            var mean = Mean + ((value - Mean) / (Count + 1));
            return new Sums(mean, Squares + ((value - Mean) * (value - mean)), Count + 1);
        }
    }
}
