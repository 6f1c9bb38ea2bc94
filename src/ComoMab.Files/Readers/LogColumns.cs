namespace ComoMab.Files;

/// <summary>Reads what a row of a log says of its decision: its probability, round, place, user, context and features.</summary>
internal sealed class LogColumns
{
    private readonly TableReader _table;
    private readonly int _probability, _round, _place, _user;
    private readonly Part[] _contexts, _features;

    public LogColumns(TableReader table, MeasurementSettings settings, Scenario scenario)
    {
        _table = table;
        _probability = Role(settings.Probability);
        _round = Role(settings.Round);
        _user = Role(settings.User);
        _contexts = PartsOf(scenario.Context);
        _features = settings.IsWide || settings.Choices.Count > 0 ? []
            : Array.FindAll(PartsOf(scenario.Features), part => !settings.Key.Any(key => Labels.SameColumn(key, part.Name)));
        _place = settings.Place is not null || !settings.SeeksPlace ? Role(settings.Place)
            : table.Columns.Select(table.Find).Where(column => ColumnWords.IsPlace(table.Columns[column]))
                .Except([.. settings.Key.Select(table.Find), .. Parts.Select(part => part.Column)]).FirstOrDefault(-1);

        int Role(string? name) => name is null ? -1 : table.Require(name);

        Part[] PartsOf(IReadOnlyDictionary<string, FeatureKind> declared) =>
            [.. declared.Select((part, at) => new Part(at, table.Find(part.Key), part.Key, part.Value)).Where(part => part.Column >= 0)];
    }

    /// <summary>The columns that can have no other purpose.</summary>
    public IEnumerable<int> Roles => new[] { _probability, _round, _place }.Where(column => column >= 0);

    public IEnumerable<int> Taken => [.. Roles, _user, .. Parts.Select(part => part.Column)];

    public IEnumerable<int> Numeric =>
        Parts.Where(part => part.Kind == FeatureKind.Number).Select(part => part.Column).Append(_probability).Where(column => column >= 0);

    /// <summary>The parts of the context that have a column.</summary>
    public IEnumerable<string> Contexts => _contexts.Select(part => part.Name);

    public bool HasFeatures => _features.Length > 0;

    public bool HasPlaces => _place >= 0;

    private IEnumerable<Part> Parts => _contexts.Concat(_features);

    public void Read(MeasuredRow row, NumberReader numbers)
    {
        row.Probability = _probability < 0 ? double.NaN : ReadProbability(numbers);
        row.Rank = _place < 0 ? null : ReadPlace(numbers);
        row.User = _user < 0 || CellText.SaysMissing(_table.Cell(_user)) ? null : StableHash.Of(_table.Text(_user));
        if (_round >= 0)
        {
            var label = _table.Text(_round);
            row.Round = label.IsEmpty ? throw _table.EmptyCell(_round, "Say which decision the row belongs to.")
                : label.SequenceEqual(row.Round) ? row.Round : label.ToString();
        }

        Read(_contexts, row.Context, numbers);
        Read(_features, row.Features, numbers);
    }

    private void Read(Part[] parts, ContextValue[] values, NumberReader numbers)
    {
        foreach (var part in parts)
        {
            values[part.Index] = numbers.Context(part.Column, part.Kind, part.Name);
            if (values[part.Index].Vector?.Count is { } length && (part.Length ??= length) != length)
            {
                throw _table.BadCell(
                    part.Column,
                    $"It has {Refuse.Count(length)} numbers, but the first had {Refuse.Count(part.Length.Value)}.",
                    "Give vectors of one length.");
            }
        }
    }

    private double ReadProbability(NumberReader numbers)
    {
        const string Remedy = "Give the chance that the logged action held this arm: above 0, and at most 1.";
        var chance = numbers.Number(_probability, ColumnWords.Probability);
        return chance is > 0 and <= 1 ? chance
            : double.IsNaN(chance) ? throw _table.EmptyCell(_probability, Remedy)
            : throw _table.BadCell(_probability, $"{Refuse.Number(chance)} is not the probability of a logged arm.", Remedy);
    }

    private int ReadPlace(NumberReader numbers)
    {
        const string Remedy = "Give the place at which the arm was shown, as a whole number below 1,000. A mean of places cannot be used.";
        var place = numbers.Number(_place);
        return place is >= 0 and < Limits.Candidates && double.IsInteger(place) ? (int)place
            : double.IsNaN(place) ? throw _table.EmptyCell(_place, "Give the place at which the arm was shown, or remove the row.")
            : throw _table.BadCell(_place, $"{Refuse.Number(place)} is not a place in a ranking.", Remedy);
    }

    /// <summary>A part of the context, or a feature, with its index among those and its column.</summary>
    private sealed record Part(int Index, int Column, string Name, FeatureKind Kind)
    {
        /// <summary>How many numbers its first vector had.</summary>
        public int? Length { get; set; }
    }
}
