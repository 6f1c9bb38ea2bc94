namespace ComoMab.Model;

/// <summary>
/// Learns the rows of a history. The regression learns online, one weight at a time, so it could not tell an arm from the place or the
/// partners that an old system nearly always gave it. Rows therefore go in by sweeps, in which each arm in each place, and each whole
/// action, has had as much weight as any other for as long as its rows last.
/// </summary>
internal sealed partial class FeatureModel
{
    /// <summary>The weight that each group has had grows by this factor in a sweep.</summary>
    private const double SweepGrowth = 1.2;

    /// <summary>The first place runs ahead by this factor. The others are measured from it, and so get their own effects at once.</summary>
    private const double FirstPlaceLead = 10;

    /// <summary>Heavy rows go in by pieces, of which there are about so many in all.</summary>
    private const int MostPieces = 400_000;

    /// <summary>An arm that has a place to itself, or the only action of a log, counts as about so many clicks.</summary>
    private const double LoneClicks = 4;

    public void Load(History history, Setup setup, IEstimates arms)
    {
        foreach (var context in history.Rows.Select(row => row.Showing.Context).Distinct())
        {
            _context = _context.After([.. context]);
        }

        foreach (var arm in history.Rows.SelectMany(row => row.Showing.Arms).Where(arm => arm.Features.Count > 0).Distinct())
        {
            _features = _features.After(FeaturesOf(arm));
        }

        foreach (var objective in _objectives)
        {
            // A file may be sorted by anything.
            HistoryRow[] rows = [.. history.Rows.Index().Where(row => row.Item.Means[objective.Index].Count > 0)
                .OrderBy(row => StableHash.Of((ulong)row.Index, 0)).Select(row => row.Item)];
            if (rows.Length > 0)
            {
                LearnAll(objective, rows);
            }
            else
            {
                StartFrom(objective, arms, 0);
            }

            objective.KeepAsPast();
        }
    }

    public Encoded Encode(LoggedArm arm) => _features.Encode(FeaturesOf(arm), StableHash.Of(_setup.Arms[arm.Index].Name));

    public Encoded Encode(ValueList<ContextValue> context) => _design.Crossed(_context.Encode([.. context], 0));

    private ContextValue[] FeaturesOf(LoggedArm arm) =>
        arm.Features.Count > 0 && !arm.Features.Any(value => value.IsMissing) ? [.. arm.Features]
            : [.. _features.ValuesOf(_setup.Arms[arm.Index])
                .Select((own, part) => arm.Features.ElementAtOrDefault(part) is { IsMissing: false } logged ? logged : own)];

    private void LearnAll(FeatureObjective objective, HistoryRow[] rows)
    {
        var groups = GroupsOf(objective, rows);
        var mostPieces = Math.Max(2, MostPieces / rows.Length);
        var taken = new int[rows.Length];
        var heaviest = groups.Max(group => group.Counted);
        for (var level = Math.Min(1, heaviest); level < heaviest * FirstPlaceLead * SweepGrowth; level *= SweepGrowth)
        {
            for (var index = 0; index < rows.Length; index++)
            {
                var (count, mean) = rows[index].Means[objective.Index];
                var pieces = (int)Math.Min(Math.Ceiling(count), mostPieces);
                var allowed = rows[index].Showing.Place == 0 ? level : level / FirstPlaceLead;
                var share = Math.Min(allowed, groups[index].Counted) / groups[index].Weight;
                var due = (int)((pieces * share) + ((StableHash.Of((ulong)index, 1) >> 44) / (double)(1 << 20)));
                if (due > taken[index])
                {
                    var (context, arms, place) = rows[index].Showing;
                    var weight = (double)count * (due - taken[index]) / pieces;

                    // A weight of exactly 1 says that the value is a single reward, and no mean.
                    weight = weight == 1 && mean is > 0 and < 1 ? Math.BitIncrement(weight) : weight;
                    Teach(objective, Encode(context), [.. arms.Select(Encode)], place, mean, 0, weight);
                    taken[index] = due;
                }
            }
        }
    }

    /// <summary>
    /// For each row, the weight of its group and how much of that counts. A place tells how an arm compares only as far as it had others
    /// too, and so does a log of an action.
    /// </summary>
    private static (double Weight, double Counted)[] GroupsOf(FeatureObjective objective, HistoryRow[] rows)
    {
        var all = rows.Sum(WeightOf);
        if (!Array.Exists(rows, row => row.Showing.Place > 0 || row.Showing.Arms.Count > 1))
        {
            return Array.ConvertAll(rows, _ => (all, all));
        }

        var mean = rows.Sum(row => WeightOf(row) * row.Means[objective.Index].Mean) / all;
        var lone = LoneClicks / Math.Max(1e-9, mean * (1 - mean));
        var ofPlace = rows.AggregateBy(row => row.Showing.Place, 0.0, (sum, row) => sum + WeightOf(row)).ToDictionary();
        var ofGroup = rows.AggregateBy(GroupOf, 0.0, (sum, row) => sum + WeightOf(row)).ToDictionary();
        return Array.ConvertAll(rows, row => ofGroup[GroupOf(row)] is var weight
            ? (weight, Math.Min(weight, ofPlace[row.Showing.Place] - weight + lone))
            : default);

        double WeightOf(HistoryRow row) => row.Means[objective.Index].Count;

        static ulong GroupOf(HistoryRow row) =>
            row.Showing.Arms.Aggregate((ulong)row.Showing.Place, (hash, arm) => StableHash.Of(StableHash.Of(hash, 0), (ulong)arm.Index));
    }
}
