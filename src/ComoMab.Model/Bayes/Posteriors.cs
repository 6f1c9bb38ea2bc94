namespace ComoMab.Model;

/// <summary>What each arm's own evidence says of its mean score, by its position in the pool.</summary>
internal interface IArmPosteriors
{
    double MeanOf(int position);

    /// <summary>A draw of an arm's mean. Draws of different arms with the same index belong together.</summary>
    double Draw(int position, int index, SeededRandom random);
}

/// <summary>
/// The posteriors of the arms' means alone and in a context, of which each draw takes one, moved to the mean of their blend.
/// </summary>
internal sealed class BlendedPosteriors(IArmPosteriors alone, IArmPosteriors inContext, double weight) : IArmPosteriors
{
    public double MeanOf(int position) => Blend.Of(alone.MeanOf(position), inContext.MeanOf(position), weight);

    public double Draw(int position, int index, SeededRandom random)
    {
        var drawn = random.NextDouble() < weight ? inContext : alone;
        return Math.Clamp(drawn.Draw(position, index, random) - drawn.MeanOf(position) + MeanOf(position), 0, 1);
    }
}

/// <summary>
/// What may be believed of the mean scores of some arms in one objective, now. To each arm's own doubt it adds what they share: the level,
/// and rewards that may still come. Arms go by their places in the list that it was made for.
/// </summary>
internal sealed class Posteriors : IPosteriors
{
    /// <summary>Draws whose indices differ by a multiple of this have the same shared errors.</summary>
    public const int SharedDraws = 200;

    /// <summary>An arm may have moved by itself, by a standard deviation of this share of the level's move since it was played.</summary>
    private const double OwnMoveShare = 0.55;

    /// <summary>A tail below this share is no cause to wait.</summary>
    private const double SmallTail = 0.05;

    private readonly IArmPosteriors _own;
    private readonly ArmEvidence _evidence;
    private readonly int[] _arms, _positions;
    private readonly SharedDoubt _doubt;
    private readonly double _bestValue;
    private readonly double[] _moves;
    private readonly ByPace[] _views;
    private readonly (double LevelError, double Tails, int Pace)[] _shared = new (double, double, int)[SharedDraws];

    public Posteriors(IArmPosteriors own, ArmEvidence evidence, int[] arms, int[] positions, long now, SeededRandom random)
    {
        _own = own;
        _evidence = evidence;
        _arms = arms;
        _positions = positions;
        _doubt = evidence.DoubtAt(now);
        var best = positions.Select(own.MeanOf).DefaultIfEmpty().Max();
        _bestValue = _doubt.IsMinimised ? 1 - best : best;
        _moves = Array.ConvertAll(arms, evidence.MoveSince);
        _views = Array.ConvertAll(arms, evidence.ViewsOf);
        for (var index = 0; index < SharedDraws; index++)
        {
            // Half of the draws have no tail, and the others an exponential one.
            var quantile = ((61 * index % SharedDraws) + 0.5) / SharedDraws;
            _shared[index] = (
                index % 2 == 1 ? -_shared[index - 1].LevelError : _doubt.LevelError * random.NextNormal(),
                Math.Max(0, -2 * PortableMath.Log(2 * random.NextDouble())),
                evidence.Level.PaceAt(quantile));
        }
    }

    public double MeanOf(int place) => _own.MeanOf(_positions[place]);

    public bool IsUnderWay(int place) => _doubt.Tail > SmallTail || _evidence.MayBeSlower(_arms[place]);

    public double Draw(int place, int index, SeededRandom random, bool isCompared)
    {
        var score = _own.Draw(_positions[place], index, random);
        var (error, tails, pace) = _shared[index % SharedDraws];
        var view = _views[place][pace];
        var move = isCompared ? OwnMoveShare * (_moves[place] + view) : 0;
        score = error + view == 0 && _doubt.Tail == 0 ? score : _doubt.Moved(score, error + view, tails);
        return move == 0 ? score : Math.Clamp(score + (move * _bestValue * random.NextNormal()), 0, 1);
    }
}
