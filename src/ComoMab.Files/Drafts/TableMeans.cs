namespace ComoMab.Files;

/// <summary>What was read of an arm: for each objective, the number of observations and their mean, which is null without any.</summary>
internal sealed record ArmMeans(string Arm, IReadOnlyList<long> Counts, IReadOnlyList<double?> Means);

/// <summary>Reads every row of a table as its scenario will, for the ranges of a draft and the means that it shows.</summary>
internal sealed class TableMeans
{
    private const int MostShown = 20;

    private readonly IReadOnlyList<Objective> _objectives;

    public TableMeans(MeasurementSettings settings, List<Objective> objectives)
    {
        _objectives = objectives;
        Seen = [.. objectives.Select(_ => (double.PositiveInfinity, double.NegativeInfinity, true))];
        HasGaps = new bool[objectives.Count];
        using var rows = MeasuredRows.Open(settings, new Scenario { Objectives = objectives, Actions = new ChooseActions() });
        var moments = HistoryFile.Sum(rows.Read(takesOtherArms: false).Select(Watch), [.. objectives]);
        IsExport = rows.Table.IsExport;
        Arms = [.. rows.Arms.Select((arm, at) =>
            MeansOf(arm.Name, [.. objectives.Select((objective, j) => at < moments.Count ? moments[at][j].ToSample(objective) : new())]))];
    }

    public (double Least, double Most, bool IsWhole)[] Seen { get; }

    /// <summary>For each objective, whether a row has no value of it.</summary>
    public bool[] HasGaps { get; }

    /// <inheritdoc cref="TableReader.IsExport"/>
    public bool IsExport { get; }

    public IReadOnlyList<ArmMeans> Arms { get; private set; }

    public string Title { get; private set; } = "The means, as they were read";

    /// <summary>Takes the means from a scenario's history, in which each arm of a whole action has the action's value.</summary>
    public void Follow(Scenario scenario)
    {
        var past = scenario.History?.Arms.ToDictionary(arm => arm.Arm, arm => arm.Samples) ?? [];
        var isWhole = scenario.Objectives.Any(objective => objective.IsPerAction);
        Arms = [.. Arms.Select(arm => isWhole && past.TryGetValue(arm.Arm, out var samples) ? MeansOf(arm.Arm, samples) : arm)];
        Title += isWhole ? ". A run also allows for the other arms of each action"
            : scenario.Actions is RankActions ? ". A run also allows for the places"
            : "";
    }

    /// <summary>The first arms' counts and means, as the lines of a table.</summary>
    public List<string> Lines()
    {
        List<string[]> rows =
        [
            ["arm", "count", .. _objectives.Select(each => $"{each.Name} ({(each.Goal == Goal.Min ? "min" : "max")})")],
            .. Arms.Take(MostShown).Select(string[] (arm) =>
                [Labels.OnOneLine(arm.Arm), Refuse.Count(arm.Counts.Max()), .. _objectives.Select((_, j) => Show(arm, j))]),
        ];
        var widths = rows[0].Select((_, at) => rows.Max(row => row[at].Length)).ToList();
        var lines = rows.ConvertAll(row =>
            string.Join("  ", row.Select((cell, at) => at == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[at]))));
        return Arms.Count > MostShown ? [.. lines, $"… and {Refuse.Count(Arms.Count - MostShown)} more."] : lines;
    }

    private static ArmMeans MeansOf(string arm, IReadOnlyList<Sample> samples) =>
        new(arm, [.. samples.Select(each => each.Count)], [.. samples.Select(each => each.Count > 0 ? each.Mean : default(double?))]);

    private static string Show(ArmMeans arm, int j) => arm.Means[j] is not { } mean ? "none"
        : mean.ToString(Math.Abs(mean) is >= 1e5 and < 1e15 ? "F0" : "G5", System.Globalization.CultureInfo.InvariantCulture)
            + (arm.Counts[j] < arm.Counts.Max() ? $" (of {Refuse.Count(arm.Counts[j])})" : "");

    private MeasuredRow Watch(MeasuredRow row)
    {
        for (var j = 0; j < Seen.Length; j++)
        {
            var value = row.Rewards[j];
            var (least, most, isWhole) = Seen[j];
            HasGaps[j] |= double.IsNaN(value);
            Seen[j] = double.IsNaN(value) ? Seen[j] : (Math.Min(least, value), Math.Max(most, value), isWhole && double.IsInteger(value));
        }

        return row;
    }
}
