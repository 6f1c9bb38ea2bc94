using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>What an arm's trees expect in a context.</summary>
/// <param name="Mean">Its score.</param>
/// <param name="Variance">The variance of that, in units of the noise.</param>
/// <param name="Trust">From 0 to 1, by how many scores they have had.</param>
internal readonly record struct TreePrediction(double Mean, double Variance, double Trust)
{
    /// <summary>
    /// Whether they have found nothing to split by. They then only repeat the arm's mean, which is no evidence for trees.
    /// </summary>
    public bool AreFlat { get; init; }

    /// <summary>By how much they would move another prediction, if they had all the weight.</summary>
    public double LeadOver(double plainer) => Trust * (Mean - plainer);

    /// <summary>That lead as far as it is evidence for trees, which that of flat ones is not.</summary>
    public double TestedLeadOver(double plainer) => AreFlat ? 0 : LeadOver(plainer);
}

/// <summary>
/// Boosted trees on the context for each arm and objective, which learn what a regression cannot: parts that matter together, and
/// curves. Each keeps a bounded sample of its rows, and is fitted again when they have grown by some share.
/// </summary>
/// <remarks>
/// Fits are paid for from a credit of work that each change adds to, so they are spread out however many fall due at once.
/// </remarks>
internal sealed class TreeModel
{
    /// <summary>The cell of a part that a request left out. It is below all others.</summary>
    public const float Missing = -1e38f;

    /// <summary>A history records at most about so many numbers of all samples.</summary>
    private const int MostRecorded = 200_000;

    /// <summary>A sample has at most so many rows and cells, and all samples together take at most so many bytes.</summary>
    private const int MostRows = 4_096, MostCells = 1 << 17, MostBytes = 1 << 26;

    /// <summary>With room for fewer rows than this, there are no trees.</summary>
    private const int FewestRows = 32;

    /// <summary>The share by which rows grow between fits: where the trees are in use, and where they have not helped.</summary>
    private const double Growth = 0.2, IdleGrowth = 0.4;

    /// <summary>An arm's trees are first fitted after so many scores, and then trusted by half.</summary>
    private const double FirstScores = 8;

    private const long CreditPerChange = 100_000, MostCredit = 4_000_000;

    private readonly bool[] _areCategories;
    private readonly int _objectiveCount;
    private ImmutableSortedDictionary<int, ArmTrees> _all = ImmutableSortedDictionary<int, ArmTrees>.Empty;
    private int _mostRows;
    private long _credit = MostCredit;

    public TreeModel(IReadOnlyDictionary<string, FeatureKind> declared, PooledArms pooled, int objectiveCount)
    {
        _areCategories = [.. declared.ToNameMap().Values.Select(kind => kind != FeatureKind.Number)];
        _objectiveCount = objectiveCount;
        MoveTo(pooled);
    }

    public TreeModel Fork() => (TreeModel)MemberwiseClone();

    /// <summary>A context as a row: a number in single precision, a category as 24 bits of its hash, or <see cref="Missing"/>.</summary>
    public float[] RowOf(RequestContext context)
    {
        var row = new float[_areCategories.Length];
        for (var part = 0; part < row.Length; part++)
        {
            row[part] = context.At(part) switch
            {
                { Number: { } number } => (float)Math.Clamp(number, Missing / 2, -Missing / 2),
                { Text: { } text } => StableHash.Of(text) >> 40,
                _ => Missing,
            };
        }

        return row;
    }

    /// <summary>Takes a change in an arm's scores, and fits its trees if that is due.</summary>
    /// <param name="play">Whose scores changed, and in which round they were earned.</param>
    /// <param name="now">The round as of which a fit weighs the rows.</param>
    /// <param name="row">Its context.</param>
    /// <param name="change">The change, as it would be without forgetting.</param>
    /// <param name="forgetting">How weights fade.</param>
    /// <param name="isInUse">Whether the objective's trees have any weight in decisions.</param>
    public void Add(
        (int Arm, int Objective, long Round) play, long now, float[] row, in ScoreSums change, Forgetting forgetting, bool isInUse)
    {
        var index = IndexOf(play.Arm, play.Objective);
        if (_mostRows < FewestRows)
        {
            return;
        }

        var arm = (_all.GetValueOrDefault(index) ?? new(new(row.Length, [], []), now)).After(row, change, play.Round, forgetting);
        var growth = isInUse ? Growth : IdleGrowth;
        var isDue = arm.Weight >= FirstScores
            && (arm.FreshCount >= growth * Math.Min(arm.Weight, 4 * _mostRows) || forgetting.Decay(arm.AsOf, now) < 1 - growth);
        _credit = Math.Min(MostCredit, _credit + CreditPerChange);
        if ((isDue && _credit > 0) || arm.FreshCount > 2 * _mostRows)
        {
            arm = Fitted(index, arm, now, forgetting);
        }

        _all = _all.SetItem(index, arm);
    }

