namespace ComoMab.Projections;

/// <summary>What a log holds of each arm in one objective, whoever chose it.</summary>
internal sealed class LogFacts
{
    private readonly RunningMoments[] _arms;
    private readonly double[] _shown;

    public LogFacts(DecisionLog log, int objective)
    {
        Range = log.Setup.Objectives[objective];
        _arms = new RunningMoments[log.Setup.Arms.Count];
        _shown = new double[log.Setup.Arms.Count];
        double atLowest = 0, atHighest = 0;
        foreach (ref readonly var decision in log.Decisions)
        {
            for (var row = decision.FirstRow; row < decision.FirstRow + decision.RowCount && decision.Count > 0; row++)
            {
                var arm = log.Arms[row];
                var reward = log.RewardsOf(row)[objective];
                var count = decision.Count;
                _shown[arm] += count;
                Missing += double.IsNaN(reward) ? count : 0;
                if (!double.IsNaN(reward))
                {
                    _arms[arm] = _arms[arm].With(Behind(reward, count, Range));
                    var high = count == 1 ? 1 : (reward - Range.Low) / Range.Width;
                    Meet(count == 1 ? reward : Range.High, count * high);
                    Meet(Range.Low, count * (1 - high));
                }
            }
        }

        All = _arms.Aggregate(default(RunningMoments), (sum, arm) => sum.With(arm));
        VaryingShare = All.Count == 0 ? 0 : Math.Max(0, 1 - (Math.Max(atLowest, atHighest) / All.Count));
        (Lowest, Highest) = Lowest < Highest ? (Lowest, Highest) : (Range.Low, Range.High);

        void Meet(double value, double count)
        {
            if (count > 0)
            {
                (Lowest, atLowest) = value < Lowest ? (value, count) : (Lowest, atLowest + (value == Lowest ? count : 0));
                (Highest, atHighest) = value > Highest ? (value, count) : (Highest, atHighest + (value == Highest ? count : 0));
            }
        }
    }

    public Objective Range { get; }

    /// <summary>All the rewards.</summary>
    public RunningMoments All { get; }

    /// <summary>How many rewards never came, or have not yet.</summary>
    public long Missing { get; }

    /// <summary>The least reward; the range's end if the rewards have not varied.</summary>
    public double Lowest { get; private set; } = double.PositiveInfinity;

    public double Highest { get; private set; } = double.NegativeInfinity;

    /// <summary>The share of the rewards that are not at the more common extreme: for clicks, their rate.</summary>
    public double VaryingShare { get; }

    public bool IsSeen(int arm) => _arms[arm].Count > 0;

    /// <summary>An arm's mean reward, or that of all arms if it has none.</summary>
    public double MeanOf(int arm) => IsSeen(arm) ? _arms[arm].Mean : All.Count > 0 ? All.Mean : Range.Worst;

    /// <summary>For how many of an arm's rows each one with a reward stands.</summary>
    public double RowsPerReward(int arm) => _shown[arm] / _arms[arm].Count;

    /// <summary>The observations behind a row, spread as widely as their mean allows.</summary>
    public static RunningMoments Behind(double mean, long count, Objective range) =>
        new(count, mean, count == 1 ? 0 : count * (mean - range.Low) * (range.High - mean));
}
