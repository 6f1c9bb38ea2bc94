using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>One column of a row of a <see cref="SparseRegression"/>.</summary>
/// <param name="Key">The hash that names its weight.</param>
/// <param name="Value">Its value.</param>
/// <param name="Group">The group of weights whose spread it shares.</param>
internal readonly record struct Term(ulong Key, double Value, int Group);

/// <summary>
/// A logistic regression of values from 0 to 1 on any number of sparse columns, learned online. Each weight has a normal belief of its own,
/// which each row updates by assumed density filtering, as in Graepel et al. (2010). The spread of each group of weights is learned by
/// MacKay's rule, so columns that tell nothing cost little. Values other than 0 and 1 count by their <see cref="Dispersion"/>.
/// </summary>
/// <param name="expectedSpreads">
/// The variance that the weights of each group are expected to have; 0 leaves it out. Group 0 is the constant.
/// </param>
internal sealed class SparseRegression(double[] expectedSpreads)
{
    /// <summary>How many weights' worth of evidence an expected spread counts as.</summary>
    private const double SpreadEvidence = 4;

    /// <summary>A learned spread is at most so many times narrower, or wider, than the expected one.</summary>
    private const double Narrowest = 30, Widest = 4;

    /// <summary>
    /// The constant remembers about so many rows, or clicks, and so follows a level that moves. Other weights remember more.
    /// </summary>
    private const double ConstantRows = 500, ConstantClicks = 150, OtherMultiple = 40;

    /// <summary>The offset follows the mean of the values until so many have been other than 0.</summary>
    private const double SettlingValues = 30;

    /// <summary>While the level moves, the constant remembers this share of that.</summary>
    private const double MovingShare = 0.1;

    private const double NoiseMemory = 0.9995;

    private WeightTable _weights = new();
    private (double Squares, double Determined)[] _groups = new (double, double)[expectedSpreads.Length];
    private double[] _inversePriors = Array.ConvertAll(expectedSpreads, spread => 1 / spread);
    private Sums _sums;
    private LevelWatch _level;

    /// <summary>The rounds after which evidence counts half; infinite for none.</summary>
    public double HalfLife { get; set; } = double.PositiveInfinity;

    /// <summary>
    /// What the logit is measured from: at first 0 for values of 0 or 1, and otherwise that of their mean. It moves with the level.
    /// </summary>
    public double Offset => _sums.Offset;

    public bool IsLevelMoving => _level.IsMoving;

    /// <summary>The variance of a value as a share of the most that it could be. Early on it is taken to be large.</summary>
    public double Dispersion => !_sums.IsGraded ? 1 : PortableMath.Logistic(Offset) is var mean && Math.Min(mean, 1 - mean) is var near
        ? Math.Clamp((_sums.Squares + (2 * near * near)) / (_sums.MostSquares + (2 * near)), 1e-5 * near, 1) : 1;

    public SparseRegression Fork()
    {
        var fork = (SparseRegression)MemberwiseClone();
        fork._weights = _weights.Fork();
        fork._groups = [.. _groups];
        fork._inversePriors = [.. _inversePriors];
        return fork;
    }

    /// <summary>Whether a weight has been learned from.</summary>
    public bool Knows(ulong key) => _weights[key].Key != 0;

    /// <summary>The belief about the weighted sum of some terms.</summary>
    public Logit Of(ReadOnlySpan<Term> terms)
    {
        double mean = 0, variance = 0;
        foreach (ref readonly var term in terms)
        {
            if (expectedSpreads[term.Group] == 0)
            {
                continue;
            }

            var weight = _weights[term.Key];
            var own = 1 / (weight.Precision + _inversePriors[term.Group]);
            mean += weight.Pull * own * term.Value;
            variance += own * term.Value * term.Value;
        }

        return new(mean, variance);
    }

    /// <summary>Learns from a row.</summary>
    /// <param name="terms">Its terms, the constant first, and no two with one key.</param>
    /// <param name="value">Its value, or the mean of several.</param>
    /// <param name="round">The round that it is learned in.</param>
    /// <param name="count">How many values it stands for.</param>
    /// <returns>The value that it expected.</returns>
    public double Learn(List<Term> terms, double value, long round, double count = 1)
    {
        Meet(value, count);
        var before = Of(CollectionsMarshal.AsSpan(terms));
        var whole = before + new Logit(Offset, 0);
        var precision = count / Dispersion;
        var step = count == 1 && !_sums.IsGraded ? LogitStep.OfOutcome(whole, value) : LogitStep.OfMean(whole, value, precision);
        var most = step.Fitted * (1 - step.Fitted);
        if (count == 1)
        {
            // The product of the errors before and after is the variance that the row's own weights do not explain.
            _sums.Squares = (NoiseMemory * _sums.Squares) + ((value - PortableMath.Logistic(whole.Mean)) * (value - step.Fitted));
            _sums.MostSquares = (NoiseMemory * _sums.MostSquares) + most;
            Watch(terms[0], value, before, precision);
        }

        Move(terms, step.Pull, step.Narrowing, precision * most / count, round);
        return whole.Expected;
    }

