using System.Globalization;

namespace ComoMab.Model;

/// <summary>
/// Finds what each arm of a log would have earned if all had been played alike. A row weighs 1 over its probability, where the log has
/// those. Where it has rounds, and rewards differ between periods beyond chance, each period's level is taken out. Where it has users, the
/// many rows of one count for less.
/// </summary>
internal static class LogAdjustment
{
    /// <summary>A period has at least about so many observations, and there are at most so many periods.</summary>
    private const int FewestInPeriod = 100, MostPeriods = 400;

    /// <summary>Periods differ beyond chance when their χ² is so many standard deviations above its mean.</summary>
    private const double Errors = 4;

    private const int Sweeps = 200;

    /// <returns>What <see cref="History.Adjusted"/> holds: nothing if the log has only periods that are alike.</returns>
    public static ValueList<ArmHistory> Of(HistoryLog log, IReadOnlyList<Arm> arms, IReadOnlyList<Objective> objectives, ArmWorth[] users)
    {
        if (!log.HasProbabilities && !log.HasRounds && !log.HasUsers)
        {
            return ValueList<ArmHistory>.Empty;
        }

        var periodOf = log.HasRounds ? Periods(log) : (_, _) => 0;
        var cells = objectives.Select(_ => new Dictionary<(int Arm, int Period), Sums>()).ToList();
        foreach (var (index, row) in log.Rows.Index())
        {
            var key = (row.Arm, periodOf(row, index));
            foreach (var (j, objective) in objectives.Index().Where(objective => !double.IsNaN(row.Rewards[objective.Index])))
            {
                var value = (row.Rewards[j] - objective.Low) / objective.Width;
                cells[j][key] = cells[j].GetValueOrDefault(key) + Sums.Of(value, row.Count, log.HasProbabilities ? 1 / row.Probability : 1);
            }
        }

        var levels = cells.ConvertAll(LevelsOf);
        if (!log.HasProbabilities && !log.HasUsers && levels.TrueForAll(level => level is null))
        {
            return ValueList<ArmHistory>.Empty;
        }

        var samples = objectives.Select((objective, j) => SamplesOf(cells[j], levels[j], objective, users[j])).ToList();
        return arms.Select(
            (arm, index) => new ArmHistory { Arm = arm.Name, Samples = [.. samples.Select(all => all.GetValueOrDefault(index, new()))] })
            .Where(past => past.Samples.Any(sample => sample.Count > 0)).ToValueList();
    }

