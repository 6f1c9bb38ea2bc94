namespace ComoMab.Files;

/// <summary>Gives each column its use: the one that the user chose, one that is beyond doubt, or else the answer to a question.</summary>
internal sealed class ColumnRoles
{
    private const int MostObjectives = 4;
    private const int MostContexts = 20;
    private const int MostCodes = 10;
    private const int MostKnobValues = 50;

    private readonly TableSample _sample;
    private readonly DraftChoices _choices;
    private readonly Ask _ask;

    /// <summary>The columns that have no use so far.</summary>
    private readonly List<SampledColumn> _free;

    public ColumnRoles(TableSample sample, DraftChoices choices, Ask ask)
    {
        _sample = sample;
        _choices = choices;
        _ask = ask;
        _free = [.. sample.Columns];
        var key = Chosen(choices.Key, "--key");
        Choices = Take(Chosen(choices.Choices, "--choices") ?? []);
        var place = Chosen(choices.Place, "--place");
        var user = Chosen(choices.User, "--user");
        var count = Chosen(choices.Count, "--count");
        var probability = Chosen(choices.Probability, "--probability");
        var round = Chosen(choices.Round, "--round");
        var objectives = Chosen(choices.IsWide == true ? null : choices.Objectives, "--objectives");
        var context = Chosen(choices.Context, "--context");
        if (objectives is null ? !_free.Exists(column => column.IsNumeric) : objectives.Count == 0)
        {
            throw Lacks("No column of numbers is left that could be an objective.");
        }

        Probability = (probability ?? Take(_free.Where(IsProbability).Take(choices.IsWide == true ? 0 : 1))).FirstOrDefault();
        var isLog = choices is { IsTrace: false, IsWide: not true };
        var mayRank = isLog && Choices.Count == 0 && choices.Actions is null or RankActions;
        Place = (place ?? Take(_free.Where(column => mayRank && RequestRoles.IsPlace(column, sample)).Take(1))).FirstOrDefault();
        Round = (round ?? Take(_free.Where(column => IsRound(column) || (isLog && RequestRoles.IsVisit(column, sample))).Take(1)))
            .FirstOrDefault();
        Key = choices.IsWide == true || Choices.Count > 0 ? [] : key ?? Take(FindKey(objectives));
        User = (user ?? Take(_free.Where(column => isLog && !IsWide && RequestRoles.IsUser(column)).Take(1))).FirstOrDefault();
        Count = (count ?? Take(FindCount(objectives ?? []))).FirstOrDefault();
        Objectives = IsWide ? Take(Measures().Where(column => !SumRows.LooksLikeOne(column.Name, isLast: true)))
            : objectives ?? Take(FindObjectives());
        Context = context ?? (IsWide || choices.IsTrace ? [] : Take(_free.Where(IsContext).Take(MostContexts)));
        if (Objectives.Count == 0)
        {
            throw Lacks("No column of numbers is left that could be an objective.");
        }
    }

    public bool IsWide => Key.Count + Choices.Count == 0;

    public List<SampledColumn> Key { get; }

    /// <summary>The columns of the objectives or, in a wide table, of the arms.</summary>
    public List<SampledColumn> Objectives { get; }

    public List<SampledColumn> Context { get; }

    /// <summary>The columns that each name one arm, where a row is a whole action.</summary>
    public List<SampledColumn> Choices { get; private set; }

    public SampledColumn? Place { get; }

    public SampledColumn? User { get; }

    public SampledColumn? Count { get; }

    public SampledColumn? Probability { get; }

    public SampledColumn? Round { get; }

    public IReadOnlyList<SampledColumn> Unused => _free;

    /// <summary>Whether no arm is repeated in a round, as it would be if those were days or a user's sessions.</summary>
    public bool HasArmsOncePerRound => Round is not null && _sample.Combinations([Round, .. Key]) == _sample.RowCount;

    /// <summary>The two ends of an edge, if the table is about a network.</summary>
    public (SampledColumn From, SampledColumn To)? Ends =>
        (_sample.Find("from"), _sample.Find("to")) is ({ IsDate: false, IsFull: true } from, { IsDate: false, IsFull: true } to)
            ? (from, to) : null;

    private static bool IsProbability(SampledColumn column) => column is { IsFull: true, Least: > 0, Most: <= 1 }
        && ColumnWords.Of(column.Name) is ["probability" or "prob" or "pscore"] or ["propensity", ..] or [.., "propensity"];

    private static bool IsCircumstance(SampledColumn column) => Vocabulary.Circumstances.AnyIn(column.Name) && !column.IsOutcome;

    private static bool MayBeCodes(SampledColumn column) =>
        column is { IsWhole: true, IsOutcome: false } && !ColumnWords.IsCount(column.Name);