    /// <summary>Takes a change in the value of a row that was learned from, to the first order.</summary>
    public void Correct(List<Term> terms, double change, long round)
    {
        var before = Of(CollectionsMarshal.AsSpan(terms));
        var mean = PortableMath.Logistic(Offset + before.Mean);
        var pull = change / (Dispersion + (before.Variance * Math.Max(mean * (1 - mean), Math.Abs(change) / 2)));
        Move(terms, pull, 0, double.PositiveInfinity, round);
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(_sums);
        writer.Write(_level);
        writer.WriteAll<(double, double)>(_groups);
        writer.WriteAll<double>(_inversePriors);
        _weights.Write(writer);
    }

    public void Read(SnapshotReader reader)
    {
        _sums = reader.Read<Sums>();
        _level = reader.Read<LevelWatch>();
        _groups = reader.ReadAll<(double, double)>();
        _inversePriors = reader.ReadAll<double>();
        _weights.Read(reader);
    }

    private void Watch(Term constant, double value, Logit before, double precision)
    {
        var expected = (before + new Logit(Offset, 0)).Expected;
        var information = precision * expected * (1 - expected);
        if (_sums.NonZero > SettlingValues && _sums.Count > ConstantRows)
        {
            var unit = Math.Max(1, ConstantRows * information / ConstantClicks);
            _sums.Offset += _level.Add(precision * (value - expected), information, unit, Offset + Of([constant]).Mean);
        }
    }

    /// <summary>
    /// The first single value between 0 and 1 shows that they are grades or amounts, of any size. Unless much was learned by then, learning
    /// starts anew around their mean.
    /// </summary>
    private void Meet(double value, double count)
    {
        _sums.Count += count;
        _sums.Sum += count * value;
        _sums.NonZero += value > 0 ? count : 0;
        var isSettling = _sums.NonZero - count < SettlingValues;
        if (!_sums.IsGraded && value is > 0 and < 1 && count == 1)
        {
            _sums.IsGraded = true;
            _weights = isSettling ? new() : _weights;
        }

        if (isSettling && (_sums.IsGraded || count != 1))
        {
            var mean = Math.Clamp(_sums.Sum / _sums.Count, 1e-12, 1 - 1e-6);
            _sums.Offset = PortableMath.Log(mean / (1 - mean));
        }
    }

    /// <param name="terms">The row's terms.</param>
    /// <param name="pull">By how much the logit moves, over its variance.</param>
    /// <param name="narrowing">By what share of its square its variance falls.</param>
    /// <param name="information">What one row tells of the logit.</param>
    /// <param name="round">The round.</param>
    private void Move(List<Term> terms, double pull, double narrowing, double information, long round)
    {
        var most = Math.Max(ConstantClicks, ConstantRows * information);
        foreach (var term in terms)
        {
            if (expectedSpreads[term.Group] == 0)
            {
                continue;
            }

            var old = _weights[term.Key];
            var prior = _inversePriors[term.Group];
            var variance = 1 / (old.Precision + prior);
            var mean = (old.Pull + (term.Value * pull)) * variance;
            var precision = (1 / (variance * Math.Max(1e-9, 1 - (variance * term.Value * term.Value * narrowing)))) - prior;
            precision *= double.IsFinite(HalfLife) && old.Key != 0
                ? PortableMath.Exp(PortableMath.Ln2 * (old.Round - round) / HalfLife)
                : 1;
            precision = Math.Clamp(precision, 0, most * (term.Group > 0 ? OtherMultiple : IsLevelMoving ? MovingShare : 1));
            var next = new Weight(
                term.Key, precision, mean * (precision + prior), (float)(mean * mean), (float)(precision / (precision + prior)), round);
            _groups[term.Group].Squares += (double)next.Square - old.Square;
            _groups[term.Group].Determined += (double)next.Determined - old.Determined;
            _weights.Set(next);
        }

        var last = 0;
        foreach (var (_, _, group) in terms)
        {
            if (group != last && group > 0 && expectedSpreads[group] > 0)
            {
                var expected = expectedSpreads[group];
                var spread = (_groups[group].Squares + (SpreadEvidence * expected)) / (_groups[group].Determined + SpreadEvidence);
                _inversePriors[group] = 1 / Math.Clamp(spread, expected / Narrowest, expected * Widest);
                last = group;
            }
        }
    }

    private record struct Sums(double Count, double Sum, double NonZero, double Offset, double Squares, double MostSquares, bool IsGraded);
}
