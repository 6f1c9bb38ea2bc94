namespace ComoMab.Projections;

/// <summary>
/// Deals the observations of rows with counts out to the blocks. Otherwise an arm with a single row would be either learned from or
/// scored, and never both. The observations are taken to lie at the two ends of the range, so a block's share of those at the upper
/// end is hypergeometric.
/// </summary>
internal static class CountedRows
{
    /// <summary>With more observations at both ends, a normal draw stands in for dealing them one by one.</summary>
    private const int MostDealt = 64;

    public static DecisionLog Split(DecisionLog whole)
    {
        var log = new DecisionLog(whole.Source, whole.Place, whole.Setup, whole.Seed) { EntrySize = whole.EntrySize };
        var random = new SeededRandom(whole.Seed).At(-3, Purpose.Reward);
        var ranges = whole.Setup.Objectives;
        var rewards = new double[whole.ObjectiveCount];
        foreach (var decision in whole.Decisions)
        {
            var parts = decision.User > 0 ? 1 : (int)Math.Min(decision.Count, DecisionLog.BlockCount);
            for (var (part, left) = (0, decision.Count); part < parts; part++)
            {
                var count = left / (parts - part);
                ref var piece =
                    ref log.Begin(
                        log.AllowedActionsCache.Of(whole.Setup.EnabledArms, Restriction.None), decision.Context, count, decision.Continues);
                piece.Weights = decision.Weights;
                piece.User = decision.User;
                piece.Block = (byte)((decision.Block + part) % DecisionLog.BlockCount);
                for (var row = decision.FirstRow; row < decision.FirstRow + decision.RowCount; row++)
                {
                    var rest = whole.RewardsOf(row);
                    for (var j = 0; j < rewards.Length; j++)
                    {
                        (rewards[j], rest[j]) = Take(rest[j], left, count, ranges[j], random);
                    }

                    log.AddRow(whole.Arms[row], rewards, whole.InverseChances[row]);
                }

                left -= count;
            }
        }

        return log;
    }

    /// <summary>The mean of some of the observations, and that of the rest.</summary>
    public static (double Taken, double Left) Take(double mean, long total, long count, Objective range, SeededRandom random)
    {
        if (count == total || double.IsNaN(mean))
        {
            return (mean, mean);
        }

        // The rarer end is dealt. What is over a whole number of them is shared evenly.
        var isHighRare = mean - range.Low <= range.High - mean;
        var (common, step) = isHighRare ? (range.Low, range.Width) : (range.High, -range.Width);
        var rare = Math.Max(0, (mean - common) / step * total);
        var share = (double)count / total;
        var whole = Math.Floor(rare + 1e-6);
        var taken = 0.0;
        for (var dealt = 0; dealt < whole && whole <= MostDealt; dealt++)
        {
            taken += random.NextDouble() * (total - dealt) < count - taken ? 1 : 0;
        }

        taken = whole <= MostDealt ? taken + (Math.Max(0, rare - whole) * share)
            : (rare * share) + (random.NextNormal() * Math.Sqrt(rare * share * (1 - share) * (1 - (rare / total))));
        taken = Math.Max(0, Math.Min(taken, Math.Min(count, rare)));
        return (Within(taken / count), Within((rare - taken) / (total - count)));

        double Within(double part) => Math.Clamp(common + (step * part), range.Low, range.High);
    }
}
