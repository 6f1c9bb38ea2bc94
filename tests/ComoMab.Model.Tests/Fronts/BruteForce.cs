namespace ComoMab.Model.Tests;

/// <summary>A small case with values and exclusions, and its fronts by their definitions, in whole numbers.</summary>
internal sealed class BruteForce
{
    private readonly int[] _whole;
    private readonly Dictionary<Choice, ValueList<int>> _sums;

    /// <summary>Values are whole numbers over a denominator, from a few levels so that ties are common.</summary>
    public BruteForce(Random random, SmallCase small, int denominator = 10, bool excludes = true, bool costs = false)
    {
        var (d, levels) = (random.Next(1, 6), random.GetItems([1, 2, 4, denominator], 1)[0]);
        var (low, high) = costs ? (-levels, -1) : (random.Next(2) * -levels, levels);
        (Case, Denominator) = (small, denominator);
        Objectives = costs ? Sets.Objectives(d, 0, 2, Goal.Min) : Sets.Objectives(d, -1, 1);
        _whole = [.. Enumerable.Range(0, small.Arms.Count * d).Select(_ => random.Next(low, high + 1))];
        Excluded = excludes && random.Next(2) == 0 ? [.. small.Arms.Select(_ => random.Next(6) == 0)] : [];
        Open = small.Actions.FindAll(action => Excluded.Length == 0 || !action.Arms.Any(arm => Excluded[arm]));
        _sums = small.Actions.ToDictionary(action => action, action => Enumerable.Range(0, d).Select(j => action.Arms
            .Select((arm, slot) => (int)small.Set.WeightOf(action, slot, j) * _whole[(arm * d) + j]).Sum())
            .ToValueList());
    }

    public SmallCase Case { get; }

    public int Denominator { get; }

    /// <summary>Every range has the width 2.</summary>
    public ValueList<Objective> Objectives { get; }

    public double[] Values => [.. _whole.Select(value => (double)value / Denominator)];

    public bool[] Excluded { get; }

    /// <summary>The actions without an excluded arm.</summary>
    public List<Choice> Open { get; }

    public ActionSpace Compile() => ActionSpace.Compile(Case.Set, Case.Arms, Objectives);

    public ValueList<int> SumOf(Choice action) => _sums[action];

    public List<Choice> Front(FrontKind kind)
    {
        var distinct = Open.Select(SumOf).Distinct().ToList();
        var left = distinct.Where(own => !distinct.Exists(other => Beats(other, own, kind))).ToHashSet();
        return Open.FindAll(action => left.Contains(SumOf(action)));
    }

    /// <summary>Each action's gap in range widths, in the order of <see cref="Open"/>.</summary>
    public List<double> Gaps()
    {
        var best = Front(FrontKind.Super).Select(SumOf).Distinct().ToList();
        return Open.ConvertAll(action =>
            best.Max(other => Math.Max(0, other.Zip(SumOf(action), (b, a) => b - a).Min())) / 2.0 / Denominator);
    }

    public List<Choice> Best(double[] weights)
    {
        double Score(Choice action) => SumOf(action).Zip(weights, (sum, weight) => sum * weight).Sum();
        var best = Open.Count == 0 ? 0 : Open.Max(Score);
        return Open.FindAll(action => Score(action) == best);
    }

    /// <summary>Checks a front's size, and each point's value, count and example.</summary>
    public void Check(Front? front, FrontKind kind)
    {
        var expected = Front(kind);
        Assert.NotNull(front);
        Assert.Equal(expected.Count, front.Size);
        Assert.Equal(
            expected.CountBy(SumOf).ToDictionary(),
            front.Points.ToDictionary(point => SumOf(point.Example), point => (int)point.ActionCount));
        foreach (var point in front.Points)
        {
            Assert.Contains(point.Example, expected);
            Assert.All(point.Value.Zip(SumOf(point.Example)), v => Assert.Equal(v.Second, v.First * Denominator, 1e-5));
        }

        var firsts = front.Points.Select(point => point.Value[0]).ToList();
        Assert.Equal(firsts.OrderDescending(), firsts);
    }

    /// <summary>Checks both true fronts and every gap.</summary>
    public void Check(TrueFront truth)
    {
        var gaps = Gaps();
        Check(truth.Super, FrontKind.Super);
        Check(truth.Pareto, FrontKind.Pareto);
        Assert.Equal(Front(FrontKind.Super), Open.Where(action => truth.GapOf(action) == 0));
        Assert.All(Open.Zip(gaps), pair => Assert.Equal(pair.Second, truth.GapOf(pair.First)!.Value, 1e-8));
        Assert.Equal(gaps.Max(), truth.MaxGap!.Value, 1e-8);
        Assert.Equal(gaps.Where(gap => gap > 0).DefaultIfEmpty(-1).Min(), truth.MinGap ?? -1, 1e-8);
    }

    private static bool Beats(ValueList<int> other, ValueList<int> own, FrontKind kind)
    {
        for (var j = 0; j < own.Count; j++)
        {
            if (other[j] < own[j] || (other[j] == own[j] && kind == FrontKind.Super))
            {
                return false;
            }
        }

        return !other.Equals(own);
    }
}
