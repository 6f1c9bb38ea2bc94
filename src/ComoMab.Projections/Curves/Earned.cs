namespace ComoMab.Projections;

/// <summary>What some decisions have earned in one objective.</summary>
/// <param name="Count">How many of them have a value.</param>
/// <param name="Sum">The sum of those values.</param>
/// <param name="Reports">How many reports they have had.</param>
/// <param name="Expired">How many have none, since their wait ended while there was no default.</param>
/// <param name="ExpiredSum">The sum of what was reported of those.</param>
/// <param name="Missing">The summed weights of what was not.</param>
internal readonly record struct RewardTotal(long Count, double Sum, long Reports, long Expired, double ExpiredSum, double Missing)
{
    public RewardTotal Plus(RewardTotal other, int sign = 1) => new(
        Count + (sign * other.Count),
        Sum + (sign * other.Sum),
        Reports + (sign * other.Reports),
        Expired + (sign * other.Expired),
        ExpiredSum + (sign * other.ExpiredSum),
        Missing + (sign * other.Missing));

    /// <summary>The mean, with a default for every missing reward, also for those from before the run had it.</summary>
    public double? Mean(double? fallback) => fallback is { } value && Expired > 0
        ? (Sum + ExpiredSum + (value * Missing)) / (Count + Expired)
        : Count > 0 ? Sum / Count : null;
}

/// <summary>What the decisions up to a round have earned in each objective.</summary>
internal sealed record Earned(long Round, RewardTotal[] Totals)
{
    /// <summary>A silence in which so many reports were to be expected is no chance.</summary>
    private const double FewestMissed = 12;

    /// <summary>The learner's level in each objective at that round; empty if the run keeps no learner.</summary>
    public double[] Levels { get; init; } = [];

    /// <summary>
    /// For each mark and objective, whether the rounds since the mark before lie in an outage of reports, or are still waiting for theirs.
    /// </summary>
    public static bool[][] Gaps(IReadOnlyList<Earned> marks)
    {
        bool[][] gaps = [.. marks.Select(mark => new bool[mark.Totals.Length])];
        foreach (var (j, all) in marks[^1].Totals.Index())
        {
            foreach (var same in marks.Index().GroupBy(mark => mark.Item.Totals[j].Reports))
            {
                var silence = same.Last().Item.Round - (same.Key == 0 ? 0 : same.First().Item.Round);
                foreach (var (at, _) in same.Skip(same.Key == 0 ? 0 : 1))
                {
                    gaps[at][j] = silence * (double)all.Reports > FewestMissed * (marks[^1].Round - silence);
                }
            }
        }

        return gaps;
    }

    /// <summary>The mean of the decisions after an earlier round, or of all without one; null where none has a reward.</summary>
    public double?[] MeansSince(Earned? earlier, RunView run) =>
        [.. Totals.Select((now, j) => now.Plus(earlier?.Totals[j] ?? default, -1).Mean(run.Scenario.Feedback.Default?[j]))];
}
