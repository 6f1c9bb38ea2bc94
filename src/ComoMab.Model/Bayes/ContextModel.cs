using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>
/// How each arm's scores depend on the context: a regression for each arm and objective, around what the arms share. Observations go into
/// sums, to which <see cref="Fit"/> fits the regressions; between fits, each observation updates its own regression.
/// </summary>
internal sealed class ContextModel
{
    /// <summary>After much new data at once, so many passes let the variances of the coefficients settle.</summary>
    public const int SettlingPasses = 5;

    /// <summary>So many arms that have left the pool, or as many as can be played, keep what they have learned of contexts.</summary>
    public const int KeptRetired = 64;

    private readonly int _objectiveCount;
    private ContextColumns _columns;
    private RegressionTable _regressions;
    private Standardisation _standard = new([], [], []);
    private RegressionPrior[] _priors;
    private PooledArms _pooled;

    // The arms that are not playable and may have sums of contexts; null until the first change of the pool has looked at all.
    private ImmutableHashSet<int>? _retired;

    // The columns of the last context that was added, which the other arms and objectives of its decision need again.
    private (RequestContext? Context, long Round, double[] Columns) _last = (null, 0, []);

    /// <summary>A model that has seen nothing, whose weights are 1 in a round.</summary>
    public ContextModel(IReadOnlyDictionary<string, FeatureKind> declared, PooledArms pooled, int objectiveCount, long round)
    {
        _objectiveCount = objectiveCount;
        _pooled = pooled;
        FittedAt = round;
        _columns = ContextColumns.For(declared, (long)pooled.PlayableCount * objectiveCount);
        _regressions = new RegressionTable();
        _priors = [.. Enumerable.Repeat(RegressionPrior.None, objectiveCount)];
    }

    /// <summary>A model that holds the sums of a history, and is not yet fitted.</summary>
    public ContextModel(IReadOnlyDictionary<string, FeatureKind> declared, PooledArms pooled, int objectiveCount, ContextSums sums)
        : this(declared, pooled, objectiveCount, 0)
    {
        _columns = ContextColumns.Of(declared, sums, (long)pooled.PlayableCount * objectiveCount);
        foreach (var regression in sums.Regressions)
        {
            _regressions.Writable((regression.Arm * objectiveCount) + regression.Objective).Load(regression);
        }
    }

    /// <summary>The round of the last fit.</summary>
    public long FittedAt { get; private set; }

    /// <summary>Whether updates of large covariances may wait, which rounds otherwise. See <see cref="DeferredMatrix"/>.</summary>
    public bool DefersUpdates { get; init; } = true;

    public int ColumnCount => _columns.Count;

    /// <summary>How many texts of one category it can tell apart.</summary>
    public int Places => _columns.Places;

    public ContextModel Fork()
    {
        var fork = (ContextModel)MemberwiseClone();
        fork._columns = _columns.Fork();
        fork._regressions = _regressions.Fork();
        return fork;
    }

    /// <summary>Changes the sums of an arm, and its regression with them. It returns false if that regression now needs a fit.</summary>
    /// <param name="arm">The arm's index in the run's table.</param>
    /// <param name="objective">The objective's index.</param>
    /// <param name="change">The change, as it would be without forgetting.</param>
    /// <param name="decision">The decision that it belongs to.</param>
    /// <param name="forgetting">How weights fade.</param>
    public bool Add(int arm, int objective, ScoreSums change, in LearnedRequest decision, Forgetting forgetting)
    {
        var x = decision.Context.Count == 0 ? [] : ColumnsOf(decision);
        var regression = _regressions.Writable((arm * _objectiveCount) + objective);
        var prior = _priors[objective];
        var position = _pooled.PositionOf(arm);
        if (forgetting.Forgets)
        {
            // A fitted regression keeps the round of its fit, and later observations weigh more than 1. Any other moves on with them.
            MoveOn(regression, position >= 0 && prior.IsFitted ? FittedAt : Math.Max(FittedAt, decision.Round), forgetting);
            var weight = forgetting.Decay(decision.Round, regression.AsOf) / forgetting.Decay(regression.AsOf, decision.Round);
            change = change.Times(weight);
        }

        regression.Add(x, change);
        _retired = position < 0 ? _retired?.Add(arm) : _retired;
        if (position < 0 || !prior.IsFitted)
        {
            return true;
        }

        if (regression.Coefficients.Length == 0)
        {
            prior.Start(regression, position);
        }

        if (x.Length == 0)
        {
            return regression.Update(_standard.Typical, change, DefersUpdates);
        }

        Span<double> z = stackalloc double[_standard.Count];
        _standard.Apply(x, z);
        return regression.Update(z, change, DefersUpdates);
    }

