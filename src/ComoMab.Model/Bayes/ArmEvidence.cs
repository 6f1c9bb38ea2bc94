namespace ComoMab.Model;

/// <summary>
/// What the rewards of one objective say of each arm <em>now</em>. An arm earns its own rate times a <see cref="Level"/> that all arms
/// share, so its rate is its rewards over its <em>exposure</em>: the sum of the levels at which it was played. A play is <em>young</em>
/// until its reward has had time to come and its block has measured the level, and is exposed at the newest level until then.
/// </summary>
/// <remarks>
/// Values are shares of the range from its low end, since a rate or a latency moves by a factor. When the level worsens, the arm that is
/// played most may be the only one that has, so old evidence fades then, and not otherwise.
/// </remarks>
internal sealed partial class ArmEvidence
{
    /// <summary>So many plays are kept at most. Older ones count as having had their rewards.</summary>
    private const int MostPlays = 1 << 20;

    /// <summary>The variance that an arm's rate gains, as a share of its square, when the logarithm of the level moves by 1.</summary>
    private const double DriftPerMove = 0.02;

    /// <summary>Moves are saved up until this share of the evidence is to fade, since each fading needs a new fit.</summary>
    private const double LeastFading = 0.05;

    /// <summary>Fading leaves each arm, on average, at least so many rewards, and as much as so many clicks would tell.</summary>
    private const double FewestKept = 50, FewestClicks = 75;

    private bool _isMinimised;
    private double? _default;
    private int _armCount;
    private PagedRows<ArmSums> _arms = new(1, new ArmSums { Maturity = Maturity.Whole });
    private PlayQueue _plays = new();
    private Delays? _delays;
    private LevelTracker _tracker;
    private Tails _tails;
    private Blend _blend = Blend.OfRegression, _treeBlend = Blend.OfTrees;

    // The numbers of the oldest young play, of the first that is in no block yet, and of the first whose decision is pending.
    private long _firstYoung, _firstUnmeasured, _firstOpen;

    /// <param name="objective">The objective.</param>
    /// <param name="defaultScore">What a missing reward counts as; null for nothing.</param>
    /// <param name="armCount">How many arms the run's table has.</param>
    /// <param name="forgetting">The run's own half-life.</param>
    public ArmEvidence(Objective objective, double? defaultScore, int armCount, Forgetting forgetting)
    {
        _isMinimised = objective.Goal == Goal.Min;
        Forgetting = forgetting;
        Change(defaultScore, armCount, forgetting.HalfLife, 0);
    }

    public Level Level { get; private set; } = Level.Still;

    public Forgetting Forgetting { get; private set; }

    /// <inheritdoc cref="Blend.Weight"/>
    public double ContextWeight => _blend.Weight;

    /// <inheritdoc cref="Blend.Weight"/>
    public double TreeWeight => _treeBlend.Weight;

    public ArmEvidence Fork()
    {
        var fork = (ArmEvidence)MemberwiseClone();
        fork._arms = _arms.Fork();
        fork._plays = _plays.Fork();
        fork._delays = _delays?.Fork();
        return fork;
    }

    /// <summary>Takes more arms, another default or another half-life, after so many rounds.</summary>
    public void Change(double? defaultScore, int armCount, double? halfLife, long now)
    {
        _armCount = armCount;
        _arms.GrowTo(armCount);
        _delays?.GrowTo(armCount);
        Forgetting = Forgetting.From(now, halfLife);
        if ((defaultScore is { } score ? Flip(score) : (double?)null) is var next && next != _default)
        {
            _firstUnmeasured = _firstOpen = _plays.End;
            Ripen();
            _plays.DropBefore(_plays.End);
            _default = next;
            _delays = next is null ? null : new Delays(_plays.End, armCount);
        }
    }

