using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ComoMab.Model;

/// <summary>
/// Fits an <see cref="Ensemble"/> by gradient boosting with squared loss (Friedman, 2001). Trees grow leaf by leaf from histograms, as in
/// LightGBM (Ke et al., 2017). A split must gain more than chance would, so noise gets few trees. When no first split does, each column
/// in turn is split down the middle: that finds two parts that matter only together.
/// </summary>
/// <remarks>
/// A pair of sums is the residual and the weight, added in two lanes in a fixed order, so all machines get the same bits.
/// </remarks>
internal sealed class Boosting
{
    private const int MostTrees = 24, MostLeaves = 10, MostProbes = 12;
    private const double Rate = 0.25, ColumnShare = 0.6;

    /// <summary>A split must gain so many times the noise, and so many more for each factor of e in the number of splits tried.</summary>
    private const double LeastGain = 3, GainForChoice = 1;

    /// <summary>Where the trees explain much, there is surely more to find. So that gain falls, down to this share.</summary>
    private const double Boldest = 0.3;

    /// <summary>A leaf's prior weighs at least so many scores, and where rewards are rare, as much as so many of them.</summary>
    private const double LeastPrior = 2, PriorRewards = 0.6;

    private readonly TreeRows _rows;
    private readonly BinnedRows _binned;
    private readonly SeededRandom _random;
    private readonly int _binCount;
    private readonly double[] _predictions;
    private readonly Vector128<double>[] _pairs, _histograms;
    private readonly int[] _order, _spare, _columns;
    private readonly List<TreeNode> _nodes = [new(-1, 0, 0, 0)];
    private readonly List<int> _roots = [0];
    private readonly List<Leaf> _leaves = [];
    private readonly int _drawnColumns;
    private double _weight, _mean, _firstNoise, _noise, _prior, _leastGain;
    private long _work;

    private Boosting(TreeRows rows, bool[] areCategories, SeededRandom random)
    {
        _rows = rows;
        _random = random;
        _binned = new BinnedRows(rows, areCategories);
        _binCount = _binned.Starts[^1];
        _predictions = new double[rows.Count];
        _pairs = new Vector128<double>[rows.Count];
        _histograms = ArrayPool<Vector128<double>>.Shared.Rent(MostLeaves * _binCount);
        _order = new int[rows.Count];
        _spare = new int[rows.Count];
        _columns = [.. Enumerable.Range(0, rows.Width)];
        _drawnColumns = Math.Max(Math.Min(rows.Width, 4), (int)Math.Ceiling(ColumnShare * rows.Width));
        _work = 16L * rows.Cells.Length;
    }

    /// <returns>The trees, and how many cells and bins were read for them.</returns>
    public static (Ensemble Trees, long Work) Fit(TreeRows rows, bool[] areCategories, SeededRandom random)
    {
        var boosting = new Boosting(rows, areCategories, random);
        var trees = boosting.Fit();
        ArrayPool<Vector128<double>>.Shared.Return(boosting._histograms);
        return (trees, boosting._work);
    }

    private Ensemble Fit()
    {
        var all = _rows.Total;
        _weight = Math.Max(all.Weight, 1e-9);
        _mean = Math.Clamp(all.Sum / _weight, 0, 1);
        _leaves.Add(new((float)_mean, (float)(1 / (_weight + 1))));
        Array.Fill(_predictions, _mean);
        var firstProbed = _random.NextBelow(_rows.Width);
        var probes = _rows.Width > 1 ? Math.Min(_rows.Width, MostProbes) : 0;
        var total = FindResiduals();
        for (var probe = -1; _roots.Count <= MostTrees && probe < probes && _noise > 0;)
        {
            if (Grow(total, probe < 0 ? -1 : (firstProbed + probe) % _rows.Width))
            {
                total = FindResiduals();
            }
            else
            {
                probe++;
            }
        }

        return new Ensemble([.. _nodes], [.. _roots], [.. _leaves], _noise);
    }

