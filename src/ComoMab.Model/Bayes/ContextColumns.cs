using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>
/// Turns contexts into the columns of a regression. Column 0 is the constant 1. A number has a column for each of its
/// <em>forms</em>: its asinh, and where numbers are few, also the square of that and the number itself. Each is measured from the
/// first value seen, which keeps sums of squares precise. A category gets a 0/1 column for each of its first texts, its
/// <em>levels</em>, as they come. Where numbers are few, being missing is a level too.
/// </summary>
/// <remarks>
/// A decision's context always gives the same columns, so its reward can be replaced exactly. That is why a missing number takes
/// the mean as it stood at the decision's round, and why the means are kept for each doubling of the data.
/// </remarks>
internal sealed class ContextColumns
{
    /// <summary>
    /// Columns of one kind have coefficients of one spread. The kinds are the constant, the forms, and each part's levels.
    /// </summary>
    private const int FirstLevelKind = 1 + MostForms;
    private const int MostForms = ContextRules.MostForms;

    /// <summary>Numbers get as many forms, and categories as many levels, as keep arms × objectives × columns² under these.</summary>
    private const double CellsForForms = 1e6, CellsForLevels = 8e6;

    /// <summary>
    /// A number as itself is held within this multiple of its first value, so that one wild value cannot swamp the sums.
    /// </summary>
    private const double FarthestMultiple = 1e6;

    private readonly int[] _numbers;
    private readonly int[] _categories;
    private readonly int _forms;
    private ImmutableDictionary<(int Part, string Text), int> _columnOf = ImmutableDictionary<(int, string), int>.Empty;
    private (int Part, string Text)[] _levels = [];
    private int[] _levelCounts;
    private int _levelsEach = ContextRules.MostLevels;
    private double[] _origins;
    private double[] _asinhOrigins;
    private double[] _sums;
    private double[] _counts;
    private bool _ownsSums = true;
    private (long FromRound, double[] Means)[] _fills = [];
    private long _learned;
    private long _lastLearnedRound = long.MinValue;

    private ContextColumns(IReadOnlyDictionary<string, FeatureKind> declared, int forms)
    {
        FeatureKind[] kinds = [.. declared.ToNameMap().Values];
        _numbers = [.. Enumerable.Range(0, kinds.Length).Where(part => kinds[part] == FeatureKind.Number)];
        _categories = [.. Enumerable.Range(0, kinds.Length).Except(_numbers)];
        _forms = forms;
        DenseCount = 1 + (_numbers.Length * forms);
        _origins = new double[_numbers.Length];
        _levelCounts = new int[kinds.Length];
        _sums = new double[DenseCount];
        _counts = new double[_numbers.Length];
        _asinhOrigins = new double[_numbers.Length];
    }

    /// <summary>How many columns come before the levels.</summary>
    public int DenseCount { get; }

    public int Count => DenseCount + _levels.Length;

    /// <summary>How many texts of one category can have a column.</summary>
    public int Places => Math.Clamp((ContextRules.MostLevelsInAll - _numbers.Length) / Math.Max(1, _categories.Length), 1, _levelsEach);

    public int KindCount => FirstLevelKind + _levelCounts.Length;

    private double[] Origins
    {
        init => (_origins, _asinhOrigins) = (value, Array.ConvertAll(value, Asinh.Of));
    }

    /// <summary>Columns for a context, with as many forms and levels as the size of the model allows.</summary>
    /// <param name="declared">The scenario's context.</param>
    /// <param name="regressionCount">Arms times objectives.</param>
    public static ContextColumns For(IReadOnlyDictionary<string, FeatureKind> declared, long regressionCount)
    {
        var numbers = declared.Values.Count(kind => kind == FeatureKind.Number);
        var affordable = (int)(Math.Sqrt(CellsForForms / regressionCount) / Math.Max(1, numbers));
        return new ContextColumns(declared, Math.Clamp(affordable, 1, numbers <= 10 ? MostForms : numbers <= 64 ? 2 : 1))
            .Narrow(regressionCount);
    }

