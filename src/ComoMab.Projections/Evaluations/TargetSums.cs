namespace ComoMab.Projections;

/// <summary>The sums of some weights, from which follows how far one row can move an estimate.</summary>
internal struct WeightSums
{
    public double Sum, Squares, Largest;

    /// <summary>Kish's (1965) effective sample.</summary>
    public readonly double EffectiveCount => Sum > 0 ? Sum * Sum / Squares : 0;

    /// <summary>The mean weight, where each counts in proportion to its size.</summary>
    public readonly double Typical => Sum > 0 ? Squares / Sum : 0;

    public void Add(double weight, long count)
    {
        if (weight > 0)
        {
            Sum = Sum + (count * weight);
            Squares = Squares + (count * weight * weight);
            Largest = Math.Max(Largest, weight);
        }
    }
}

/// <summary>
/// The sums behind one target's estimate in one objective. The estimate is a ratio: the sum of the scores y over the number n of the
/// decisions that count for the target. Its error, and that of its difference from the log's own ratio, follow from the products of
/// the vectors (y, n, the log's y, the log's n) of whole decisions, by the delta method.
/// </summary>
/// <param name="decisions">How many decisions count for the target.</param>
/// <param name="loggedDecisions">How many count for the log, in the comparison with this target.</param>
/// <param name="origin">A typical score, which is taken from all so that their products keep their digits.</param>
/// <param name="armCount">The number of arms.</param>
internal sealed class TargetSums(double decisions, double loggedDecisions, double origin, int armCount)
{
    private readonly double[] _open = new double[4];
    private readonly double[] _totals = new double[4];
    private readonly double[,] _products = new double[4, 4];

    /// <summary>For each bucket of users, the sum of its decisions' vectors, and then that of its rows' weights.</summary>
    private readonly Dictionary<ushort, double[]> _users = [];
    private double _openWeight;
    private WeightSums _weights, _gaining, _losing;
    private double _openBalance, _balanceSquares, _balance, _clusters, _allClusters;

    public double Decisions => decisions;

    /// <summary>How many decisions were scored, each of which may stand for several.</summary>
    public double ScoredDecisions => Math.Min(decisions, _clusters);

    public WeightSums Weights => _weights;

    /// <summary>The rows' weights in the difference, per decision: the positive ones, and the sizes of the negative ones.</summary>
    public (WeightSums Gaining, WeightSums Losing) DifferenceWeights => (_gaining, _losing);

    /// <summary>For each arm, the weight that the target gives it over all decisions.</summary>
    public double[] Wanted { get; } = new double[armCount];

    /// <summary>For each arm, that weight times its predicted mean.</summary>
    public double[] Predicted { get; } = new double[armCount];

    /// <summary>
    /// For each arm, the weight of its rows. It matches <see cref="Wanted"/> on average, where the log could show the arm.
    /// </summary>
    public double[] Shown { get; } = new double[armCount];

    /// <summary>On a sample of the decisions, how much more the final learner expects of its own choice than of the scored one.</summary>
    public (double Sum, double Count) Gain { get; set; }

    public double Value => origin + (_totals[0] / decisions);

    /// <summary>What the log earned on the requests that the target is compared on; NaN if it had none of them.</summary>
    public double LoggedValue => origin + (_totals[2] / loggedDecisions);

    public double Variance => VarianceOf([1 / decisions, -_totals[0] / decisions / decisions, 0, 0]);

    public double DifferenceVariance => VarianceOf(
        [1 / decisions, -_totals[0] / decisions / decisions, -1 / loggedDecisions, _totals[2] / loggedDecisions / loggedDecisions]);

    /// <summary>The standard error of the sum of <see cref="Shown"/> less that of <see cref="Wanted"/>.</summary>
    public double BalanceError => _clusters > 0 ? Math.Sqrt(Math.Max(0, _balanceSquares - (_balance * _balance / _clusters))) : 0;

    /// <summary>Takes a row that has a reward.</summary>
    /// <param name="arm">Its arm.</param>
    /// <param name="weight">Its weight for the target.</param>
    /// <param name="loggedWeight">Its weight for the log.</param>
    /// <param name="behind">The observations that it stands for.</param>
    public void AddRow(int arm, double weight, double loggedWeight, RunningMoments behind)
    {
        var (count, _, squares) = behind;
        var net = (weight > 0 ? weight / decisions : 0) - (loggedWeight / loggedDecisions);
        _weights.Add(weight, count);
        _gaining.Add(net, count);
        _losing.Add(-net, count);
        Shown[arm] += count * weight;
        _openBalance += weight;
        _openWeight += weight;
        _products[0, 0] += squares * weight * weight;
        _products[0, 2] += squares * weight * loggedWeight;
        _products[2, 2] += squares * loggedWeight * loggedWeight;
    }

    /// <summary>
    /// Takes an entry's scores and sizes, each 0 where it does not count, and the weight that the target gives its arms.
    /// </summary>
    public void AddEntry(double score, double size, double loggedScore, double loggedSize, double wanted)
    {
        _open[0] += score - (origin * size);
        _open[1] += size;
        _open[2] += loggedScore - (origin * loggedSize);
        _open[3] += loggedSize;
        _openBalance -= wanted;
    }

    /// <summary>Ends a decision, which stands for so many, of a bucket of users or of 0 for none.</summary>
    public void Close(long count, ushort user)
    {
        if (user > 0)
        {
            Packed.Add(_users.TryGetValue(user, out var sums) ? sums : _users[user] = new double[5], count, [.. _open, _openWeight]);
        }

        for (var first = 0; first < _open.Length; first++)
        {
            _totals[first] += count * _open[first];
            for (var second = first; second < _open.Length; second++)
            {
                _products[first, second] += count * _open[first] * _open[second];
            }
        }

        _clusters = _clusters + (_open[1] > 0 ? count : 0);
        _allClusters = _allClusters + count;
        _balance = _balance + (count * _openBalance);
        _balanceSquares = _balanceSquares + (count * _openBalance * _openBalance);
        _openBalance = 0;
        _openWeight = 0;
        Array.Clear(_open);
    }

    private double VarianceOf(double[] factors)
    {
        var variance = 0.0;
        for (var first = 0; first < factors.Length; first++)
        {
            for (var second = first; second < factors.Length; second++)
            {
                variance += (first == second ? 1 : 2) * factors[first] * factors[second] * _products[first, second];
            }
        }

        var byUser = Margins.ClusteredVariance(
            _users.Values.Select(sums => (Packed.Dot(factors, sums), sums[^1] / Math.Max(_weights.Sum, double.Epsilon))));
        return Math.Max(byUser, Math.Max(0, variance) * _clusters / Math.Max(1, _clusters - 1));
    }
}