    /// <summary>Finds each row's pair of sums, and what depends on the noise that is left. It returns the sum of the pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector128<double> FindResiduals()
    {
        var total = Vector128<double>.Zero;
        double errors = 0, inflated = 0;
        for (var row = 0; row < _pairs.Length; row++)
        {
            ref readonly var sums = ref _rows.Sums[row];
            var error = sums.ErrorAt(_predictions[row]);
            total += _pairs[row] = Vector128.Create(sums.Scores.Sum - (sums.Scores.Weight * _predictions[row]), sums.Scores.Weight);
            errors += error;
            inflated += error * sums.Inflation;
        }

        var near = Math.Min(_mean, 1 - _mean);
        _noise = errors > 1e-12 * _weight * near * near && near > 0 ? errors / _weight : 0;
        _prior = Math.Max(LeastPrior, PriorRewards * inflated / _weight / ((near * near) + 1e-300));
        _firstNoise = _roots.Count == 1 ? _noise : _firstNoise;
        var left = Math.Clamp((2 * _noise / (_firstNoise + 1e-300)) - 1, Boldest, 1);
        _leastGain = left * Math.Max(_noise, inflated / _weight) * (LeastGain + (GainForChoice * PortableMath.Log(_binCount)));
        return total;
    }

    /// <summary>Adds a tree, unless none gains enough.</summary>
    /// <param name="total">The sum of all rows' pairs.</param>
    /// <param name="probed">The column that the root splits down the middle; −1 for the best split.</param>
    private bool Grow(Vector128<double> total, int probed)
    {
        DrawColumns(probed);
        for (var row = 0; row < _order.Length; row++)
        {
            _order[row] = row;
        }

        var root = _nodes.Count;
        Span<Tip> tips = stackalloc Tip[MostLeaves];
        Fill(0, 0, _order.Length);
        tips[0] = new(root, 0, _order.Length, total, probed < 0 ? BestSplit(0, total) : MiddleSplit(probed, total));
        _nodes.Add(default);
        var count = 1;
        for (; count < MostLeaves && Best(tips[..count]) is var best && tips[best].Split.Gain > _leastGain; count++)
        {
            Divide(tips, best, count);
        }

        if (count <= (probed < 0 ? 1 : 2))
        {
            _nodes.RemoveRange(root, _nodes.Count - root);
            return false;
        }

        _roots.Add(root);
        foreach (var tip in tips[..count])
        {
            var doubt = 1 / (Math.Max(0, tip.Sums[1]) + _prior);
            var value = Rate * tip.Sums[0] * doubt;
            _nodes[tip.Node] = new(-1, 0, 0, _leaves.Count);
            _leaves.Add(new((float)value, (float)doubt));
            foreach (var row in _order.AsSpan(tip.From..tip.To))
            {
                _predictions[row] += value;
            }
        }

        return true;
    }

    private static int Best(ReadOnlySpan<Tip> tips)
    {
        var best = 0;
        for (var tip = 1; tip < tips.Length; tip++)
        {
            best = tips[tip].Split.Gain > tips[best].Split.Gain ? tip : best;
        }

        return best;
    }

    /// <summary>Puts a random share of the columns first, the probed one among them.</summary>
    private void DrawColumns(int probed)
    {
        for (var place = 0; place < _drawnColumns; place++)
        {
            var other = place == 0 && probed >= 0 ? Array.IndexOf(_columns, probed) : place + _random.NextBelow(_columns.Length - place);
            (_columns[place], _columns[other]) = (_columns[other], _columns[place]);
        }
    }

