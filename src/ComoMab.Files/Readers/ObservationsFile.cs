namespace ComoMab.Files;

/// <summary>What one arm earned in one decision.</summary>
/// <param name="Place">The file and the line.</param>
/// <param name="Round">The round of the decision; null if its key is given instead.</param>
/// <param name="Arm">The arm's name.</param>
/// <param name="Values">One value for each objective; null where the cell is empty.</param>
internal sealed record ObservationRow(string Place, long? Round, string Arm, ValueList<double?> Values)
{
    public string? Key { get; init; }

    /// <summary>Why the row could not be read, in which case it says nothing else.</summary>
    public Refusal? Fault { get; init; }

    public RewardReport ToReport() =>
        new() { Round = Round, Key = Key, Rewards = [new Reward { Arm = Arm, Values = Values }], Place = Place, Fault = Fault };
}

/// <summary>Reads rewards from a table with the columns <c>round</c> or <c>key</c>, <c>arm</c>, and one for each objective.</summary>
internal sealed class ObservationsFile
{
    private readonly TableReader _table;
    private readonly IReadOnlyList<Objective> _objectives;
    private readonly (int Round, int Key, int Arm) _roles;
    private readonly int[] _columns;
    private readonly NumberReader _numbers;

    private ObservationsFile(TableReader table, IReadOnlyList<Objective> objectives)
    {
        _table = table;
        _objectives = objectives;
        var key = objectives.Any(objective => Labels.SameColumn(objective.Name, "key")) ? -1 : table.Find("key");
        _roles = (key < 0
            ? table.Require("round", " A column \"key\" may name the decisions instead.")
            : table.Find("round"), key, table.Require("arm"));
        _columns = [.. objectives.Select(table.Require)];
        _numbers = new NumberReader(table, _columns);
    }

    /// <param name="source">The file.</param>
    /// <param name="objectives">The run's objectives.</param>
    /// <param name="keepsBadRows">Whether a row that cannot be read is given with its fault, and does not refuse the file.</param>
    /// <param name="arms">The run's arms, whose spelling a row takes if it only stores its accents in another way.</param>
    public static IReadOnlyList<ObservationRow> Read(
        TableFile source, IReadOnlyList<Objective> objectives, bool keepsBadRows = false, IEnumerable<Arm>? arms = null)
    {
        var spelt = Accents.SpellingAmong((arms ?? []).Select(arm => arm.Name));
        using var table = source.Open(["round", "arm", .. TableReader.ColumnsOf(objectives)], isData: false);
        var file = new ObservationsFile(table, objectives);
        var rows = new List<ObservationRow>();
        while (file.Next(keepsBadRows) is { } row)
        {
            row = row with { Arm = spelt(row.Arm) };
            rows.Add(rows.Count < FileLimits.Observations ? row : throw Refuse.TooLarge(
                table.RowPlace, $"There are more than the limit of {Refuse.Count(FileLimits.Observations)} observations.",
                "Split the file."));
        }

        return rows.Count > 0 ? rows : throw table.NoRows();
    }

    private ObservationRow? Next(bool keepsBadRows)
    {
        var isSplit = false;
        try
        {
            return (isSplit = _table.Next()) ? ReadRow() : null;
        }
        catch (RefusalException e) when (keepsBadRows && e.Refusal is { Kind: RefusalKind.Invalid, Location: var at }
            && at.Line == _table.Line && (isSplit || at.Column is null))
        {
            // A cell that cannot even be split off has an open quote, which may have swallowed good rows, so it is not caught.
            return new ObservationRow(_table.RowPlace, null, "", ValueList<double?>.Empty) { Fault = e.Refusal };
        }
    }

    private ObservationRow ReadRow()
    {
        var byKey = _roles.Round < 0 || (_roles.Key >= 0 && _table.Cell(_roles.Round).IsEmpty);
        var (round, key) = byKey ? (default(long?), Filled(_roles.Key)) : (ReadRound(), null);
        var arm = Filled(_roles.Arm);

        // Under "clamp" the run holds a value within its range itself, and counts that.
        var values = _objectives.Select((objective, j) => objective.OutOfRange == OutOfRange.Clamp
            ? _numbers.Number(_columns[j], objective)
            : _numbers.Value(_columns[j], objective));
        return new(_table.RowPlace, round, arm, values.Select(value => double.IsNaN(value) ? default(double?) : value)
            .ToValueList())
        { Key = key };
    }

    private long ReadRound() => _numbers.Number(_roles.Round) is >= 1 and <= Limits.Count and var round && double.IsInteger(round)
        ? (long)round
        : throw _table.BadCell(
            _roles.Round,
            $"{Refuse.Quote(_table.Cell(_roles.Round).ToString())} is not a round.",
            "Give the decision's round, a whole number from 1.");

    private string Filled(int column) => _table.Text(column) is { IsEmpty: false } text ? text.ToString() : throw _table.EmptyCell(column);
}