    /// <summary>Takes an arm's scores from before the evidence began.</summary>
    public void Load(int arm, Estimate seen, long now)
    {
        var mean = Flip(seen.Mean);
        ref var sums = ref _arms.Writable(arm)[0];
        sums.AsOf = now;
        sums.Values = new ScoreSums(seen.Count, seen.Count * mean, seen.Count * (seen.Variance + (mean * mean)));
        sums.RoundSum = seen.Count * now;
        ((Span<double>)sums.Exposures).Fill(seen.Count);
    }

    /// <summary>Takes the weight that trees had earned before the evidence began.</summary>
    public void TrustTrees(double weight) => _treeBlend = Blend.OfTrees.Earning(weight);

    /// <summary>Turns every score y into scale · y + shift, as another range does.</summary>
    public void Rescale(double scale, double shift)
    {
        _firstUnmeasured = _plays.End;
        Ripen();
        var offset = _isMinimised ? 1 - scale - shift : shift;
        for (var arm = 0; arm < _armCount; arm++)
        {
            if (_arms[arm, 0].Values.Weight > 0)
            {
                ref var sums = ref _arms.Writable(arm)[0];
                var sum = sums.Values.Sum;
                sums.Values = sums.Values.Rescaled(scale, offset);
                for (var pace = 0; pace < ByPace.Count; pace++)
                {
                    // Each filter's estimate stays as it is, in the user's units.
                    var estimate = (scale * sum * Level[pace] / sums.Exposures[pace]) + offset;
                    sums.Exposures[pace] = estimate > 0 ? Level[pace] * sums.Values.Sum / estimate : sums.Exposures[pace];
                }
            }
        }

        _tails = default;
        _tracker.ForgetNoise();
    }

    /// <summary>Replaces what an arm's play counts as having scored. NaN is nothing.</summary>
    /// <param name="change">The change, with scores.</param>
    /// <param name="lead">By how much the play is expected to score more than the arm's mean.</param>
    public void Revise(in Revision change, Lead lead)
    {
        var before = Flip(change.Before);
        var after = Flip(change.After);
        var number = double.IsNaN(before) ? _plays.End : _plays.Find(change.Round, change.Arm);
        if (double.IsNaN(before))
        {
            _plays.Add(new Play(0, change.Round, change.Arm, lead.Times((_isMinimised ? -1 : 1) / Level.Value), after));
            _delays?.Add(change.Arm, change.Round);
        }
        else
        {
            _tails.Add(before, -1);
            if (number >= 0)
            {
                _plays.Writable(number).Value = after;
            }
        }

        if (!double.IsNaN(after))
        {
            _tails.Add(after, 1);
            if (number >= 0 && after != _default && before == _default)
            {
                _delays?.Report(change.Arm, change.Now - change.Round);
            }
        }

        ref var sums = ref _arms.Writable(change.Arm)[0];
        sums.Revise(before, after, change.Round, isYoung: number >= _firstYoung, Forgetting);
        if (_delays is null)
        {
            Measure(change.Now);
        }
        else
        {
            sums.Maturity = _delays.MaturityOf(change.Arm, change.Now, sums.CountAsYoung);
        }
    }

    /// <summary>Lets the plays age, as a round is decided.</summary>
    public void Advance(long now, ILedger ledger)
    {
        if (_delays is null)
        {
            return;
        }

        var oldestPending = ledger.FirstPendingFrom(0)?.Round ?? now;
        while (_firstOpen < _plays.End && (_plays[_firstOpen].Round < oldestPending || _plays.End - _firstOpen > MostPlays))
        {
            _firstOpen++;
        }

        _delays.Advance(_plays, now, _firstOpen);
        Measure(now);
    }

