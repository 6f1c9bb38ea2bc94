using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>What the evidence says now.</summary>
internal sealed partial class ArmEvidence
{
    private Typical _typical = new(1, 1, 0, 0, 0);

    /// <summary>The scores that would tell as much of an arm's mean in a round, if all had come at once and at today's level.</summary>
    public Estimate Of(int arm, long round)
    {
        ref readonly var sums = ref _arms[arm, 0];
        var weight = sums.Values.Weight;
        if (!(weight > ArmSums.LeastWeight))
        {
            return default;
        }

        var own = sums.Mean;
        var variance = Math.Max(0, (sums.Values.SumOfSquares / weight) - (own * own));
        var exposure = sums.PlaysAt(Level);
        var mean = exposure == weight ? own : Math.Min(1, own * weight / exposure);
        var count = exposure * Forgetting.Decay(sums.AsOf, round);
        if (_default is { } missing)
        {
            mean = Math.Clamp(missing + ((mean - missing) / Math.Max(1e-3, sums.Maturity.Share)), 0, 1);
            count *= sums.Maturity.Certainty;
        }

        if (own * (1 - own) is > 0 and var most && (mean != own || _tails.AreHeavy))
        {
            variance = _tails.DispersionOf(Math.Min(1, variance / most), weight) * mean * (1 - mean);
        }

        return count > 0 ? new Estimate { Count = count, Mean = Flip(mean), Variance = variance } : default;
    }

    /// <summary>Says whether <see cref="Of"/> still gives what it did at a stamp, between two fits. If not, it renews the stamp.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Restamp(int arm, long round, ref ArmStamp stamp)
    {
        ref readonly var sums = ref _arms[arm, 0];
        var exposure = Level.PlaysOf(sums.Exposures) + sums.YoungWeight;
        var decay = Forgetting.Forgets ? Forgetting.Decay(sums.AsOf, round) : 1;
        if (stamp.Exposure == exposure && stamp.Decay == decay && stamp.Values.Weight == sums.Values.Weight
            && stamp.Values.Sum == sums.Values.Sum && stamp.Values.SumOfSquares == sums.Values.SumOfSquares
            && stamp.Matured == sums.Maturity.Share && stamp.Certainty == sums.Maturity.Certainty)
        {
            return true;
        }

        stamp = new(sums.Values, exposure, decay, sums.Maturity.Share, sums.Maturity.Certainty);
        return false;
    }

    /// <summary>What turns a prediction from an arm's plain scores into one of what it will earn now.</summary>
    /// <param name="arm">The arm's index in the run's table.</param>
    /// <param name="round">The round that is being decided.</param>
    /// <param name="priorWeight">How many of the arm's scores the other arms count as in that prediction.</param>
    public Correction CorrectionOf(int arm, long round, double priorWeight)
    {
        ref readonly var sums = ref _arms[arm, 0];
        var fade = Forgetting.Decay(sums.AsOf, round);
        var weight = fade * Math.Max(0, sums.Values.Weight);
        var level = Level.Value * (priorWeight + weight) / ((priorWeight * _typical.Level) + (fade * sums.PlaysAt(Level) * Level.Value));
        var matured = (priorWeight * _typical.Maturity) + (weight * sums.Maturity.Share);
        var lateness = _default is null ? 1 : (priorWeight + weight) / Math.Max(matured, 1e-3 * (priorWeight + weight));
        var scale = level * lateness;
        var shift = (_default ?? 0) * (1 - lateness);
        var doubt = (priorWeight + (weight * sums.Maturity.Share)) / (priorWeight + (weight * sums.Maturity.Certainty));
        return new Correction(scale, _isMinimised ? 1 - scale - shift : shift, scale * scale * doubt);
    }

    /// <summary>The mean round of an arm's plays, by their weights; null if it has none.</summary>
    public double? MeanRoundOf(int arm) =>
        _arms[arm, 0].Values.Weight > ArmSums.LeastWeight ? _arms[arm, 0].RoundSum / _arms[arm, 0].Values.Weight : null;

    /// <inheritdoc cref="Delays.MayBeSlower"/>
    public bool MayBeSlower(int arm) => _delays?.MayBeSlower(arm) ?? false;

    /// <summary>For each filter, the logarithm of its estimate of an arm's rate now over the one that <see cref="Of"/> gives.</summary>
    public ByPace ViewsOf(int arm)
    {
        var views = default(ByPace);
        ref readonly var sums = ref _arms[arm, 0];
        for (var pace = 0; pace < ByPace.Count && sums.Values.Weight > ArmSums.LeastWeight; pace++)
        {
            var plays = Math.Max(ArmSums.LeastWeight, (sums.Exposures[pace] / Level[pace]) + sums.YoungWeight);
            views[pace] = PortableMath.Log(sums.PlaysAt(Level) / plays);
        }

        return views;
    }

    /// <summary>By how much the level's logarithm now differs from what it was while an arm was played.</summary>
    public double MoveSince(int arm) =>
        _arms[arm, 0] is { Values.Weight: > ArmSums.LeastWeight } sums ? PortableMath.Log(sums.Values.Weight / sums.PlaysAt(Level)) : 0;

    /// <summary>What is in doubt for all arms alike.</summary>
    public SharedDoubt DoubtAt(long now)
    {
        var (plays, noise) = _tracker.LastBlock;
        var drift = plays == 0 ? 0 : Level.Pace * noise * (_plays.End - _firstYoung) / plays;
        return new SharedDoubt(Math.Sqrt(Level.RelativeVariance + drift), _delays?.TailAt(now) ?? 0, _default ?? 0, _isMinimised);
    }

    /// <summary>What holds of all plays that are remembered, as of the last fit.</summary>
    /// <param name="Level">Their mean level.</param>
    /// <param name="Maturity">The share of their rewards that has come.</param>
    /// <param name="Rate">Their mean value at the level 1.</param>
    /// <param name="Click">The variance of their values over the mean: the size of a reward, if they were rare and alike.</param>
    /// <param name="Count">Their weight for each arm that has any.</param>
    private readonly record struct Typical(double Level, double Maturity, double Rate, double Click, double Count);
}

/// <summary>All that an arm's evidence depends on, but for what changes only at a fit.</summary>
internal readonly record struct ArmStamp(ScoreSums Values, double Exposure, double Decay, double Matured, double Certainty);

/// <summary>A score y becomes <paramref name="Scale"/> · y + <paramref name="Shift"/>, and its variance grows by a factor.</summary>
internal readonly record struct Correction(double Scale, double Shift, double VarianceFactor);

/// <summary>What is in doubt for all arms alike.</summary>
/// <param name="LevelError">The standard deviation of the level, as a share of it.</param>
/// <param name="Tail">By what share the rewards are expected to grow, at most, through delays longer than the run has seen.</param>
/// <param name="Default">What a missing reward counts as, as a share of the range from its low end.</param>
/// <param name="IsMinimised">Whether the low end is the better one.</param>
internal readonly record struct SharedDoubt(double LevelError, double Tail, double Default, bool IsMinimised)
{
    /// <summary>A score at another level, and with a multiple of the tail.</summary>
    public double Moved(double score, double logFactor, double tails)
    {
        var value = (IsMinimised ? 1 - score : score) * PortableMath.Exp(logFactor);
        value = Math.Clamp(value + ((value - Default) * Tail * tails), 0, 1);
        return IsMinimised ? 1 - value : value;
    }
}
