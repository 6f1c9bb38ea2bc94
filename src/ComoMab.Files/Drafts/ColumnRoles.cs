namespace ComoMab.Files;

/// <summary>Gives each column of a table its use: the one that the user chose, or else the one that its name and cells suggest.</summary>
internal sealed class ColumnRoles
{
    private const int MostObjectives = 4;
    private const int MostContexts = 20;
    private const int MostCategories = 100;

    private readonly TableSample _sample;

    /// <summary>The columns that have no use so far.</summary>
    private readonly List<SampledColumn> _free;

    public ColumnRoles(TableSample sample, DraftChoices choices)
    {
        _sample = sample;
        _free = [.. sample.Columns];
        var key = Chosen(choices.Key, "--key");
        var count = Chosen(choices.Count, "--count");
        var probability = Chosen(choices.Probability, "--probability");
        var round = Chosen(choices.Round, "--round");
        var objectives = Chosen(choices.IsWide == true ? null : choices.Objectives, "--objectives");
        var context = Chosen(choices.Context, "--context");
        Count = (count ?? Take(_free.Where(IsCount).OrderByDescending(column => column.Numbers.Sum()).Take(1))).FirstOrDefault();
        Probability = (probability ?? Take(_free.Where(IsProbability).Take(choices.IsWide == true ? 0 : 1))).FirstOrDefault();
        Round = (round ?? Take(_free.Where(IsRound).Take(1))).FirstOrDefault();
        Key = choices.IsWide == true ? [] : key ?? Take(GuessKey(hasObjectives: objectives is not null));
        IsWide = Key.Count == 0;
        Objectives = IsWide ? Take(_free.Where(column => column.IsNumeric && !column.IsIndex && !SumRows.LooksLikeOne(column.Name, true)))
            : objectives ?? Take(GuessObjectives());
        Context = context ?? (IsWide || choices.IsTrace ? [] : Take(_free.Where(IsContext).Take(MostContexts)));
        if (Objectives.Count == 0
            || (IsWide && (choices.IsWide == false || objectives is not null || (choices.IsWide is null && Objectives.Count < 2))))
        {
            throw Refuse.Invalid(
                sample.Place,
                Objectives.Count == 0 ? "No column of numbers is left that could be an objective." : "No column seems to name the arms.",
                "Name the columns with --key and --objectives, or give --layout wide. " +
                $"They are {Refuse.Some(sample.Columns.Select(column => column.Name))}.{sample.Hint}");
        }
    }

    public bool IsWide { get; }

    public List<SampledColumn> Key { get; }

    /// <summary>The columns of the objectives or, in a wide table, of the arms.</summary>
    public List<SampledColumn> Objectives { get; }

    public List<SampledColumn> Context { get; }

    public SampledColumn? Count { get; }

    public SampledColumn? Probability { get; }

    public SampledColumn? Round { get; }

    public IReadOnlyList<SampledColumn> Unused => _free;

    /// <summary>The two ends of an edge, if the table is about a network.</summary>
    public (SampledColumn From, SampledColumn To)? Ends => (End("from"), End("to")) is ({ } from, { } to) ? (from, to) : null;

    /// <summary>Whether the cells of an objective are the sums of a row's observations.</summary>
    public bool IsTotal(SampledColumn column) => Count is not null && !column.HasPercentages && !Vocabulary.Means.AnyIn(column.Name)
        && (Vocabulary.Sums.AnyIn(column.Name) || CountsSome(column));

    /// <summary>Whether a column could say how many of each row's observations were of some kind.</summary>
    public bool CountsSome(SampledColumn column) => Count is not null && column.Least >= 0
        && !Vocabulary.Sums.AnyIn(column.Name) && !Vocabulary.Means.AnyIn(column.Name) && ObjectiveGuess.UnitOf(column) is null
        && (ColumnWords.Of(column.Name).Any(word => word.EndsWith('s') || word is "count" or "failed" or "lost")
            ? column.IsWhole || (IsOutcome(column) && column.Most > 1)
            : column.IsWhole && !Vocabulary.Losses.AnyIn(column.Name))
        && Count.Cells.Index().All(row => !(Whole(column, row.Index) > Whole(Count, row.Index)));

    private static double Whole(SampledColumn column, int row) =>
        Numeral.Read(column.Cells[row]) is { IsOpen: true } ? 1000 * column.Numbers[row] : column.Numbers[row];

    private static bool IsOutcome(SampledColumn column) =>
        column.IsNumeric && (Vocabulary.Gains.AnyIn(column.Name) || Vocabulary.Losses.AnyIn(column.Name) || column.HasDurations)
        && !IsLabel(column);

    /// <summary>Whether a column's numbers only tell things apart.</summary>
    private static bool IsLabel(SampledColumn column) => ColumnWords.Of(column.Name) is [.., "id" or "key" or "code" or "zip"]
        || Vocabulary.Options.RankOf(column.Name) >= 0 || Vocabulary.Places.RankOf(column.Name) >= 0
        || Vocabulary.Identifiers.RankOf(column.Name) >= 0 && !ColumnWords.IsCount(column.Name)
        || ColumnWords.Of(column.Name) is ["from" or "to" or "dst"];

    private static bool IsCount(SampledColumn column) => ColumnWords.IsCount(column.Name) && column is { IsFull: true, Least: >= 0 }
        && column.Cells.Index().All(row => Math.Abs(Whole(column, row.Index) - Math.Round(Whole(column, row.Index))) < 1e-6);

    private static bool IsProbability(SampledColumn column) =>
        Vocabulary.Chances.AnyIn(column.Name) && column is { IsFull: true, Least: > 0, Most: <= 1 };

