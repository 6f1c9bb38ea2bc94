namespace ComoMab.Model;

/// <summary>
/// Measures the <see cref="Level"/> from blocks of plays, as what they earned over what was expected of them before they were learned
/// from. A block ends once it tells as much as a few clicks would, so rare and common rewards are followed alike.
/// </summary>
internal struct LevelTracker
{
    /// <summary>A block ends at about so many clicks' worth of rewards, within these numbers of plays.</summary>
    private const double ClicksInBlock = 5;

    /// <summary>Where failures are rare, or some arms are far noisier, it also has so many plays for each unit of their kurtosis.</summary>
    private const double RareInBlock = 4, MostKurtosis = 100;

    private const int FewestInBlock = 16, MostInBlock = 16_384;

    /// <summary>The first blocks only tell how large the noise is.</summary>
    private const int WarmUpBlocks = 6;

    /// <summary>The share of the noise's evidence that outlasts a block.</summary>
    private const double NoiseMemory = 0.97;

    /// <summary>The logarithm of the level may swing by so many of its standard deviations before that counts as a move.</summary>
    private const double Slack = 1;

    /// <summary>How much a move counts that stays among recent levels, as those of a daily cycle do.</summary>
    private const double KnownShare = 0.1;

    /// <summary>A fall from the best recent level counts by its square, and beyond this depth by its length.</summary>
    private const double DeepFall = 0.15;

    /// <summary>By what share the best and the worst recent level are forgotten with each block.</summary>
    private const double Shrinking = 0.0005;

    private Block _block;
    private long _blocks, _plays;
    private double _squares, _size, _fourths, _count, _kurtosis;
    private double _anchor, _worst, _best;

    /// <summary>How far the logarithm of the level has moved to the worse side since this was last set to 0.</summary>
    public double Worsened { get; set; }

    /// <summary>How many plays the last block had, and the variance of its measurement as a share of the squared level.</summary>
    public (int Plays, double Noise) LastBlock { get; private set; }

    /// <summary>The variance of a play around what is expected of it, over that expectation.</summary>
    public readonly double Dispersion => (_squares + _block.Squares + (_block.Residual * _block.Residual)) / (_size + _block.Size);

    public readonly bool IsBlockFull =>
        _block.Plays >= Math.Clamp(_plays / 4, FewestInBlock, MostInBlock)
        || (_block.Plays >= Math.Max(FewestInBlock, RareInBlock * _kurtosis) && !(_block.Information < ClicksInBlock * Dispersion));

    /// <param name="play">The play.</param>
    /// <param name="expected">What each filter expected it to earn at the level 1.</param>
    /// <param name="now">What it was expected to earn at today's level.</param>
    /// <param name="weight">How far those can be trusted, from 0 to 1.</param>
    public void Add(in Play play, in ByPace expected, double now, double weight)
    {
        // The arms of one decision may share their luck, so their residuals are squared together.
        if (play.Round != _block.Round)
        {
            _block.Squares += _block.Residual * _block.Residual;
            _block.Residual = 0;
            _block.Round = play.Round;
        }

        for (var pace = 0; pace < ByPace.Count; pace++)
        {
            _block.Expected[pace] += weight * expected[pace];
        }

        _block.Plays++;
        _block.Fourths += weight * (play.Value - now) * weight * (play.Value - now) is var square ? square * square : 0;
        _block.Earned += weight * play.Value;
        _block.ExpectedNow += weight * now;
        _block.Residual += weight * (play.Value - now);
        _block.ExpectedSquares += weight * weight * now;
        _block.EarnedSquares += weight * weight * play.Value;
        _block.Weight += weight;
        _block.Information += weight > 0 ? (play.Value + now) / 2 : play.Value;
    }

    /// <summary>Ends the block, and gives the level after it.</summary>
    /// <param name="level">The level before it.</param>
    /// <param name="sign">1 if a higher level is better, and −1 if a lower one is.</param>
    public Level EndBlock(Level level, int sign)
    {
        var dispersion = Dispersion;
        var block = _block;
        _block = default;
        _plays += block.Plays;
        if (!(block.ExpectedNow > 0 && dispersion > 1e-12) || ((ReadOnlySpan<double>)block.Expected).Contains(0))
        {
            return level;
        }

        _size = NoiseMemory * (_size + block.Size);
        _squares = dispersion * _size;
        _fourths = NoiseMemory * (_fourths + block.Fourths);
        _count = NoiseMemory * (_count + block.Plays);
        _kurtosis = Math.Min(MostKurtosis, _fourths * _count / (_squares * _squares));
        LastBlock = (block.Plays, dispersion / block.ExpectedNow * block.Weight / block.Plays);
        var next = ++_blocks <= WarmUpBlocks
            ? level
            : level.After(block.Earned, block.Expected, dispersion * block.ExpectedNow, block.Weight / block.Plays);
        if (next.Value != level.Value)
        {
            Follow(next, sign);
        }

        _worst += Shrinking * (_anchor - _worst);
        _best += Shrinking * (_anchor - _best);
        return next;
    }

    /// <summary>Starts to measure the noise anew, as another range needs.</summary>
    public void ForgetNoise()
    {
        _block = default;
        _blocks = 0;
        _squares = _size = _fourths = _count = 0;
    }

    private void Follow(Level level, int sign)
    {
        var now = sign * PortableMath.Log(level.Value);
        var slack = Slack * Math.Sqrt(level.RelativeVariance);
        var anchor = Math.Clamp(_anchor, now - slack, now + slack);
        var beyond = Math.Max(0, _worst - anchor);
        var fall = beyond + (KnownShare * (Math.Max(0, _anchor - anchor) - beyond));
        _best = Math.Max(_best, anchor);
        Worsened += fall * Math.Min(1, (_best - ((_anchor + anchor) / 2)) / DeepFall);
        _anchor = anchor;
        _worst = Math.Min(_worst, anchor);
    }

    private struct Block
    {
        public int Plays;
        public long Round;
        public ByPace Expected;
        public double Weight, Fourths, Earned, ExpectedNow, Residual, Squares, ExpectedSquares, EarnedSquares, Information;

        /// <summary>What the squared residuals are held against. After a step up, it must not take the step for noise.</summary>
        public readonly double Size => Math.Max(ExpectedSquares, EarnedSquares);
    }
}