    /// <summary>Brings up to date what depends on all arms.</summary>
    /// <param name="arms">The arms that share evidence.</param>
    /// <param name="now">How many decisions the run has made.</param>
    public void Refit(int[] arms, long now)
    {
        double count = 0, sum = 0, exposure = 0, squares = 0, mostSquares = 0, matured = 0, seenArms = 0;
        foreach (var arm in arms)
        {
            if (_arms[arm, 0].Values.Weight > ArmSums.LeastWeight)
            {
                if (_delays is not null || _arms[arm, 0].Maturity != Maturity.Whole)
                {
                    _arms.Writable(arm)[0].Maturity = _delays?.MaturityOf(arm, now, _arms[arm, 0].CountAsYoung) ?? Maturity.Whole;
                }

                ref readonly var sums = ref _arms[arm, 0];
                var fade = Forgetting.Decay(sums.AsOf, now + 1);
                var values = sums.Values.Times(fade);
                seenArms++;
                count += values.Weight;
                sum += values.Sum;
                exposure += fade * sums.PlaysAt(Level) * Level.Value;
                matured += values.Weight * sums.Maturity.Share;
                squares += values.SumOfSquares - (values.Sum * sums.Mean);
                mostSquares += values.Sum * (1 - sums.Mean);
            }
        }

        _tails.Pool(Math.Min(1, squares / mostSquares));
        _typical = count > 0 ? new(exposure / count, matured / count, sum / exposure, sum > 0 ? squares / sum : 0, count / seenArms)
            : new(Level.Value, 1, 0, 0, 0);
    }

    /// <summary>
    /// Lets the evidence fade as far as the level has worsened, and says whether any did. A <see cref="Refit"/> must then follow.
    /// </summary>
    /// <param name="round">The latest round that has a play.</param>
    /// <param name="leastNoise">The variance of a play counts as at least this share of its squared mean.</param>
    public bool Fade(long round, double leastNoise)
    {
        if (_tracker.Worsened <= 0)
        {
            return false;
        }

        var noise = Math.Max(leastNoise, _tracker.Dispersion / (Level.Value * _typical.Rate));
        var due = 1 / (1 + (DriftPerMove * _tracker.Worsened * _typical.Count / noise));
        var kept = Math.Max(due, Math.Max(FewestKept, FewestClicks * noise) / _typical.Count);
        _tracker.Worsened = due < 1 - LeastFading ? 0 : _tracker.Worsened;
        Forgetting = kept < 1 - LeastFading ? Forgetting.Cut(round, kept) : Forgetting;
        return kept < 1 - LeastFading;
    }

    public void Write(SnapshotWriter writer)
    {
        writer.WriteAll([_firstYoung, _firstUnmeasured, _firstOpen]);
        writer.Write(_typical);
        writer.Write(_tracker);
        writer.Write(_tails);
        writer.Write(_blend);
        writer.Write(_treeBlend);
        Level.Write(writer);
        Forgetting.Write(writer);
        _arms.Write(writer, _armCount);
        _plays.Write(writer);
        _delays?.Write(writer, _armCount);
    }

    /// <summary>Fills new evidence that was made for the same set-up.</summary>
    public void Read(SnapshotReader reader)
    {
        var numbers = reader.ReadAll<long>();
        _firstYoung = numbers[0];
        _firstUnmeasured = numbers[1];
        _firstOpen = numbers[2];
        _typical = reader.Read<Typical>();
        _tracker = reader.Read<LevelTracker>();
        _tails = reader.Read<Tails>();
        _blend = reader.Read<Blend>();
        _treeBlend = reader.Read<Blend>();
        Level = Level.Read(reader);
        Forgetting = Forgetting.Read(reader);
        _arms.Read(reader, _armCount);
        _plays.Read(reader);
        _delays?.Read(reader, _armCount);
    }

    /// <summary>A score as a value, or a value as a score.</summary>
    private double Flip(double share) => _isMinimised ? 1 - share : share;