    /// <summary>Splits a tip. The smaller child becomes a new tip, and the larger gets its histogram by subtraction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Divide(Span<Tip> tips, int parent, int added)
    {
        var (node, from, to, sums, (column, bin, _, second)) = tips[parent];
        var span = _binned.AreCategories[column] ? 0 : uint.MaxValue >> 1;
        int middle = from, moved = 0;
        foreach (var row in _order.AsSpan(from..to))
        {
            var isSecond = (uint)(_binned.Bins[(row * _columns.Length) + column] - bin) <= span ? 1 : 0;
            _order[middle] = _spare[moved] = row;
            middle += 1 - isSecond;
            moved += isSecond;
        }

        _spare.AsSpan(0, moved).CopyTo(_order.AsSpan(middle));
        Tip small = new(_nodes.Count, from, middle, sums - second, default), large = new(_nodes.Count + 1, middle, to, second, default);
        if (middle - from > moved)
        {
            (small, large) = (large, small);
        }

        _nodes[node] = _binned.NodeOf(column, bin, _nodes.Count);
        _nodes.AddRange(default, default);
        if (added + 1 < MostLeaves)
        {
            Fill(added, small.From, small.To);
            Span<Vector128<double>> whole = HistogramOf(parent), part = HistogramOf(added);
            for (var cell = 0; cell < whole.Length; cell++)
            {
                whole[cell] -= part[cell];
            }

            large.Split = BestSplit(parent, large.Sums);
            small.Split = small.To - small.From > 1 ? BestSplit(added, small.Sums) : default;
        }

        tips[parent] = large;
        tips[added] = small;
    }

    private Span<Vector128<double>> HistogramOf(int tip) => _histograms.AsSpan(tip * _binCount, _binCount);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int tip, int from, int to)
    {
        var histogram = HistogramOf(tip);
        var columns = _columns.AsSpan(0, _drawnColumns);
        histogram.Clear();
        foreach (var row in _order.AsSpan(from..to))
        {
            var pair = _pairs[row];
            var bins = _binned.Bins.AsSpan(row * _columns.Length, _columns.Length);
            foreach (var column in columns)
            {
                histogram[bins[column]] += pair;
            }
        }

        _work += ((long)(to - from) * (_drawnColumns + 4)) + (4 * _binCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Split BestSplit(int tip, Vector128<double> sums)
    {
        var histogram = HistogramOf(tip);
        var unsplit = sums[0] * sums[0] / (Math.Max(0, sums[1]) + _prior);
        var most = unsplit + _leastGain;
        var best = default(Split);
        foreach (var column in _columns.AsSpan(0, _drawnColumns))
        {
            var isCategory = _binned.AreCategories[column];
            var second = Vector128<double>.Zero;
            for (int bin = _binned.Starts[column + 1] - 1, start = _binned.Starts[column]; bin > start; bin--)
            {
                second = isCategory ? histogram[bin] : second + histogram[bin];
                var first = sums - second;
                double firstWeight = first[1] + _prior, secondWeight = second[1] + _prior;
                var score = (first[0] * first[0] * secondWeight) + (second[0] * second[0] * firstWeight);
                if (score > most * firstWeight * secondWeight && first[1] > 0.5 && second[1] > 0.5)
                {
                    most = score / (firstWeight * secondWeight);
                    best = new(column, bin, most - unsplit, second);
                }
            }
        }

        return best;
    }

    /// <summary>The root's most even split on a column, which counts as worth any gain.</summary>
    private Split MiddleSplit(int column, Vector128<double> sums)
    {
        var best = default(Split);
        var second = Vector128<double>.Zero;
        for (var bin = _binned.Starts[column + 1] - 1; bin > _binned.Starts[column]; bin--)
        {
            second = _binned.AreCategories[column] ? _histograms[bin] : second + _histograms[bin];
            if (second[1] * (sums[1] - second[1]) > Math.Max(0.5, best.Second[1] * (sums[1] - best.Second[1])))
            {
                best = new(column, bin, double.PositiveInfinity, second);
            }
        }

        return best;
    }

    /// <summary>A leaf of the growing tree: its node, its stretch of the rows' order, the sum of their pairs, and its best split.</summary>
    private record struct Tip(int Node, int From, int To, Vector128<double> Sums, Split Split);

    /// <summary>A split, with the squared error that it removes and the sum of the pairs that it sends to the second child.</summary>
    private readonly record struct Split(int Column, int Bin, double Gain, Vector128<double> Second);
}