    /// <summary>The columns of a history's sums.</summary>
    public static ContextColumns Of(IReadOnlyDictionary<string, FeatureKind> declared, ContextSums sums, long regressionCount)
    {
        var columns = new ContextColumns(declared, sums.Forms)
        {
            Origins = [.. sums.Origins],
            _counts = [.. sums.Counts],
            _sums = [0, .. sums.Totals],
            _learned = (long)sums.Counts.Append(0).Max(),
        };
        columns.KeepMeans(long.MinValue);
        return columns.WithLevels(sums.Levels).Narrow(regressionCount);
    }

    public static ContextColumns Read(SnapshotReader reader, IReadOnlyDictionary<string, FeatureKind> declared)
    {
        var columns = new ContextColumns(declared, reader.Read<int>())
        {
            _learned = reader.Read<long>(),
            _lastLearnedRound = reader.Read<long>(),
            Origins = reader.ReadAll<double>(),
            _sums = reader.ReadAll<double>(),
            _counts = reader.ReadAll<double>(),
            _fills = reader.ReadEach(() => (reader.Read<long>(), reader.ReadAll<double>())),
        };
        columns.WithLevels(reader.ReadEach(() => (reader.Read<int>(), reader.ReadText() ?? "")))._levelsEach = reader.Read<int>();
        return columns;
    }

    /// <summary>
    /// Allows no more levels than so many regressions can afford. The allowance never grows, since a text that once had no column must
    /// never get one.
    /// </summary>
    public ContextColumns Narrow(long regressionCount)
    {
        var room = Math.Min(Math.Sqrt(CellsForLevels / regressionCount) - DenseCount, ContextRules.MostLevelsInAll);
        _levelsEach = Math.Clamp((int)room / Math.Max(1, _categories.Length), ContextRules.FewestLevels, _levelsEach);
        return this;
    }

    /// <summary>These columns with some sums over them.</summary>
    public ContextSums With(RegressionSums[] regressions) =>
        new(_forms, new([.. _origins]), new([.. _counts]), new(_sums[1..]), new(_levels), new(regressions));

    /// <summary>The position of the part that a column other than 0 tells of.</summary>
    public int PartOf(int column) => column < DenseCount ? _numbers[(column - 1) / _forms] : _levels[column - DenseCount].Part;

    public int KindOf(int column) => column == 0 ? 0 : column < DenseCount ? 1 + ((column - 1) % _forms) : FirstLevelKind + PartOf(column);

    /// <summary>The share of the rewards' variance that one column is expected to explain, before there is evidence.</summary>
    public double ExpectedShare(int kind) => kind == 0 ? 1
        : kind < FirstLevelKind ? 0.5 / Math.Sqrt(DenseCount - 1.0 + _categories.Length)
        : 0.25 / Math.Sqrt(_levelCounts.Length);

    public ContextColumns Fork()
    {
        _ownsSums = false;
        return (ContextColumns)MemberwiseClone();
    }

    /// <summary>Makes room for the context of a decision, after so many rounds. Doing so again changes nothing.</summary>
    public void Learn(RequestContext context, long round, long now)
    {
        if (round == _lastLearnedRound)
        {
            return;
        }

        if (!_ownsSums)
        {
            _origins = [.. _origins];
            _asinhOrigins = [.. _asinhOrigins];
            _sums = [.. _sums];
            _counts = [.. _counts];
            _ownsSums = true;
        }

        _lastLearnedRound = round;
        Span<double> forms = stackalloc double[_forms];
        for (var number = 0; number < _numbers.Length; number++)
        {
            if (context.At(_numbers[number]).Number is { } value)
            {
                if (_counts[number]++ == 0)
                {
                    _origins[number] = value;
                    _asinhOrigins[number] = Asinh.Of(value);
                }

                WriteForms(number, value, forms);
                Packed.Add(_sums.AsSpan(1 + (number * _forms)), 1, forms);
            }
            else if (_forms == MostForms)
            {
                AddLevel(_numbers[number], "");
            }
        }

        foreach (var part in _categories)
        {
            if (context.At(part).Text is { } text)
            {
                AddLevel(part, text);
            }
        }

        if (long.IsPow2(++_learned))
        {
            KeepMeans(now + 1);
        }
    }

