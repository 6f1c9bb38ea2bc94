namespace ComoMab.App;

/// <summary>Sums up past observations, arm by arm. An empty cell is an objective that was not observed.</summary>
internal static class HistoryFile
{
    /// <summary>The scenario with the history and, if it had no arms, with those of the file.</summary>
    public static Scenario Read(string path, IReadOnlyList<string> key, Scenario scenario)
    {
        var objectives = scenario.Objectives.ToArray();
        using var table = TableReader.Open(path, [.. key, .. objectives.Select(o => o.Name)], isData: true);
        int[] columns = [.. objectives.Select(objective => table.Require(objective.Name))];
        var numbers = new NumberReader(table, columns);
        var keyed = new KeyedRows(table, numbers, key, scenario.Arms);
        var moments = scenario.Arms.Select(_ => new Moments[columns.Length]).ToList();
        while (table.Next())
        {
            var arm = keyed.Find() is >= 0 and var found ? found : throw keyed.UnknownArm();
            if (arm == moments.Count)
            {
                moments.Add(new Moments[columns.Length]);
            }

            for (var j = 0; j < columns.Length; j++)
            {
                moments[arm][j].Add(numbers.Value(columns[j], objectives[j]));
            }
        }

        keyed.CheckLastRow();
        var observed = keyed.Arms.Zip(moments, (arm, each) => new ArmHistory
        {
            Arm = arm.Name,
            Samples = [.. each.Zip(objectives, (one, objective) => one.ToSample(objective))],
        }).Where(past => past.Samples.Any(sample => sample.Count > 0));
        return keyed.Arms.Count == 0 ? throw table.NoRows() : scenario with
        {
            Arms = keyed.Arms,
            History = new History { Sha256 = table.Sha256, Arms = [.. observed] },
        };
    }

    /// <summary>
    /// Welford's running sum of squares, beside a plain sum, which gives whole-number data its exact mean.
    /// </summary>
    private struct Moments
    {
        private long _count;
        private double _sum;
        private double _mean;
        private double _squares;

        public void Add(double value)
        {
            if (!double.IsNaN(value))
            {
                var step = value - _mean;
                _sum += value;
                _mean += step / ++_count;
                _squares += step * (value - _mean);
            }
        }

        public readonly Sample ToSample(Objective objective) => _count == 0 ? new Sample() : new Sample
        {
            Count = _count,
            Mean = Math.Clamp(_sum / _count, objective.Low, objective.High),
            Variance = Math.Clamp(_squares / _count, 0, objective.Width * objective.Width / 4),
        };
    }
}