    /// <summary>Fits all regressions to their sums, as of a round. More passes let the variances settle after much new data.</summary>
    public void Fit(long round, Func<int, Forgetting> forgettingOf, int passes = 1)
    {
        FittedAt = round;
        ArmRegression?[][] regressions = [.. _priors.Select(
            (_, objective) => Array.ConvertAll(_pooled.Arms, arm => _regressions.Unfitted((arm * _objectiveCount) + objective)))];
        foreach (var (objective, row) in regressions.Index())
        {
            foreach (var regression in row.OfType<ArmRegression>())
            {
                MoveOn(regression, round, forgettingOf(objective));
            }
        }

        _standard = Standardisation.Of(_columns, regressions.SelectMany(row => row).OfType<ArmRegression>());
        for (var pass = 0; pass < passes; pass++)
        {
            _priors = [.. _priors.Select(
                (last, objective) => RegressionFit.Of(_columns, _standard, regressions[objective], _pooled.Features, last))];
        }
    }

    /// <summary>
    /// Takes another pool, and frees the posteriors of the last one. Of the arms outside it, those that have just left and then the newest
    /// keep their sums of contexts. A fit must follow.
    /// </summary>
    public void MoveTo(PooledArms pooled)
    {
        foreach (var arm in _pooled.Arms)
        {
            for (var objective = 0; objective < _objectiveCount; objective++)
            {
                _regressions.Unfitted((arm * _objectiveCount) + objective);
            }
        }

        var left = _pooled.Arms.ToHashSet();
        var staying = pooled.Arms.ToHashSet();
        var retired = ((IEnumerable<int>?)_retired ?? _regressions.Indices.Select(index => index / _objectiveCount)).Union(left)
            .Where(arm => !staying.Contains(arm) && WithContexts(arm).Any())
            .OrderByDescending(left.Contains).ThenByDescending(arm => arm).ToList();
        var kept = Math.Max(KeptRetired, pooled.PlayableCount);
        foreach (var index in retired.Skip(kept).SelectMany(WithContexts))
        {
            _regressions.Writable(index).ForgetContexts();
        }

        _retired = [.. retired.Take(kept)];
        _pooled = pooled;
        _columns.Narrow((long)pooled.PlayableCount * _objectiveCount);
    }

    /// <summary>
    /// Adds whatever a regression lacks of all that is known of its arm, as observations of unknown context. A fit must follow.
    /// </summary>
    public void Complete(int arm, int objective, Estimate seen)
    {
        var regression = _regressions.Writable((arm * _objectiveCount) + objective);
        var lacking = seen.Count - regression.Weight is var weight && weight > 1e-6 * seen.Count ? weight : 0;
        var sum = lacking > 0 ? Math.Clamp((seen.Count * seen.Mean) - regression.Sum, 0, lacking) : 0;
        var mean = (regression.Sum + sum) / Math.Max(regression.Weight + lacking, double.Epsilon);
        regression.Add([], new ScoreSums(lacking, sum, (regression.Weight + lacking) * (seen.Variance + (mean * mean))));
        regression.AsOf = FittedAt;
    }

    /// <summary>Gives a text's column to another text. The sums are then those of a model that never had the first.</summary>
    public void Replace(int part, string old, string text)
    {
        if (_columns.Rename(part, old, text) is not { } column)
        {
            return;
        }

        foreach (var index in _regressions.Indices.Where(index => _regressions[index]!.Products.Length > 0))
        {
            _regressions.Writable(index).Empty(column, _priors[index % _objectiveCount].Ridge.ElementAtOrDefault(column));
        }

        _last = (null, 0, []);
    }

    /// <summary>Forgets all that some arms have earned in some objectives. A fit must follow.</summary>
    public void Forget(Func<int, int, bool> isForgotten)
    {
        foreach (var index in _regressions.Indices.Where(index => isForgotten(index / _objectiveCount, index % _objectiveCount)))
        {
            _regressions.Remove(index);
        }
    }