    /// <summary>Whether it is a ratio, such as a cost per click, whose rows may have to be weighted by something else.</summary>
    private static bool MayHaveOwnCount(SampledColumn column) =>
        Vocabulary.Ratios.AnyIn(column.Name) || column.Name.Contains('/', StringComparison.Ordinal);

    /// <summary>The share of a column's cells that are neither empty nor fit for a name.</summary>
    private static double UnfitShare(SampledColumn column) =>
        Names.IsSound(column.Name) ? column.Cells.Average(cell => cell.Length == 0 || Names.IsSound(cell) ? 0 : 1) : 1;

    private bool IsRound(SampledColumn column) => column.IsFull && !ColumnWords.IsCount(column.Name)
        && Vocabulary.Decisions.RankOf(column.Name) is var rank && (rank == 0 || (rank > 0 && (Probability ?? Place) is not null));

    private bool IsContext(SampledColumn column) =>
        (RequestRoles.IsText(column) || (IsCircumstance(column) && !column.IsIndex && UnfitShare(column) == 0))
        && _sample.Combinations([.. Key, column]) > _sample.Combinations(Key);

    private bool HasGoal(SampledColumn column) => _choices.Min.Concat(_choices.Max).Any(name => Labels.SameColumn(name, column.Name));

    /// <summary>The free columns whose numbers may measure something.</summary>
    private List<SampledColumn> Measures() =>
        _free.FindAll(column => column.IsNumeric && !column.IsIndex && Names.IsSound(column.Name));

    private List<SampledColumn>? Chosen(IReadOnlyList<string>? names, string flag) =>
        _sample.Named(names, flag) is { } columns ? Take(columns) : null;

    private List<SampledColumn> Take(IEnumerable<SampledColumn> columns)
    {
        List<SampledColumn> taken = [.. columns];
        _free.RemoveAll(taken.Contains);
        return taken;
    }

    private RefusalException Lacks(string problem) => Refuse.Invalid(
        _sample.Place,
        problem,
        "Name the columns with --key and --objectives, or give --layout wide. " +
        $"They are {Refuse.Some(_sample.Columns.Select(c => c.Name))}.");

    /// <returns>The column that names what is chosen, with one that names a place to fill; none for a wide table, or for choices.</returns>
    private List<SampledColumn> FindKey(List<SampledColumn>? objectives)
    {
        var measureCount = Measures().Count + (objectives?.Count ?? 0);

        // A few bad cells do not rule a column out: reading it will point them out.
        var fit = _free.FindAll(column => UnfitShare(column) <= 0.5 && !HasGoal(column) && column.Distinct > 0
            && !RequestRoles.IsSurelyText(column) && (!column.IsNumeric || column.IsLabel || (measureCount > 1 && MayBeCodes(column))));
        var ranked = fit.OrderBy(column => Vocabulary.Options.Names(column.Name) ? Vocabulary.Options.RankOf(column.Name) : int.MaxValue)
            .ThenBy(column => (Vocabulary.NotArms.Names(column.Name), column.IsNumeric, IsUnique(column))).ToList();
        var rivals = ranked.FindAll(column => !Vocabulary.Places.Names(column.Name) && MayNameArms(column));
        if (Ends is var (from, to) && rivals.Except([from, to]).ToList() is var others && others.TrueForAll(IsUnique))
        {
            return others.Count > 0 && Vocabulary.Options.Names(others[0].Name) ? [others[0]] : [from, to];
        }

        var place = fit.Find(column => Vocabulary.Places.Names(column.Name) && (column.IsWhole || !column.IsNumeric) && column.Distinct > 1
            && (rivals.Count == 0 || _sample.Combinations([rivals[0], column]) > rivals[0].Distinct));
        var likely = fit.FindAll(column => column == place || column == rivals.FirstOrDefault());
        if (rivals.Count > 0 && IsBeyondDoubt(rivals, hasCircumstances: fit.Exists(IsCircumstance)))
        {
            return likely;
        }

        var wide = _choices.IsWide is null && objectives is null && measureCount > 1
            ? new FlagChoice("--layout", "wide", "each column of numbers is an arm")
            : null;
        var looksWide = wide is not null && !likely.Exists(c => !c.IsNumeric || c.IsLabel) && !_free.Exists(c => c.IsOutcome);
        var guess = looksWide ? [] : likely.Count > 0 ? likely : ranked.Take(1);
        var question = fit.Count > 0 || wide is not null
            ? Question.About("Which column names the arm?", "--key", fit, guess, wide)
            : throw Lacks("No column seems to name the arms.");
        var answer = _ask(WithChoices(question, rivals));
        Choices = Take(Question.Named(fit, answer, "--choices"));
        return Question.Named(fit, answer, "--key");
    }