    /// <summary>Takes another pool. Arms that have left it lose their trees, unless there is room for all.</summary>
    public void MoveTo(PooledArms pooled)
    {
        var rowBytes = (sizeof(float) * _areCategories.Length) + Unsafe.SizeOf<RowSums>();
        var affordable = MostBytes / rowBytes / Math.Max(1, (long)pooled.PlayableCount * _objectiveCount) / 2;
        _mostRows = (int)Math.Min(affordable, Math.Min(MostRows, MostCells / _areCategories.Length));
        if (_all.Count > 2 * pooled.PlayableCount * _objectiveCount || _mostRows < FewestRows)
        {
            Forget((arm, _) => pooled.PositionOf(arm) < 0 || _mostRows < FewestRows);
        }
    }

    /// <summary>Fits all trees that have rows to catch up on, whatever that costs.</summary>
    public void FitAll(long now, Forgetting forgetting)
    {
        foreach (var (index, arm) in _all.Where(arm => arm.Value is { FreshCount: > 0 } && arm.Value.Weight >= FirstScores))
        {
            _all = _all.SetItem(index, Fitted(index, arm, now, forgetting));
        }
    }

    public void Forget(Func<int, int, bool> isForgotten) =>
        _all = _all.RemoveRange(_all.Keys.Where(index => isForgotten(index / _objectiveCount, index % _objectiveCount)));

    /// <summary>What an arm's trees expect; it has no trust if there are none.</summary>
    public TreePrediction Predict(int arm, int objective, ReadOnlySpan<float> row) =>
        _all.GetValueOrDefault(IndexOf(arm, objective)) is { Trees: { } trees, Weight: > 0 and var weight }
        && trees.Predict(row) is var (mean, variance)
            ? new(Math.Clamp(mean, 0, 1), variance, weight / (weight + FirstScores)) { AreFlat = trees.Roots.Length == 1 }
            : default;

    /// <summary>So many rows that stand for the requests so far, drawn evenly from those of all arms.</summary>
    public List<float[]> Requests(int objective, int count)
    {
        var samples = _all.Where(arm => arm.Key % _objectiveCount == objective).Select(arm => arm.Value.Rows).ToList();
        var stride = samples.Sum(rows => rows.Total.Weight) / count;
        var requests = new List<float[]>();
        var passed = stride / 2;
        foreach (var rows in stride > 0 ? samples : [])
        {
            for (var row = 0; row < rows.Count; row++)
            {
                for (passed += rows.Sums[row].Scores.Weight; passed >= stride; passed -= stride)
                {
                    requests.Add([.. rows[row]]);
                }
            }
        }

        return requests;
    }

    /// <summary>A history's sums, with the rows of the objectives whose trees have any of the given weights.</summary>
    public ContextSums AddTo(ContextSums sums, double[] weights)
    {
        var wanted = _all.Where(arm => weights[arm.Key % _objectiveCount] > 0 && arm.Value.Trees is not null).ToList();
        var each = Math.Min(_mostRows, MostRecorded / (_areCategories.Length + 4) / Math.Max(1, wanted.Count));
        var samples = wanted.Where(_ => each >= FirstScores).Select(arm =>
        {
            var rows = arm.Value.Merged(arm.Value.AsOf, Forgetting.Of(null), each, new SeededRandom((ulong)arm.Key)).Rows;
            return new TreeSample(arm.Key / _objectiveCount, arm.Key % _objectiveCount, new(rows.Cells), new(rows.Sums));
        }).ToValueList();
        return samples.Count == 0 ? sums : sums with { TreeWeights = new(weights), Samples = samples };
    }

    /// <summary>Starts from the rows of a history.</summary>
    public void Load(IEnumerable<TreeSample> samples)
    {
        foreach (var (arm, objective, cells, sums) in _mostRows < FewestRows ? [] : samples)
        {
            var index = IndexOf(arm, objective);
            _all = _all.SetItem(index, Fitted(index, new(new(_areCategories.Length, [.. cells], [.. sums]), 0), 0, Forgetting.Of(null)));
        }

        _credit = MostCredit;
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(_credit);
        writer.WriteEach(_all, arm =>
        {
            writer.Write(arm.Key);
            arm.Value.Write(writer);
        });
    }

    public void Read(SnapshotReader reader)
    {
        _credit = reader.Read<long>();
        _all = reader.ReadEach(() => KeyValuePair.Create(reader.Read<int>(), ArmTrees.Read(reader))).ToImmutableSortedDictionary();
    }

    private int IndexOf(int arm, int objective) => (arm * _objectiveCount) + objective;

    private ArmTrees Fitted(int index, ArmTrees arm, long now, Forgetting forgetting)
    {
        var random = new SeededRandom(StableHash.Of((ulong)index, (ulong)now));
        arm = arm.Merged(now, forgetting, _mostRows, random);
        var (trees, work) = Boosting.Fit(arm.Rows, _areCategories, random);
        _credit -= work;
        return arm with { Trees = trees };
    }
}
