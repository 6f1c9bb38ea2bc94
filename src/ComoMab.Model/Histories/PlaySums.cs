namespace ComoMab.Model;

/// <summary>Sums up the plays that show the same, into the rows of a history. Each counts by its weight.</summary>
/// <param name="objectives">The scenario's objectives.</param>
internal sealed class PlaySums(IReadOnlyList<Objective> objectives)
{
    /// <summary>The rows take at most about so many bytes of their event.</summary>
    private const long MostBytes = 16_000_000;

    /// <summary>Whole actions are gathered from at most about so many rows, since a round's rows may stand anywhere.</summary>
    private const double MostGathered = 2_000_000;

    private readonly OrderedDictionary<Showing, (double Weight, double Sum)[]> _sums = [];
    private readonly HashSet<ValueList<ContextValue>> _values = [];
    private long _bytes;

    /// <summary>What the plays tell of each arm, for each objective.</summary>
    public ArmWorth[] Arms { get; } = [.. objectives.Select(objective => new ArmWorth(objective))];

    /// <summary>The share of the log's plays that it holds.</summary>
    public double Share { get; private init; } = 1;

    public bool IsFull => _bytes > MostBytes;

    /// <summary>The sums of a whole log or, if those are too large, of a random share of it.</summary>
    public static PlaySums Of(HistoryLog log, IReadOnlyList<Objective> objectives)
    {
        var gathers = log.GroupsByRound && objectives.Any(objective => objective.IsPerAction);
        for (var share = gathers ? Math.Min(1, MostGathered / log.RowCount) : 1; ;)
        {
            var sums = new PlaySums(objectives) { Share = share };
            var all = 0.0;
            var fitting = 0.0;
            foreach (var play in LoggedPlay.AllOf(log, objectives, share))
            {
                all++;
                if (!sums.IsFull)
                {
                    sums.Add(play);
                    fitting++;
                }
            }

            if (fitting == all)
            {
                return sums;
            }

            share *= 0.95 * fitting / all;
        }
    }

    public void Add(LoggedPlay play)
    {
        var showing = play.Showing;
        var weight = play.Weight;
        if (!play.Rewards.AsSpan().ContainsAnyExcept(double.NaN))
        {
            return;
        }

        if (!_sums.TryGetValue(showing, out var sums))
        {
            _sums[showing] = sums = new (double, double)[objectives.Count];
            _bytes += 32 + (24 * objectives.Count) + BytesOf(showing.Context) + showing.Arms.Sum(arm => 8 + BytesOf(arm.Features));
        }

        foreach (var (j, reward) in play.Rewards.Index().Where(each => !double.IsNaN(each.Item)))
        {
            sums[j].Weight += play.Count * weight;
            sums[j].Sum += play.Count * weight * (reward - objectives[j].Low) / objectives[j].Width;
            foreach (var arm in showing.Arms.Span)
            {
                Arms[j].Add(arm.Index, reward, play.Count, weight, play.User);
            }
        }
    }

    public ValueList<HistoryRow> ToRows()
    {
        var worths = Array.ConvertAll(Arms, arms => arms.PerWeight());
        return _sums.Select(row => new HistoryRow(row.Key, row.Value.Select((sums, j) => sums.Weight == 0 ? default : new WeighedMean(
            (float)(sums.Weight * row.Key.Arms.Average(arm => worths[j][arm.Index])),
            (float)Math.Clamp(sums.Sum / sums.Weight, 0, 1))).ToValueList())).ToValueList();
    }

    /// <summary>Equal lists are recorded once.</summary>
    private long BytesOf(ValueList<ContextValue> values) => !_values.Add(values) ? 0 : 12 + values.Sum(value =>
        16 + (6L * (value.Words?.Count ?? value.Vector?.Count ?? 0)) + (value.Tags ?? [value.Text ?? ""]).Sum(BytesOf));

    /// <summary>JSON may escape a character that is no ASCII letter or digit.</summary>
    private static int BytesOf(string text) => 3 + text.Sum(unit => char.IsAsciiLetterOrDigit(unit) ? 1 : 6);
}
