namespace ComoMab.Projections;

/// <summary>What a target plays at one place, as a log can tell of it.</summary>
/// <param name="WeightOf">What a play at that place weighs.</param>
/// <param name="Shares">For each arm that the target may play there, the chance that it does.</param>
/// <param name="Unsupported">The share of those that the log could not have shown.</param>
internal sealed record PlayPlan(Func<LoggedPlay, double> WeightOf, IReadOnlyDictionary<int, double> Shares, double Unsupported);

/// <summary>
/// How much each play of a log tells of what a target earns in one objective. An arm in its place weighs the target's share of it over the
/// log's (Li et al., 2018). A whole action weighs what a regression on the arms held gives it (Swaminathan et al., 2017).
/// </summary>
internal sealed class PlayWeights
{
    /// <summary>The regression on whole actions inverts a matrix with a row for each arm.</summary>
    private const int MostRegressed = 1_000;

    private readonly int _armCount;
    private readonly Dictionary<(int Arm, int Place), double> _weights;
    private readonly Dictionary<int, double> _counts;

    /// <summary>For each arm, the share of the requests in which the log could show it, as far as its probabilities tell.</summary>
    private readonly Dictionary<int, double> _support = [];

    /// <summary>The inverse of the mean of x xᵀ, where x flags an action's arms and ends in 1.</summary>
    private readonly double[] _inverse = [];
    private readonly double _ridge;

    /// <param name="all">The log's plays.</param>
    /// <param name="objective">The objective's index.</param>
    /// <param name="setup">The arms and objectives.</param>
    /// <param name="log">The log.</param>
    public PlayWeights(List<LoggedPlay> all, int objective, Setup setup, HistoryLog log)
    {
        Range = setup.Objectives[objective];
        _armCount = setup.Arms.Count;
        var alike = all.FindAll(play => play.IsWhole == Range.IsPerAction);
        var plays = alike.FindAll(play => !double.IsNaN(play.Rewards[objective]));
        if (plays.Count == 0)
        {
            throw Refuse.Invalid(log.Place, $"It has no value of {Refuse.Quote(Range.Name)} to evaluate.", "Leave that objective out.");
        }

        _counts = Sum(plays, play => play.Showing.Place, play => play.Count);
        _weights = Sum(plays, play => (play.Showing.Arms[0].Index, play.Showing.Place), play => play.Count * play.Weight);
        Means = Sum(plays, play => play.Showing.Place, play => play.Count * play.Rewards[objective] / _counts[play.Showing.Place]);
        Lowest = plays.Min(play => play.Count > 1 ? Range.Low : play.Rewards[objective]);
        Highest = plays.Max(play => play.Count > 1 ? Range.High : play.Rewards[objective]);
        var shown = Sum(alike, play => play.Showing.Place, play => play.Count);
        IsRanked = shown.Keys.Any(place => place > 0);
        var size = setup.WholeTable.Problem.Space.MaxArmsPerAction;
        Decisions = Range.IsPerAction || IsRanked ? shown.Values.Max()
            : Math.Max(shown[0] / size, log.GroupsByRound ? alike.DistinctBy(play => play.Decision).Sum(play => (double)play.Count) : 0);
        Sizes = shown.ToDictionary(place => place.Key, place => place.Value / Decisions);
        if (Range.IsPerAction)
        {
            _ridge = Math.Max(1e-9, 1e-3 / _counts[0]);
            _inverse = _armCount <= MostRegressed ? Inverse(plays) : throw Refuse.TooLarge(
                log.Place, $"Whole actions can be evaluated among at most {Refuse.Count(MostRegressed)} arms.", "Use a part of the log.");
        }

        // Rows that weigh 1 over their chances add up to the number of decisions, within their noise.
        foreach (var arm in log.HasProbabilities && !Range.IsPerAction ? alike.GroupBy(play => play.Showing.Arms[0].Index) : [])
        {
            var noise = Math.Sqrt(arm.Sum(play => play.Count * play.Weight * play.Weight));
            _support[arm.Key] = Math.Min(1, (arm.Sum(play => play.Count * play.Weight) + (3 * noise)) / Decisions);
        }
    }

    public Objective Range { get; }

    /// <summary>Whether its plays have places.</summary>
    public bool IsRanked { get; }

    public double Decisions { get; }

    /// <summary>For each place, how many plays a decision has there.</summary>
    public Dictionary<int, double> Sizes { get; }

    /// <summary>For each place, the mean reward.</summary>
    public Dictionary<int, double> Means { get; }

    public double Lowest { get; }

    public double Highest { get; }

    /// <param name="shares">For each arm that the target may play at the place, the chance that it does.</param>
    /// <param name="place">The place; 0 without a ranking.</param>
    public PlayPlan For(IReadOnlyDictionary<int, double> shares, int place)
    {
        if (!Range.IsPerAction)
        {
            var armCount = shares.Values.Sum();
            var supported = shares.Where(arm => _weights.ContainsKey((arm.Key, place)))
                .Sum(arm => arm.Value * _support.GetValueOrDefault(arm.Key, 1));
            return new(
                play => play.Showing.Arms[0].Index is var arm && shares.TryGetValue(arm, out var share)
                    ? share * play.Weight * _counts[place] / _weights[(arm, place)]
                    : 0,
                shares,
                armCount == 0 ? 0 : 1 - (supported / armCount));
        }

        double[] wanted = [.. Enumerable.Range(0, _armCount).Select(arm => shares.GetValueOrDefault(arm)), 1];
        var solved = new double[wanted.Length];
        Packed.Multiply(_inverse, wanted, solved);

        // What no sum of logged actions can stand for is left to the ridge.
        return _ridge * Math.Sqrt(Packed.Dot(solved, solved)) > 0.01 ? new(_ => 0, shares, 1)
            : new(play => play.Weight * (solved[^1] + play.Showing.Arms.Sum(arm => solved[arm.Index])), shares, 0);
    }

    private static Dictionary<T, double> Sum<T>(List<LoggedPlay> plays, Func<LoggedPlay, T> keyOf, Func<LoggedPlay, double> valueOf)
        where T : notnull => plays.AggregateBy(keyOf, 0.0, (sum, play) => sum + valueOf(play)).ToDictionary();

    private double[] Inverse(List<LoggedPlay> plays)
    {
        var matrix = new double[Packed.Size(_armCount + 1)];
        foreach (var play in plays)
        {
            int[] held = [.. play.Showing.Arms.Select(arm => arm.Index), _armCount];
            for (var row = 0; row < held.Length; row++)
            {
                for (var column = 0; column <= row; column++)
                {
                    matrix[Packed.Size(held[row]) + held[column]] += play.Count * play.Weight / _counts[0];
                }
            }
        }

        Packed.InvertWithRidge(matrix, [.. Enumerable.Repeat(_ridge, _armCount + 1)]);
        return matrix;
    }
}
