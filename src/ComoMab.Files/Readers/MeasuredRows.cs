namespace ComoMab.Files;

/// <summary>Reads a history or a trace in either layout, as a stream of what was measured of one arm.</summary>
internal sealed class MeasuredRows : IDisposable
{
    private const int MostArmsSought = 50;

    private readonly MeasurementSettings _settings;
    private readonly Objective[] _objectives;
    private readonly bool[] _isTotal;
    private readonly bool[] _isZeroIfEmpty;
    private readonly int[] _columns;
    private readonly int _count;
    private readonly NumberReader _numbers;
    private readonly KeyedRows? _keyed;
    private readonly WideColumns? _wide;
    private readonly ChoiceColumns? _choices;
    private readonly SkippedRows _skipped;
    private readonly MeasuredRow _row;
    private readonly LateTotals _late;

    /// <summary>Whether this is the first of two passes, which finds the late totals.</summary>
    private readonly bool _gathers;
    private long _observations;
    private bool _watchesLabels;

    private MeasuredRows(TableReader table, MeasurementSettings settings, Scenario scenario, int[] texts, LateTotals? late)
    {
        Table = table;
        _settings = settings;
        _objectives = [.. scenario.Objectives];
        _isTotal = [.. _objectives.Select(objective => settings.Totals.Contains(objective.Name))];
        _isZeroIfEmpty = [.. _objectives.Select(objective => settings.IsZeroIfEmpty(objective.Name))];
        _late = late ?? new LateTotals(_objectives);
        _gathers = late is null;
        _count = settings.Count is null ? -1 : table.Require(settings.Count);
        Log = new LogColumns(table, settings, scenario);
        int[] counts = _count < 0 ? [] : [_count];
        int[] taken = [_count, .. Log.Taken];
        _wide = settings.IsWide ? new WideColumns(table, scenario.Arms, taken, texts, settings.Skip) : null;
        _columns = _wide is null ? [.. _objectives.Select(RequireObjective)] : [.. _wide.Columns.Select(each => each.Column)];
        CheckApart([.. counts, .. Log.Roles, .. _columns.Distinct()]);
        var unused = settings.Count is null && _wide is null ? UnusedCount([.. taken, .. _columns]) : null;
        _numbers = new NumberReader(table, [.. _columns, .. counts, .. Log.Numeric])
        {
            RangeHint = unused is not null ? $" If the cells are sums, add \"count\": {Refuse.Quote(unused)} and \"totals\": true."
                : settings is { Count: not null, Totals.Count: 0 } ? " If the cells are sums, add \"totals\": true." : "",
        };
        _choices = settings.Choices.Count > 0 ? new ChoiceColumns(table, _numbers, settings.Choices, scenario.Arms) : null;
        _keyed = _wide is null && _choices is null ? new KeyedRows(table, _numbers, settings.Key, scenario.Arms).Keeping(scenario) : null;
        _skipped = new SkippedRows(table, settings.Skip, _wide is null ? settings.ArmColumns.Select(table.Find) : []);
        _watchesLabels = _wide is not null || _choices is not null || settings.Key.All(column => table.Find(column) != 0);
        var featureCount = Log.HasFeatures ? scenario.Features.Count : 0;
        _row = new MeasuredRow(_objectives.Length, scenario.Context.Count, table.PlaceOfLine, featureCount);
        if (unused is not null)
        {
            table.Notice($"Each row counts as one observation, although there is a column {Refuse.Quote(unused)}. If it says how many " +
                $"a row stands for, add \"count\": {Refuse.Quote(unused)}.");
        }
    }

    public TableReader Table { get; }

    /// <summary>The listed arms, or those that the file has made so far.</summary>
    public IReadOnlyList<Arm> Arms => _wide?.Arms ?? _choices?.Arms ?? _keyed!.Arms;

    public LogColumns Log { get; }

    public static MeasuredRows Open(MeasurementSettings settings, Scenario scenario)
    {
        if (settings.Totals.Count == 0)
        {
            return Open(settings, scenario, new LateTotals([]));
        }

        using var first = Open(settings with { File = settings.File with { Notices = null } }, scenario, late: null);
        foreach (var row in first.Read(takesOtherArms: true))
        {
            first._late.AddRoom(row);
        }

        first._late.Check();
        return Open(settings, scenario, first._late);
    }

    /// <summary>The rows that stand for at least one observation. Each is valid until the next.</summary>
    /// <param name="takesOtherArms">Whether a row about an arm that is not listed is passed over, and not refused.</param>
    public IEnumerable<MeasuredRow> Read(bool takesOtherArms)
    {
        while (Table.Next())
        {
            if (_skipped.HasCurrent() || (_count >= 0 && IsEmpty(_count) && Array.TrueForAll(_columns, IsEmpty)))
            {
                continue;
            }

            CheckLabel();
            if (_wide is not null)
            {
                ReadShared();
                _wide.Watch();
                foreach (var (arm, column) in _wide.Columns)
                {
                    _row.Arm = arm;
                    _row.Ordinal++;
                    _row.Rewards[0] = Reward(column, 0);
                    if (!double.IsNaN(_row.Rewards[0]))
                    {
                        yield return _row;
                    }
                }
            }
            else if (_choices is not null)
            {
                foreach (var arm in ReadChoices(_choices))
                {
                    _row.Arm = arm;
                    yield return _row;
                }
            }
            else if (ReadLong(_keyed!, takesOtherArms))
            {
                yield return _row;
            }
        }

        _keyed?.CheckLastRow();
        _wide?.Finish();
        _numbers.NoticeHeld();
    }

