namespace ComoMab.Model;

/// <summary>
/// A trace whose rows each stand for several observations. An arm gives one of its rows, drawn in proportion to their counts.
/// A row of one observation gives its values. One of several gives an end of each range, with the chance that keeps its
/// mean: exact for 0/1 rewards, and the widest spread that the mean allows for others. Each objective is drawn on its own.
/// </summary>
internal sealed class CountedTraceEnvironment : IEnvironment
{
    private readonly double[][] _rows;
    private readonly long[][] _counts;
    private readonly Objective[] _objectives;

    /// <summary>For each arm and objective, the running sum of the counts of the rows that measured it.</summary>
    private readonly double[][][] _reach;

    public CountedTraceEnvironment(IReadOnlyList<double[]> rows, IReadOnlyList<long[]> counts, IReadOnlyList<Objective> objectives)
    {
        _rows = [.. rows];
        _counts = [.. counts];
        _objectives = [.. objectives];
        _reach = [.. rows.Select((_, arm) => objectives.Select((_, j) => ReachOf(arm, j)).ToArray())];
    }

    public string Name => "trace";

    public void Draw(Trial trial, int arm, Span<double> rewards)
    {
        // One point picks the row for every objective, so that values which were measured together stay together.
        var random = trial.RandomFor(arm);
        var point = random.NextDouble();
        for (var j = 0; j < _objectives.Length; j++)
        {
            var objective = _objectives[j];
            var reach = _reach[arm][j];
            var row = FirstAbove(reach, Math.Min(point * reach[^1], Math.BitDecrement(reach[^1])));
            var mean = _rows[arm][(row * _objectives.Length) + j];
            rewards[j] = _counts[arm][row] == 1 ? mean
                : random.NextDouble() < (mean - objective.Low) / objective.Width ? objective.High : objective.Low;
        }
    }

    private static int FirstAbove(double[] ascending, double value)
    {
        var low = 0;
        var high = ascending.Length - 1;
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            (low, high) = ascending[middle] > value ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    private double[] ReachOf(int arm, int objective)
    {
        var reach = new double[_counts[arm].Length];
        var sum = 0.0;
        for (var row = 0; row < reach.Length; row++)
        {
            reach[row] = sum += double.IsNaN(_rows[arm][(row * _objectives.Length) + objective]) ? 0 : _counts[arm][row];
        }

        return reach;
    }
}