    /// <summary>
    /// Labels that many rows share, such as days, are the periods. Others are cut into spans by their numbers, or else by their order.
    /// </summary>
    private static Func<MeasuredRow, int, int> Periods(HistoryLog log)
    {
        var labels = new Dictionary<string, int>(StringComparer.Ordinal);
        double rows = 0, count = 0, least = double.MaxValue, most = double.MinValue;
        foreach (var row in log.Rows)
        {
            rows++;
            count += row.Count;
            least = Math.Min(least, NumberOf(row));
            most = Math.Max(most, NumberOf(row));
            _ = labels.Count <= MostPeriods && labels.TryAdd(row.Round ?? "", labels.Count);
        }

        var spans = Math.Clamp((int)Math.Min(count / FewestInPeriod, int.MaxValue), 1, MostPeriods / 4);
        return labels.Count <= Math.Min(MostPeriods, count / FewestInPeriod) ? (row, _) => labels[row.Round ?? ""]
            : most > least ? (row, _) => (int)Math.Min(spans - 1, (NumberOf(row) - least) / (most - least) * spans)
            : (_, index) => (int)(index / rows * spans);

        static double NumberOf(MeasuredRow row) =>
            double.TryParse(row.Round, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : double.NaN;
    }

    /// <summary>Fits an arm's rate times a period's level to the cells, in turns. Null if one level for all does about as well.</summary>
    private static Dictionary<int, double>? LevelsOf(Dictionary<(int Arm, int Period), Sums> cells)
    {
        var byArm = cells.ToLookup(cell => cell.Key.Arm);
        var byPeriod = cells.ToLookup(cell => cell.Key.Period);
        var levels = byPeriod.ToDictionary(period => period.Key, _ => 1.0);
        var rates = Fit(byArm, cell => 1);
        var misfit = Misfit();
        for (var sweep = 0; sweep < Sweeps && levels.Count > 1; sweep++)
        {
            levels = Fit(byPeriod, cell => rates[cell.Arm]);
            rates = Fit(byArm, cell => levels[cell.Period]);
        }

        var noise = byArm.Sum(
            arm => arm.Aggregate(default(Sums), (all, cell) => all + cell.Value) is var all ? all.Count * all.Variance : 0)
            / cells.Values.Sum(sums => sums.Count);
        var mean = byPeriod.Sum(period => levels[period.Key] * period.Sum(cell => cell.Value.Count)) / cells.Values.Sum(sums => sums.Count);
        return levels.Count > 1 && misfit - Misfit() > noise * (levels.Count + (Errors * Math.Sqrt(2 * levels.Count))) && mean > 0
            ? levels.ToDictionary(level => level.Key, level => level.Value / mean)
            : null;

        double Misfit() => cells.Sum(cell =>
            cell.Value.Mean - (rates[cell.Key.Arm] * levels[cell.Key.Period]) is var off ? cell.Value.Count * off * off : 0);

        static Dictionary<int, double> Fit(
            ILookup<int, KeyValuePair<(int Arm, int Period), Sums>> groups, Func<(int Arm, int Period), double> otherFactor) =>
                groups.ToDictionary(
                group => group.Key,
                group => group.Sum(cell => cell.Value.Count * cell.Value.Mean)
                    / (group.Sum(cell => cell.Value.Count * otherFactor(cell.Key)) + 1e-300));
    }

    private static Dictionary<int, Sample> SamplesOf(
        Dictionary<(int Arm, int Period), Sums> cells, Dictionary<int, double>? levels, Objective range, ArmWorth users)
    {
        var inPeriod =
            cells.GroupBy(cell => cell.Key.Period).ToDictionary(period => period.Key, period => period.Sum(cell => cell.Value.Count));
        return cells.GroupBy(cell => cell.Key.Arm).ToDictionary(arm => arm.Key, arm =>
        {
            var all = arm.Aggregate(default(Sums), (sums, cell) => sums + cell.Value);
            var mean = levels is null ? all.Mean
                : Math.Min(1, arm.Sum(cell => cell.Value.Count * cell.Value.Mean)
                    / (arm.Sum(cell => cell.Value.Count * levels[cell.Key.Period]) + 1e-300));

            // A period tells how an arm compares only as far as it had others too.
            var count = levels is null ? all.Count
                : arm.Sum(cell =>
                    cell.Value.Count * levels[cell.Key.Period] * Math.Min(1, 2 * (1 - (cell.Value.Count / inPeriod[cell.Key.Period]))));
            var dispersion = all.Mean is > 0 and < 1 ? Math.Min(1, all.Variance / (all.Mean * (1 - all.Mean))) : 0;
            return new Sample
            {
                Count = (long)Math.Max(1, Math.Round(count / users.DesignEffectOf(arm.Key))),
                Mean = Math.Clamp(range.Low + (range.Width * mean), range.Low, range.High),
                Variance = dispersion * mean * (1 - mean) * range.Width * range.Width,
            };
        });
    }

    /// <summary>The sums of some values' weights, of the squares of those, and of the weighted values and their squares.</summary>
    private readonly record struct Sums(double Weight, double SquaredWeights, double Sum, double Squares)
    {
        /// <summary>How many plain observations would tell as much (Kish, 1965).</summary>
        public double Count => Weight * Weight / SquaredWeights;

        public double Mean => Sum / Weight;

        public double Variance => Math.Max(0, (Squares / Weight) - (Mean * Mean));

        public static Sums operator +(Sums first, Sums second) =>
            new(first.Weight + second.Weight, first.SquaredWeights + second.SquaredWeights, first.Sum + second.Sum,
                first.Squares + second.Squares);

        /// <summary>A row of several observations has the widest variance that its mean allows.</summary>
        public static Sums Of(double mean, long count, double weight) =>
            new(count * weight, count * weight * weight, count * weight * mean, count * weight * mean * (count > 1 ? 1 : mean));
    }
}