    /// <summary>The column of an objective in a table with one row for each measurement.</summary>
    public int ColumnOf(int objective) => _columns[objective];

    public void Dispose() => Table.Dispose();

    private static MeasuredRows Open(MeasurementSettings settings, Scenario scenario, LateTotals? late)
    {
        IReadOnlyList<string> wanted = settings.IsWide
            ? [.. scenario.Arms.Take(MostArmsSought).Select(arm => arm.Name), .. settings.Named]
            : [.. settings.ArmColumns, .. TableReader.ColumnsOf(scenario.Objectives), .. settings.Named];
        var texts = settings.IsWide && scenario.Arms.Count == 0
            ? WideColumns.TextColumns(settings.File with { Notices = null }, wanted)
            : [];
        var table = settings.File.Open(wanted, isData: true);
        try
        {
            return new MeasuredRows(table, settings, scenario, texts, late);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    /// <summary>A line of sums whose label is not in the key would count its rows twice.</summary>
    private void CheckLabel()
    {
        if (_watchesLabels && SumRows.IsCurrent(Table))
        {
            var label = Refuse.Quote(Table.Label.ToString());
            Table.Notice(_wide is null
                ? $"{label} in {Table.LineWord} {Table.Line} may be a line of sums, but counts. If it is one, list it under \"skip\"."
                : throw Table.BadRow($"The row {label} looks like a line of sums.", "Remove it, or list it under \"skip\"."));
            _watchesLabels = false;
        }
    }

    private bool ReadLong(KeyedRows keyed, bool takesOtherArms)
    {
        var above = _row.Arm;
        _row.Arm = keyed.Find();
        if (_row.Arm != above && _count >= 0 && SharesSums())
        {
            throw Table.BadRow("A count or a total is merged over the rows of two arms.", "Give each arm its own.");
        }

        if (_row.Arm < 0)
        {
            return takesOtherArms ? false : throw keyed.UnknownArm();
        }

        return ReadRewards();
    }

    private List<int> ReadChoices(ChoiceColumns choices)
    {
        // The row is no single arm's, so no arm's other rows can take a total that it has no count for.
        _row.Arm = -1;
        return ReadRewards() ? choices.Find() : [];
    }

    private bool ReadRewards()
    {
        ReadShared();
        for (var j = 0; j < _columns.Length; j++)
        {
            _row.Rewards[j] = Reward(_columns[j], j);
        }

        return _row.Count > 0;
    }

    private bool IsEmpty(int column) => CellText.IsNull(Table.Cell(column));

    private bool SharesSums() =>
        Table.IsMergedWithAbove(_count) || _columns.Where((_, j) => _isTotal[j]).Any(Table.IsMergedWithAbove);

    private double Reward(int column, int j)
    {
        var objective = _objectives[j];
        var isZero = _isZeroIfEmpty[j] && IsEmpty(column);
        if (_isTotal[j])
        {
            return MeanOfTotal(column, j, isZero || Table.IsMergedWithAbove(column) ? 0 : _numbers.Total(column, objective, _row.Count));
        }

        if (_row.Count > 0)
        {
            return _numbers.Within(column, objective, isZero ? 0 : _numbers.Number(column, objective));
        }

        // The mean of no observations is whatever a spreadsheet made of 0 / 0, and is not read.
        return !Table.IsMergedWithAbove(_count) || Table.IsMergedWithAbove(column) || IsEmpty(column)
            ? double.NaN
            : throw Table.BadCell(column, "The row has a mean of its own, but shares a merged count.", "Give each row its own count.");
    }

    private double MeanOfTotal(int column, int j, double total)
    {
        if (_row.Count > 0 && !double.IsNaN(total))
        {
            var mean = _numbers.MeanOfTotal(column, _objectives[j], total, _row.Count);
            return _gathers ? mean : _late.WithShare(_row.Arm, j, mean);
        }

        if (_gathers && Math.Abs(total) > 0)
        {
            _late.Add(_row.Arm, j, total, Misfit(column, j, total));
        }

        return double.NaN;
    }

    private Func<RefusalException> Misfit(int column, int j, double total) => () => _numbers.Misfit(column, _objectives[j], total, 0);

    /// <summary>Reads the cells that are about the whole row.</summary>
    private void ReadShared()
    {
        _row.Line = Table.Line;
        _row.Ordinal++;
        _row.Count = _count < 0 ? 1 : Table.IsMergedWithAbove(_count) ? 0 : _numbers.Count(_count);
        if ((_observations += _row.Count) > Limits.Count)
        {
            throw Refuse.TooLarge(Table.RowPlace, "The counts add up to more than the limit of 1e15.", "Use fewer rows.");
        }

        Log.Read(_row, _numbers);
    }

    private int RequireObjective(Objective objective) =>
        _objectives.Length == 1 && Table.Find(objective) < 0 && _settings.ArmColumns.All(column => Table.Find(column) < 0)
            ? Table.Require(objective.Column ?? objective.Name, " If each arm has a column, add \"layout\": \"wide\".")
            : Table.Require(objective);

    private void CheckApart(IEnumerable<int> columns)
    {
        if (columns.CountBy(column => column).FirstOrDefault(each => each.Value > 1) is { Value: > 1, Key: var twice })
        {
            throw Table.BadHeader(
                $"The column {Refuse.Quote(Table.Columns[twice])} is named for two purposes.",
                "Give the count, the probability, the round, the place and the objectives columns of their own.");
        }
    }

    private string? UnusedCount(int[] taken) => Table.Columns.Where((name, column) => !taken.Contains(column)
        && ColumnWords.IsCount(name) && !_settings.Key.Any(key => Labels.SameColumn(name, key))).FirstOrDefault();
}
