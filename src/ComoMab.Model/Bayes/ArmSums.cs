namespace ComoMab.Model;

/// <summary>One arm's part of the <see cref="ArmEvidence"/>.</summary>
internal struct ArmSums
{
    /// <summary>Less weight than this is rounding.</summary>
    public const double LeastWeight = 1e-9;

    /// <summary>The round at which the sums have the weights that they hold.</summary>
    public long AsOf;

    /// <summary>The values of all its plays.</summary>
    public ScoreSums Values;

    /// <summary>The weighted sum of their rounds.</summary>
    public double RoundSum;

    /// <summary>The weighted sum of the levels of those that are not young, by each filter.</summary>
    public ByPace Exposures;

    /// <summary>Of those that are young: how many they are, their weight, and their weighted sum.</summary>
    public double YoungPlays, YoungWeight, YoungSum;

    public Maturity Maturity;

    public readonly double Mean => Math.Clamp(Values.Sum / Values.Weight, 0, 1);

    /// <summary>The weight of all its plays, in units of a young one's.</summary>
    public readonly double CountAsYoung => YoungWeight > LeastWeight ? Values.Weight * YoungPlays / YoungWeight : Values.Weight;

    /// <summary>How many plays at today's level all of its plays are worth.</summary>
    public readonly double PlaysAt(Level level) => Math.Max(LeastWeight, level.PlaysOf(Exposures) + YoungWeight);

    /// <summary>Replaces the value of a play in a round. NaN is none.</summary>
    public void Revise(double before, double after, long round, bool isYoung, Forgetting forgetting)
    {
        var change = ScoreSums.Replacing(before, after, WeightOf(round, forgetting));
        if (isYoung)
        {
            YoungPlays += Math.Sign(change.Weight);
            YoungWeight += change.Weight;
            YoungSum += change.Sum;
        }
        else if (change.Weight != 0)
        {
            // The level of a play that is taken back is no longer known, so it counts as the arm's usual one.
            ScaleExposures(Math.Max(0, 1 + (change.Weight / Math.Max(LeastWeight, Values.Weight - YoungWeight))));
        }

        Values += change;
        RoundSum += change.Weight * round;
    }

    /// <summary>Exposes a young play at a level.</summary>
    public void Ripen(in Play play, Level level, Forgetting forgetting)
    {
        var weight = WeightOf(play.Round, forgetting);
        YoungPlays = Math.Max(0, YoungPlays - 1);
        YoungWeight = YoungPlays == 0 ? 0 : YoungWeight - weight;
        YoungSum = YoungPlays == 0 ? 0 : YoungSum - (weight * play.Value);
        for (var pace = 0; pace < ByPace.Count; pace++)
        {
            Exposures[pace] += weight * level[pace];
        }
    }

    private void ScaleExposures(double factor)
    {
        foreach (ref var exposure in Exposures)
        {
            exposure *= factor;
        }
    }

    /// <summary>Brings the sums up to a round, if it is a later one, and gives the weight of a play in it.</summary>
    private double WeightOf(long round, Forgetting forgetting)
    {
        if (forgetting.Decay(AsOf, round) is var fade and not 1)
        {
            Values = Values.Times(fade);
            RoundSum *= fade;
            ScaleExposures(fade);
            YoungWeight *= fade;
            YoungSum *= fade;
        }

        AsOf = Math.Max(AsOf, round);
        return forgetting.Decay(round, AsOf);
    }
}