    /// <summary>Gives the tracker each play whose reward has had time to come.</summary>
    private void Measure(long now)
    {
        while (_firstUnmeasured < _plays.End)
        {
            ref readonly var play = ref _plays[_firstUnmeasured];
            ref readonly var sums = ref _arms[play.Arm, 0];
            var isOpen = _delays is not null && _firstUnmeasured >= _firstOpen;
            if (isOpen && now - play.Round < sums.Maturity.RipeAge)
            {
                break;
            }

            if (!double.IsNaN(play.Value))
            {
                Measure(play, sums, late: isOpen ? 1 - sums.Maturity.RipeShare : 0);
            }

            _firstUnmeasured++;
            if (_tracker.IsBlockFull)
            {
                Level = _tracker.EndBlock(Level, _isMinimised ? -1 : 1);
                Ripen();
                RestartStragglers();
                _blend.Fit();
            }
        }

        _plays.DropBefore(Math.Min(_firstYoung, _delays?.OldestOpen ?? long.MaxValue));
    }

    /// <param name="play">The play.</param>
    /// <param name="sums">Its arm's sums.</param>
    /// <param name="late">The share of its arm's rewards that comes later still.</param>
    private void Measure(in Play play, in ArmSums sums, double late)
    {
        // An arm's rate is trusted as far as its ripe plays outnumber those that it has in the block.
        var ripe = sums.Values.Weight - sums.YoungWeight;
        var expected = default(ByPace);
        if (ripe < 1 || !(sums.Exposures[0] > 0))
        {
            _tracker.Add(play, expected, 0, 0);
            return;
        }

        var earned = sums.Values.Sum - sums.YoungSum;
        var byTrees = _treeBlend.Weight * play.Lead.Trees;
        var offset = play.Lead.Luck + (_blend.Weight * play.Lead.Context) + byTrees;
        var missing = late * (_default ?? 0) / Level.Value;
        for (var pace = 0; pace < ByPace.Count; pace++)
        {
            expected[pace] = (RateOf(earned, sums.Exposures[pace], offset) * (1 - late)) + missing;
        }

        var now = Level.Value * ((RateOf(earned, Level.PlaysOf(sums.Exposures) * Level.Value, offset) * (1 - late)) + missing);
        if ((play.Lead.Context != 0 || play.Lead.Trees != 0) && _typical.Click > 0)
        {
            var precision = 1 / (_typical.Click * _typical.Rate * Level.Value);
            _blend.Add(play.Lead.Context * Level.Value, play.Value - now + (byTrees * Level.Value), precision);
            _treeBlend.Add(play.Lead.Trees * Level.Value, play.Value - now, precision);
            _treeBlend.Fit();
        }

        _tracker.Add(play, expected, now, ripe / (ripe + Math.Clamp(sums.YoungWeight, 1, _tracker.LastBlock.Plays + 1)));
    }

    /// <summary>What a play is expected to earn at the level 1. An arm that has earned nothing yet is expected to earn a little.</summary>
    private double RateOf(double earned, double exposure, double offset) =>
        Math.Max((earned / exposure) + offset,
            _typical.Rate * _typical.Click / (2 * (_typical.Click + (_typical.Rate * exposure)) + 1e-300));

    /// <summary>Gives each filter that has fallen far behind the level and the exposures of the best one.</summary>
    private void RestartStragglers()
    {
        while (Level.Straggler() is var (best, behind))
        {
            Level = Level.Restarted(best, behind);
            for (var arm = 0; arm < _armCount; arm++)
            {
                if (_arms[arm, 0].Exposures[behind] != _arms[arm, 0].Exposures[best])
                {
                    ref var exposures = ref _arms.Writable(arm)[0].Exposures;
                    exposures[behind] = exposures[best];
                }
            }
        }
    }

    /// <summary>Exposes the plays that were measured at the level as it now stands.</summary>
    private void Ripen()
    {
        for (; _firstYoung < _firstUnmeasured; _firstYoung++)
        {
            if (_plays[_firstYoung] is var play && !double.IsNaN(play.Value))
            {
                _arms.Writable(play.Arm)[0].Ripen(play, Level, Forgetting);
            }
        }
    }
}
