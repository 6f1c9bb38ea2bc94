namespace ComoMab.Model;

/// <summary>
/// An arm gives one of its rows, drawn uniformly. Where that row lacks an objective (NaN), one of the arm's measured
/// values of it is drawn in its place, so the true mean is the mean of what was measured.
/// </summary>
internal sealed class TraceEnvironment(IReadOnlyList<double[]> rows, int objectiveCount) : IEnvironment
{
    private readonly double[][] _rows = [.. rows];
    private readonly double[][]?[] _measured = [.. rows.Select(values => Measured(values, objectiveCount))];

    public string Name => "trace";

    /// <summary>The mean of each objective over one arm's rows; NaN if it was never measured.</summary>
    public static double[] MeansOf(double[] rows, IReadOnlyList<Objective> objectives)
    {
        var means = new double[objectives.Count];
        for (var j = 0; j < means.Length; j++)
        {
            // Kahan's sum: over millions of rows a plain one would lose the digits that ties on the front turn on.
            double sum = 0, lost = 0, count = 0;
            for (var at = j; at < rows.Length; at += means.Length)
            {
                if (!double.IsNaN(rows[at]))
                {
                    double term = rows[at] - lost, next = sum + term;
                    lost = next - sum - term;
                    sum = next;
                    count++;
                }
            }

            means[j] = Math.Clamp(sum / count, objectives[j].Low, objectives[j].High);
        }

        return means;
    }

    public void Draw(Trial trial, int arm, Span<double> rewards)
    {
        var random = trial.RandomFor(arm);
        var values = _rows[arm];
        var first = random.NextBelow(values.Length / objectiveCount) * objectiveCount;
        for (var j = 0; j < objectiveCount; j++)
        {
            rewards[j] = values[first + j];
            if (double.IsNaN(rewards[j]))
            {
                var measured = _measured[arm]![j];
                rewards[j] = measured[random.NextBelow(measured.Length)];
            }
        }
    }

    private static double[][]? Measured(double[] values, int objectiveCount) =>
        Array.Exists(values, double.IsNaN)
            ? [.. Enumerable.Range(0, objectiveCount).Select(j =>
                values.Where((value, at) => at % objectiveCount == j && !double.IsNaN(value)).ToArray())]
            : null;
}
