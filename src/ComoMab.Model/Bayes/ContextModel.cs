using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>
/// How each arm's scores depend on the context: a line for each arm and objective, around what the arms share. Observations go into
/// sums, to which <see cref="Fit"/> fits the lines; between fits, each observation updates its own line.
/// </summary>
internal sealed class ContextModel
{
    private readonly int _objectiveCount;
    private ContextColumns _columns;
    private LineTable _lines;
    private Standardisation _standard = new([], [], []);
    private LinePrior[] _priors;
    private Cohort _cohort;

    // The columns of the last context that was added, which the other arms and objectives of its decision need again.
    private (RequestContext? Context, long Round, double[] Columns) _last = (null, 0, []);

    /// <summary>A model that has seen nothing, whose weights are 1 in a round.</summary>
    public ContextModel(IReadOnlyDictionary<string, FeatureKind> declared, Cohort cohort, int objectiveCount, long round)
    {
        _objectiveCount = objectiveCount;
        _cohort = cohort;
        FittedAt = round;
        _columns = ContextColumns.For(declared, (long)cohort.PlayableCount * objectiveCount);
        _lines = new LineTable();
        _priors = [.. Enumerable.Repeat(LinePrior.None, objectiveCount)];
    }

    /// <summary>A model that holds the sums of a history, and is not yet fitted.</summary>
    public ContextModel(IReadOnlyDictionary<string, FeatureKind> declared, Cohort cohort, int objectiveCount, ContextSums sums)
        : this(declared, cohort, objectiveCount, 0)
    {
        _columns = ContextColumns.Of(declared, sums, (long)cohort.PlayableCount * objectiveCount);
        foreach (var line in sums.Lines)
        {
            _lines.Writable((line.Arm * objectiveCount) + line.Objective).Load(line);
        }
    }

    /// <summary>The round of the last fit.</summary>
    public long FittedAt { get; private set; }

    public int ColumnCount => _columns.Count;

    public ContextModel Fork()
    {
        var fork = (ContextModel)MemberwiseClone();
        fork._columns = _columns.Fork();
        fork._lines = _lines.Fork();
        return fork;
    }

    /// <summary>Changes the sums of an arm, and its line with them. It returns false if that line now needs a fit.</summary>
    /// <param name="arm">The arm's index in the run's table.</param>
    /// <param name="objective">The objective's index.</param>
    /// <param name="change">The change, as it would be without forgetting.</param>
    /// <param name="decision">The decision that it belongs to.</param>
    /// <param name="forgetting">How weights fade.</param>
    public bool Add(int arm, int objective, ScoreSums change, in Occasion decision, Forgetting forgetting)
    {
        var x = decision.Context.Count == 0 ? [] : ColumnsOf(decision);
        var line = _lines.Writable((arm * _objectiveCount) + objective);
        var prior = _priors[objective];
        var position = _cohort.PositionOf(arm);
        if (forgetting.Forgets)
        {
            // A fitted line keeps the round of its fit, and later observations weigh more than 1. Any other moves on with them.
            MoveOn(line, position >= 0 && prior.IsFitted ? FittedAt : Math.Max(FittedAt, decision.Round), forgetting);
            var weight = forgetting.Decay(decision.Round, line.AsOf) / forgetting.Decay(line.AsOf, decision.Round);
            change = change.Times(weight);
        }

        line.Add(x, change);
        if (position < 0 || !prior.IsFitted)
        {
            return true;
        }

        if (line.Coefficients.Length == 0)
        {
            prior.Start(line, position);
        }

        if (x.Length == 0)
        {
            return line.Update(_standard.Typical, change);
        }

        Span<double> z = stackalloc double[_standard.Count];
        _standard.Apply(x, z);
        return line.Update(z, change);
    }

    /// <summary>Fits all lines to their sums, as of a round. More passes let the variances settle after much new data.</summary>
    public void Fit(long round, Forgetting forgetting, int passes = 1)
    {
        FittedAt = round;
        ArmLine?[][] lines = [.. _priors.Select(
            (_, objective) => Array.ConvertAll(_cohort.Arms, arm => _lines.Unfitted((arm * _objectiveCount) + objective)))];
        var all = lines.SelectMany(row => row).OfType<ArmLine>().ToList();
        all.ForEach(line => MoveOn(line, round, forgetting));
        _standard = Standardisation.Of(_columns, all);
        for (var pass = 0; pass < passes; pass++)
        {
            _priors = [.. _priors.Select((last, objective) => LineFit.Of(_columns, _standard, lines[objective], _cohort.Features, last))];
        }
    }

