using System.Text;

namespace ComoMab.Files;

/// <summary>
/// Finds the arm that each row of a data file is about. Listed arms are matched by their key columns or, if they lack
/// those, by name. Without a list, each new key makes an arm, named by its values joined with a slash.
/// </summary>
internal sealed class KeyedRows
{
    // No cell holds a NUL, so keys that are joined by it differ whenever their cells do.
    private const char Joint = '\0';

    private readonly TableReader _table;
    private readonly NumberReader _numbers;
    private readonly IReadOnlyList<string> _key;
    private readonly int[] _columns;
    private readonly List<Arm> _arms;
    private readonly bool _makesArms;
    private readonly bool _byName;
    private readonly bool _isName;
    private readonly Dictionary<string, int> _indices = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _lookup;
    private readonly Labels _labels = new();
    private HashSet<string>? _anyCase;
    private (string Name, int Column, FeatureKind Kind)[] _kept = [];
    private char[] _buffer = new char[256];
    private int _length;
    private bool _lastRowMadeArm;
    private bool _noticedAccents;

    public KeyedRows(TableReader table, NumberReader numbers, IReadOnlyList<string> key, IReadOnlyList<Arm> listed)
    {
        _table = table;
        _numbers = numbers;
        _key = key;
        _arms = [.. listed];
        _columns = [.. key.Select(column => table.Require(column, " \"key\" names the columns that identify an arm."))];
        _lookup = _indices.GetAlternateLookup<ReadOnlySpan<char>>();
        _makesArms = listed.Count == 0;
        _byName = listed.Any(arm => key.Any(column => arm.Cell(column) is null));
        _isName = key is [var only] && (_byName || only.ToUpperInvariant() is "ARM" or "NAME");
        for (var index = 0; index < listed.Count; index++)
        {
            var text = KeyOf(listed[index]);
            if (!_indices.TryAdd(text, index))
            {
                throw Refuse.Invalid(
                    table.Place,
                    $"The key {Refuse.Some(key)} does not tell the arms {Refuse.Quote(listed[_indices[text]].Name)} " +
                    $"and {Refuse.Quote(listed[index].Name)} apart.",
                    "Add a column to \"key\".");
            }
        }

        for (var index = 0; index < listed.Count; index++)
        {
            _indices.TryAdd(MeaningOf(KeyOf(listed[index])), index);
        }
    }

    /// <summary>The listed arms, or those that the rows so far have made.</summary>
    public IReadOnlyList<Arm> Arms => _arms;

    private ReadOnlySpan<char> Current => _buffer.AsSpan(0, _length);

    /// <summary>Gives each arm that a row makes that row's cells in the columns that a scenario's features and limits name.</summary>
    public KeyedRows Keeping(Scenario scenario)
    {
        var groups = (scenario.Actions as RankActions)?.GroupLimits ?? (scenario.Actions as ChooseActions)?.GroupLimits ?? [];
        _kept = [.. scenario.Features.Select(feature => (Name: feature.Key, Kind: feature.Value))
            .Concat(scenario.Actions.SumLimits.Select(budget => (Name: budget.Column, Kind: FeatureKind.Number)))
            .Concat(groups.Select(limit => (Name: limit.Column, Kind: FeatureKind.Category)))
            .Select(each => (each.Name, Column: _table.Find(each.Name), each.Kind))
            .Where(each => each.Column >= 0 && !_columns.Contains(each.Column) && !Labels.SameColumn(each.Name, "name"))
            .DistinctBy(each => each.Column)];
        return this;
    }

    /// <summary>The index of the current row's arm; −1 if it is not among the listed ones.</summary>
    public int Find()
    {
        ReadCurrentKey();
        _lastRowMadeArm = false;
        if (_lookup.TryGetValue(Current, out var index))
        {
            NoticeAccents(_arms[index]);
            return index;
        }

        var meaning = MeaningOf(Current.ToString());
        if (_indices.TryGetValue(meaning, out index))
        {
            NoticeAccents(_arms[index]);
            return index;
        }

        if (_makesArms)
        {
            return Add(meaning);
        }

        // A row that misses a listed arm only by its letter case is a slip, and not about some other arm.
        _anyCase ??= new HashSet<string>(_indices.Keys, StringComparer.OrdinalIgnoreCase);
        return _anyCase.Contains(meaning) ? throw UnknownArm() : -1;
    }