    private bool IsRound(SampledColumn column) => column.IsFull && !ColumnWords.IsCount(column.Name)
        && Vocabulary.Decisions.RankOf(column.Name) is var rank && (rank == 0 || (rank > 0 && Probability is not null));

    private bool IsContext(SampledColumn column) => !column.IsIndex && column.Distinct > 1 && Names.IsSound(column.Name)
        && !Vocabulary.Remarks.AnyIn(column.Name)
        && (Vocabulary.Circumstances.AnyIn(column.Name)
            || !(IsLabel(column) || IsOutcome(column) || (column.IsNumeric && Count is not null)))
        && (column.IsNumeric || (column.Distinct <= Math.Min(MostCategories, _sample.RowCount / 2)
            && column.Cells.All(cell => cell.Length == 0 || Names.IsSound(cell))))
        && !FollowsKey(column);

    private bool FollowsKey(SampledColumn column) => _sample.Combinations([.. Key, column]) == _sample.Combinations(Key);

    private SampledColumn? End(string name) =>
        _sample.Columns.FirstOrDefault(column => Labels.SameColumn(column.Name, name) && column is { CanName: true, IsDate: false });

    private List<SampledColumn>? Chosen(IReadOnlyList<string>? names, string flag) =>
        _sample.Named(names, flag) is { } columns ? Take(columns) : null;

    private List<SampledColumn> Take(IEnumerable<SampledColumn> columns)
    {
        List<SampledColumn> taken = [.. columns];
        _free.RemoveAll(taken.Contains);
        return taken;
    }

    /// <summary>The column that names what is chosen, with those that tell its rows apart further or that name a place to fill.</summary>
    private IEnumerable<SampledColumn> GuessKey(bool hasObjectives)
    {
        var fit = _free.FindAll(column => column.CanName);
        List<SampledColumn> options =
            [.. fit.Where(c => Vocabulary.Options.RankOf(c.Name) >= 0).OrderBy(c => Vocabulary.Options.RankOf(c.Name))];
        var places = fit.FindAll(column => Vocabulary.Places.RankOf(column.Name) >= 0 && column.Distinct > 1);
        if (Ends is var (from, to))
        {
            return options is [var name, ..] && name.Distinct == _sample.RowCount && Count is null ? [name] : [from, to];
        }

        if (options is [var arm, ..] && Vocabulary.Options.RankOf(arm.Name) == 0 && places.Count == 0)
        {
            return [arm];
        }

        var others = fit.FindAll(column => !column.IsIndex && column.Distinct > 1 && !places.Contains(column)
            && !Vocabulary.Circumstances.AnyIn(column.Name) && !Vocabulary.Remarks.AnyIn(column.Name)
            && Vocabulary.Identifiers.RankOf(column.Name) < 0);
        var hasOutcome = hasObjectives || _free.Exists(IsOutcome);
        var first = options.Find(column => column.Distinct > 1)
            ?? others.Where(column => !column.IsNumeric).OrderBy(column => column.Distinct == _sample.RowCount).FirstOrDefault()
            ?? others.Find(IsLabel)
            ?? others.Find(column => hasOutcome && column is { IsWhole: true, Most: > 1 } && !IsOutcome(column))
            ?? fit.Find(column => hasOutcome && ColumnWords.Of(column.Name) is ["number" or "trial" or "id"])
            ?? fit.Find(column => !column.IsNumeric && !column.IsIndex)
            ?? options.FirstOrDefault();
        List<SampledColumn> key = first is null ? [] : [first];
        foreach (var column in places.Count > 0 ? places.Take(1) : options)
        {
            if (_sample.Combinations([.. key, column]) > (key.Count == 0 ? 0 : _sample.Combinations(key)))
            {
                key.Add(column);
            }
        }

        return key.OrderBy(column => column.Index);
    }

    /// <summary>
    /// The columns with the names of outcomes, and other numbers after the first of them, since a log ends in its results.
    /// </summary>
    private IEnumerable<SampledColumn> GuessObjectives()
    {
        var repeats = _sample.Combinations(Key) <= _sample.RowCount / 2;
        var numeric = _free.FindAll(column => column.IsNumeric && !column.IsIndex && Names.IsSound(column.Name) && !IsLabel(column)
            && !(Count is not null
                && (Vocabulary.OtherStatistics.AnyIn(column.Name) || column.Name.EndsWith("/s", StringComparison.Ordinal)
                || Numeral.Read(column.Name) is not null || IsRateOfAnother(column))));
        var named = numeric.FindAll(IsOutcome);

        // Nobody tries things only to lose less. Where no name speaks of a gain, a column of yes and no is likely to be that.
        var lacksGain = !named.Exists(column => Vocabulary.Gains.AnyIn(column.Name));
        var likely = numeric.FindAll(column => named.Contains(column) || (!Vocabulary.Circumstances.AnyIn(column.Name)
            && !Vocabulary.Remarks.AnyIn(column.Name) && !(repeats && FollowsKey(column)) && column.Distinct > 1
            && (named.Count == 0 || (lacksGain && column is { IsWhole: true, Least: 0, Most: 1 } && column.Index > Key[^1].Index)
                || (column.Index > named[0].Index && Count is null && Probability is null && named.Count == 1))));
        return (likely.Count > 0 ? likely : numeric).Take(MostObjectives);
    }

    /// <summary>Whether a column, such as a click rate, only repeats the sums of another.</summary>
    private bool IsRateOfAnother(SampledColumn rate) => !rate.IsWhole && Vocabulary.Means.AnyIn(rate.Name) && _free.Exists(
        sums => sums != rate && CountsSome(sums) && rate.Numbers.Index().All(
            row => !(Math.Abs(row.Item - (Whole(sums, row.Index) / Whole(Count!, row.Index))) > 0.006)));
}