    /// <summary>The sums of the observations whose context is known, as a history records them.</summary>
    public ContextSums Sums() => _columns.With([.. _regressions.Indices.Where(index => _regressions[index]!.Products.Length > 0).Select(
        index => new RegressionSums(
            index / _objectiveCount, index % _objectiveCount, new([.. _regressions[index]!.Products]),
                new([.. _regressions[index]!.Squares])))]);

    /// <summary>Turns every score y of an objective into scale · y + shift. A fit must follow.</summary>
    public void Rescale(int objective, double scale, double shift, int armCount)
    {
        for (var arm = 0; arm < armCount; arm++)
        {
            _regressions.Unfitted((arm * _objectiveCount) + objective)?.Rescale(scale, shift);
        }

        _priors = [.. _priors.Select((prior, index) => index == objective ? RegressionPrior.None : prior)];
    }

    /// <summary>The mean of z zᵀ over an objective's observations, packed, and their weight.</summary>
    public (double[] MeanSquares, double Weight) ContextsSeen(int objective)
    {
        var sum = new double[Packed.Size(_standard.Count)];
        foreach (var regression in _pooled.Arms.Select(arm => _regressions[(arm * _objectiveCount) + objective]).OfType<ArmRegression>())
        {
            Packed.Add(sum, 1, _standard.SumsOf(regression).Squares);
        }

        return (Array.ConvertAll(sum, cell => cell / Math.Max(1, sum[0])), Math.Max(1, sum[0]));
    }

    /// <summary>What the model expects in a context, or in the typical one if that is empty.</summary>
    /// <param name="context">The context.</param>
    /// <param name="scratch">Room that the forecast may use for as long as it is read; null for its own.</param>
    public Forecast For(RequestContext context, StrongBox<double[]>? scratch = null)
    {
        double[] z = [.. _standard.Typical];
        if (context.Count > 0 && z.Length > 0)
        {
            _columns.Encode(context, long.MaxValue, z);
            _standard.Apply(z, z);
        }

        return new Forecast(z, _columns, _standard.Typical, _priors, _regressions, _pooled) { Scratch = scratch ?? new([]) };
    }

    /// <summary>The same for a decision that is about to be learned from, whose columns are then at hand.</summary>
    public Forecast For(in LearnedRequest decision)
    {
        double[] z = [.. _standard.Typical];
        if (decision.Context.Count > 0)
        {
            _standard.Apply(ColumnsOf(decision), z);
        }

        return new Forecast(z, _columns, _standard.Typical, _priors, _regressions, _pooled) { Scratch = new([]) };
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(FittedAt);
        _columns.Write(writer);
        _standard.Write(writer);
        _regressions.Write(writer);
        writer.WriteEach(_priors, prior => prior.Write(writer));
    }

    /// <summary>Fills a model that has seen nothing.</summary>
    public void Read(SnapshotReader reader, IReadOnlyDictionary<string, FeatureKind> declared)
    {
        FittedAt = reader.Read<long>();
        _columns = ContextColumns.Read(reader, declared);
        _standard = Standardisation.Read(reader);
        _regressions = RegressionTable.Read(reader);
        _priors = reader.ReadEach(() => RegressionPrior.Read(reader));
    }

    private static void MoveOn(ArmRegression regression, long round, Forgetting forgetting)
    {
        if (forgetting.Forgets && round > regression.AsOf)
        {
            regression.Fade(forgetting.Decay(regression.AsOf, round));
            regression.AsOf = round;
        }
    }

    private IEnumerable<int> WithContexts(int arm) =>
        Enumerable.Range(arm * _objectiveCount, _objectiveCount).Where(index => _regressions[index]?.Products.Length > 0);

    private double[] ColumnsOf(in LearnedRequest decision)
    {
        _columns.Learn(decision.Context, decision.Round, decision.Now);
        if (!ReferenceEquals(_last.Context, decision.Context) || _last.Round != decision.Round || _last.Columns.Length != _columns.Count)
        {
            _last = (decision.Context, decision.Round, new double[_columns.Count]);
            _columns.Encode(decision.Context, decision.Round, _last.Columns);
        }

        return _last.Columns;
    }
}

/// <summary>The decision that an observation belongs to.</summary>
/// <param name="Context">Its context; empty if that is unknown.</param>
/// <param name="Round">Its round.</param>
/// <param name="Now">How many decisions the run has made.</param>
internal readonly record struct LearnedRequest(RequestContext Context, long Round, long Now);