    /// <summary>Several columns of a few values each may be the choices of a page, whose outcome they share.</summary>
    private Question WithChoices(Question question, List<SampledColumn> rivals)
    {
        var knobs = rivals.FindAll(column => column.Distinct <= Math.Min(MostKnobValues, _sample.RowCount - 1));
        var choices = knobs.ConvertAll(column => new FlagChoice("--choices", column.Name, "a choice of its own, with the same outcome"));
        var likely = choices.FindAll(choice => Vocabulary.Knobs.AnyIn(choice.Value!));
        return _choices.IsTrace || Place is not null || knobs.Count < 2 ? question
            : question with { Choices = [.. question.Choices, .. choices], Guess = likely.Count > 1 ? likely : question.Guess };
    }

    /// <summary>The first rival wins by a name such as "variant", or because all others only say the same in other words.</summary>
    private bool IsBeyondDoubt(List<SampledColumn> rivals, bool hasCircumstances)
    {
        var first = rivals[0];
        return rivals.Count(column => Vocabulary.Arms.Names(column.Name)) == 1
            || (rivals.TrueForAll(other => other.Distinct == first.Distinct && _sample.Combinations([first, other]) == first.Distinct)
                && (Vocabulary.Options.Names(first.Name) || !(first.IsNumeric || first.IsLabel || hasCircumstances)));
    }

    private bool IsUnique(SampledColumn column) => column.Distinct == _sample.RowCount;

    /// <summary>Whether a column is text, a label or a few codes, and its name gives it no other use.</summary>
    private bool MayNameArms(SampledColumn column) => Vocabulary.Arms.Names(column.Name)
        || (column.Distinct > 1 && !column.IsIndex && !Vocabulary.Circumstances.Names(column.Name) && !Vocabulary.NotArms.Names(column.Name)
            && !RequestRoles.IsUser(column)
            && (!column.IsNumeric || column.IsLabel || column.Distinct <= Math.Min(MostCodes, _sample.RowCount / 2)));

    /// <summary>A count has the name of one, or is never below another column that may count something.</summary>
    private List<SampledColumn> FindCount(List<SampledColumn> objectives)
    {
        var wholes = Measures().FindAll(column => column is { IsWhole: true, Least: >= 0, IsLabel: false } && !IsCircumstance(column));
        var named = wholes.FindAll(column => ColumnWords.IsCount(column.Name) && !HasGoal(column));
        if (named is [var only] && !Vocabulary.Activities.AnyIn(only.Name) && ColumnWords.Of(only.Name) is not ["n"])
        {
            return named;
        }

        var fit = wholes.FindAll(column => named.Contains(column) || (!IsWide && !HasGoal(column)
            && (!column.IsOutcome || (named.Count == 0 && Vocabulary.GoodEvents.AnyIn(column.Name)))
            && wholes.Concat(objectives).Any(other => other != column && other is { IsWhole: true, Most: > 1 } && column.Bounds(other))));
        var likely = named.Where(column => column.Least > 0 || !Vocabulary.Activities.AnyIn(column.Name))
            .OrderByDescending(c => c.Most).Take(1);
        var question = Question.About(
            "Which column says how many observations a row stands for?", "--count", fit, likely, new("--count", null, "each row is one"));
        return fit.Count == 0 ? [] : (question with { TakesSeveral = false }).Among(fit, _ask);
    }

    /// <summary>The objectives are beyond doubt if every column that could be one has the name of an outcome.</summary>
    private List<SampledColumn> FindObjectives()
    {
        var measures = Measures();
        var fit = measures.FindAll(column => HasGoal(column) || (!column.IsLabel && !IsCircumstance(column)
            && (column.IsOutcome || column.Distinct > 1 || measures.Count == 1) && !(Count is not null && OnlyDescribes(column))));
        var named = fit.FindAll(column => HasGoal(column) || (column.IsOutcome && !(Count is not null && MayHaveOwnCount(column))));
        var plain = named.FindAll(column => HasGoal(column) || Vocabulary.GoalOf(column.Name).IsPlain);
        if (fit.Count == 1 || measures.Count == 0 || (fit.Count is > 0 and <= MostObjectives && named.Count == fit.Count))
        {
            return fit;
        }

        // A log ends in its results.
        var likely = plain.Count > 0 ? plain : named.Count > 0 ? named : (fit.Count > 0 ? fit : measures).TakeLast(1);
        return Question.About("Which columns are the arms judged by?", "--objectives", measures, likely.Take(MostObjectives))
            .Among(measures, _ask);
    }

    /// <summary>Whether a column of aggregated rows is a statistic such as a median, or a rate that repeats another's sums.</summary>
    private bool OnlyDescribes(SampledColumn column) =>
        Vocabulary.OtherStatistics.AnyIn(column.Name) || Numeral.Read(column.Name) is not null
        || (!column.IsWhole && Vocabulary.Means.AnyIn(column.Name) && _free.Exists(sums => sums is { IsWhole: true, IsOutcome: true }
            && column.Numbers.Index().All(row => !(Math.Abs(row.Item - (sums.Numbers[row.Index] / Count!.Numbers[row.Index])) > 0.006))));
}