    /// <summary>Takes another cohort, and frees the posteriors of the last one. A fit must follow.</summary>
    public void MoveTo(Cohort cohort)
    {
        foreach (var arm in _cohort.Arms)
        {
            for (var objective = 0; objective < _objectiveCount; objective++)
            {
                _lines.Unfitted((arm * _objectiveCount) + objective);
            }
        }

        _cohort = cohort;
        _columns.Narrow((long)cohort.PlayableCount * _objectiveCount);
    }

    /// <summary>
    /// Adds whatever a line lacks of all that is known of its arm, as observations of unknown context. A fit must follow.
    /// </summary>
    public void Complete(int arm, int objective, Estimate seen)
    {
        var line = _lines.Writable((arm * _objectiveCount) + objective);
        var lacking = seen.Count - line.Weight is var weight && weight > 1e-6 * seen.Count ? weight : 0;
        var sum = lacking > 0 ? Math.Clamp((seen.Count * seen.Mean) - line.Sum, 0, lacking) : 0;
        var mean = (line.Sum + sum) / Math.Max(line.Weight + lacking, double.Epsilon);
        line.Add([], new ScoreSums(lacking, sum, (line.Weight + lacking) * (seen.Variance + (mean * mean))));
        line.AsOf = FittedAt;
    }

    /// <summary>The sums of the observations whose context is known, as a history records them.</summary>
    public ContextSums Sums() => _columns.With([.. _lines.Indices.Where(index => _lines[index]!.Products.Length > 0).Select(
        index => new LineSums(
            index / _objectiveCount, index % _objectiveCount, new([.. _lines[index]!.Products]), new([.. _lines[index]!.Squares])))]);

    /// <summary>Turns every score y of an objective into scale · y + shift. A fit must follow.</summary>
    public void Rescale(int objective, double scale, double shift, int armCount)
    {
        for (var arm = 0; arm < armCount; arm++)
        {
            _lines.Unfitted((arm * _objectiveCount) + objective)?.Rescale(scale, shift);
        }

        _priors = [.. _priors.Select((prior, index) => index == objective ? LinePrior.None : prior)];
    }

    /// <summary>The mean of z zᵀ over an objective's observations, packed, and their weight.</summary>
    public (double[] MeanSquares, double Weight) ContextsSeen(int objective)
    {
        var sum = new double[Packed.Size(_standard.Count)];
        foreach (var line in _cohort.Arms.Select(arm => _lines[(arm * _objectiveCount) + objective]).OfType<ArmLine>())
        {
            Packed.Add(sum, 1, _standard.SumsOf(line).Squares);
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

        return new Forecast(z, _columns, _standard.Typical, _priors, _lines, _cohort) { Scratch = scratch ?? new([]) };
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(FittedAt);
        _columns.Write(writer);
        _standard.Write(writer);
        _lines.Write(writer);
        writer.WriteEach(_priors, prior => prior.Write(writer));
    }

    /// <summary>Fills a model that has seen nothing.</summary>
    public void Read(SnapshotReader reader, IReadOnlyDictionary<string, FeatureKind> declared)
    {
        FittedAt = reader.Read<long>();
        _columns = ContextColumns.Read(reader, declared);
        _standard = Standardisation.Read(reader);
        _lines = LineTable.Read(reader);
        _priors = reader.ReadEach(() => LinePrior.Read(reader));
    }

    private static void MoveOn(ArmLine line, long round, Forgetting forgetting)
    {
        if (forgetting.Forgets && round > line.AsOf)
        {
            line.Fade(forgetting.Decay(line.AsOf, round));
            line.AsOf = round;
        }
    }

    private double[] ColumnsOf(in Occasion decision)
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
internal readonly record struct Occasion(RequestContext Context, long Round, long Now);