    /// <summary>The refusal of the current row, whose arm is not listed.</summary>
    public RefusalException UnknownArm()
    {
        var shown = Current.ToString().Replace(Joint, '/');
        return _table.BadCell(
            _columns[0],
            $"There is no arm {Refuse.Quote(shown)}.",
            Spelling.Suggest(
                shown, _arms.Select(arm => KeyOf(arm).Replace(Joint, '/')), "Remove the row, or use one of"))
            .Because(RefusalKind.UnknownArm);
    }

    /// <summary>Once all rows are read, looks for lines of sums that have made arms.</summary>
    public void CheckLastRow()
    {
        if (_makesArms && _table.Find("round") < 0)
        {
            SumRows.Check(_table, _arms, _lastRowMadeArm ? _table.Place : null, arm => _key.Select(arm.Cell).OfType<string>());
        }
    }

    /// <summary>Says once that two spellings of the current row's arm count as one, since a run may have held them apart.</summary>
    private void NoticeAccents(Arm arm)
    {
        if (!_noticedAccents && !Ascii.IsValid(Current) && _makesArms && !Current.SequenceEqual(arm.Name)
            && !Current.SequenceEqual(KeyOf(arm)) && Accents.Composed(Current.ToString()) == Accents.Composed(KeyOf(arm)))
        {
            _noticedAccents = true;
            _table.Notice($"{Refuse.Quote(arm.Name)} is written with its accents stored in two ways, which count as one arm " +
                $"({_table.LineWord} {_table.Line}). If they are two, list both in \"arms\".");
        }
    }

    private string KeyOf(Arm arm) => _byName ? arm.Name : string.Join(Joint, _key.Select(arm.Cell));

    /// <summary>Names are taken as they are written, so that an exported run gives its own arms back.</summary>
    private string MeaningOf(string key) =>
        _isName ? Accents.Composed(key) : string.Join(Joint, key.Split(Joint).Select(Labels.MeaningOf));

    private void ReadCurrentKey()
    {
        _length = 0;
        foreach (var column in _columns)
        {
            var cell = _isName ? _table.Text(column) : _numbers.Label(column);
            if (cell.IsEmpty)
            {
                throw _table.EmptyCell(column, "Fill it in, or remove the row. \"skip\" passes over a line of sums by its label.");
            }

            if (_length + cell.Length >= _buffer.Length)
            {
                Array.Resize(ref _buffer, 2 * (_length + cell.Length));
            }

            if (_length > 0)
            {
                _buffer[_length++] = _byName ? '/' : Joint;
            }

            cell.CopyTo(_buffer.AsSpan(_length));
            _length += cell.Length;
        }
    }

    private int Add(string meaning)
    {
        var written = Current.ToString();
        string[] cells = _isName ? [written] : [.. _key.Zip(written.Split(Joint), _labels.Unify)];
        var name = string.Join('/', cells);
        if (!Names.IsSound(name) || _arms.Count == Limits.Arms)
        {
            Names.Check(name, _table.PlaceOf(_columns[0]));
            Limits.CheckArmCount(_arms.Count + 1, _table.RowPlace);
        }

        _indices[meaning] = _indices[written] = _arms.Count;
        _arms.Add(new Arm
        {
            Name = name,
            Columns = _key.Zip(cells, KeyValuePair.Create)
                .Where(column => !column.Key.Equals("name", StringComparison.OrdinalIgnoreCase))
                .Concat(_kept.Select(each => KeyValuePair.Create(each.Name, _numbers.Context(each.Column, each.Kind, each.Name).ToString()))
                    .Where(column => column.Value.Length > 0))
                .ToNameMap(),
        });
        _lastRowMadeArm = true;
        return _arms.Count - 1;
    }
}