    /// <summary>Gives a text's column to another text, and says which it is; null if it has none.</summary>
    public int? Rename(int part, string old, string text)
    {
        if (!_columnOf.TryGetValue((part, old), out var column))
        {
            return null;
        }

        _columnOf = _columnOf.Remove((part, old)).Add((part, text), column);
        _levels = [.. _levels];
        _levels[column - DenseCount] = (part, text);
        return column;
    }

    /// <summary>Writes as many leading columns of a decision's context as there is room for, which is at least the dense ones.</summary>
    public void Encode(RequestContext context, long round, Span<double> columns)
    {
        columns.Clear();
        columns[0] = 1;
        var fill = _fills.Length - 1;
        while (fill >= 0 && _fills[fill].FromRound > round)
        {
            fill--;
        }

        for (var number = 0; number < _numbers.Length; number++)
        {
            var forms = columns.Slice(1 + (number * _forms), _forms);
            if (context.At(_numbers[number]).Number is { } value)
            {
                WriteForms(number, value, forms);
                continue;
            }

            Mark(_numbers[number], "", columns);
            if (fill >= 0)
            {
                _fills[fill].Means.AsSpan(1 + (number * _forms), _forms).CopyTo(forms);
            }
        }

        foreach (var part in _categories)
        {
            Mark(part, context.At(part).Text, columns);
        }
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(_forms);
        writer.Write(_learned);
        writer.Write(_lastLearnedRound);
        Array.ForEach([_origins, _sums, _counts], values => writer.WriteAll<double>(values));
        writer.WriteEach(_fills, fill =>
        {
            writer.Write(fill.FromRound);
            writer.WriteAll<double>(fill.Means);
        });
        writer.WriteEach(_levels, level =>
        {
            writer.Write(level.Part);
            writer.WriteText(level.Text);
        });
        writer.Write(_levelsEach);
    }

    private void KeepMeans(long fromRound) =>
        _fills = [.. _fills, (fromRound, [0, .. _sums.Skip(1).Select((sum, index) => sum / Math.Max(1, _counts[index / _forms]))])];

    private ContextColumns WithLevels(IEnumerable<(int Part, string Text)> levels)
    {
        foreach (var (part, text) in levels)
        {
            AddLevel(part, text);
        }

        return this;
    }

    private void WriteForms(int number, double value, Span<double> forms)
    {
        var (origin, asinh) = _counts[number] == 0 ? (value, Asinh.Of(value)) : (_origins[number], _asinhOrigins[number]);
        forms[0] = Asinh.Of(value) - asinh;
        if (forms.Length > 1)
        {
            forms[1] = forms[0] * forms[0];
        }

        if (forms.Length > 2)
        {
            forms[2] = Math.Clamp((value - origin) / (Math.Abs(origin) + 1), -FarthestMultiple, FarthestMultiple);
        }
    }

    private void AddLevel(int part, string text)
    {
        if (_levelCounts[part] < _levelsEach && _levels.Length < ContextRules.MostLevelsInAll && !_columnOf.ContainsKey((part, text)))
        {
            _columnOf = _columnOf.Add((part, text), Count);
            _levelCounts = [.. _levelCounts];
            _levels = [.. _levels, (part, text)];
            _levelCounts[part]++;
        }
    }

    private void Mark(int part, string? text, Span<double> columns)
    {
        if (text is not null && _levelCounts[part] > 0 && _columnOf.TryGetValue((part, text), out var column) && column < columns.Length)
        {
            columns[column] = 1;
        }
    }
}
