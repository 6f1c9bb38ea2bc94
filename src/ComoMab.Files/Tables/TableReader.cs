namespace ComoMab.Files;

/// <summary>What a caller wants of a file with a table.</summary>
/// <param name="Wanted">The columns by which to know the header. They need not all be there; without any, its shape tells.</param>
/// <param name="Sheets">The sheets of a workbook, whose rows follow each other; none for the first that fits.</param>
/// <param name="Notices">Where sentences on possible slips go; null to drop them.</param>
/// <param name="SkipsBad">Whether lines that are no rows are passed over; null where the user has no way to say so.</param>
internal sealed record TableRequest(
    IReadOnlyList<string> Wanted, IReadOnlyList<string> Sheets, ICollection<string>? Notices, bool? SkipsBad);

/// <summary>
/// A table in any format, row by row: named columns, and cells as text. <see cref="TableFile"/> opens one, and
/// <see cref="NumberReader"/> reads its numbers.
/// </summary>
internal abstract class TableReader(UserFile file, TableRequest request) : IDisposable
{
    private string[] _columns = [];
    private long _headerLine;
    private long _badLines;
    private long _firstBadLine;

    /// <summary>The header's cells.</summary>
    public IReadOnlyList<string> Columns => _columns;

    /// <summary>
    /// The character between cells, which hints at the decimal mark. It is a comma in formats that only programs write, and NUL where
    /// there is no hint.
    /// </summary>
    public virtual char Separator => ',';

    /// <summary>The current row's first cell, in a format that people edit and add lines of sums to; otherwise empty.</summary>
    public virtual ReadOnlySpan<char> Label => [];

    public virtual string Place => file.Place;

    /// <summary>What the format calls that which <see cref="Line"/> counts.</summary>
    public virtual string LineWord => "line";

    /// <summary>The line or row on which the current row starts, from 1.</summary>
    public long Line { get; protected set; }

    public string RowPlace => PlaceOfLine(Line);

    public string HeaderPlace => _headerLine > 0 ? PlaceOfLine(_headerLine) : Place;

    public UserFile Source => file;

    /// <summary>The hash of the file.</summary>
    public string Sha256 => file.Sha256;

    /// <summary>Whether it has the columns of an exported run.</summary>
    public bool IsExport => Find("round") >= 0 && Find("arm") >= 0;

    /// <summary>What else to try when a column is missing, as a sentence with a space before it.</summary>
    public virtual string ColumnHint => "";

    /// <summary>The visible sheets with cells, if the file is a workbook.</summary>
    public virtual IReadOnlyList<string> SheetNames => [];

    protected int ColumnCount => _columns.Length;

    /// <summary>The names that the objectives' columns should have.</summary>
    public static IEnumerable<string> ColumnsOf(IEnumerable<Objective> objectives) => objectives.Select(o => o.Column ?? o.Name);

    /// <summary>Moves to the next row that is not empty.</summary>
    public bool Next()
    {
        var hasRow = ReadRow();
        if (!hasRow && _badLines > 0)
        {
            Notice(_badLines == 1
                ? $"Line {_firstBadLine} is no row of the table, and is passed over."
                : $"{Refuse.Count(_badLines)} lines are no rows of the table, and are passed over. The first is line {_firstBadLine}.");
            _badLines = 0;
        }

        return hasRow;
    }

    /// <summary>A cell of the current row without the spaces around it, valid until the next row.</summary>
    public abstract ReadOnlySpan<char> Cell(int column);

    /// <summary>A cell as a name or a label: the text that <see cref="TableWriter"/> was given.</summary>
    public virtual ReadOnlySpan<char> Text(int column) => Cell(column);

    /// <summary>Whether the file stores the cell as a number, so that its text has a decimal point and no groups of thousands.</summary>
    public virtual bool IsTyped(int column) => false;

    /// <summary>The value of a cell that the file stores as a plain, finite number.</summary>
    public virtual bool TryNumber(int column, out double value)
    {
        value = 0;
        return IsTyped(column) && double.TryParse(Cell(column), System.Globalization.CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }

    /// <summary>Whether the cell's format shows as 0 a number that is not, as pandas' does with the days of a duration.</summary>
    public virtual bool HidesFraction(int column) => false;

    /// <summary>The mean of a column that looks like pandas' durations in JSON, which are whole milliseconds; else null.</summary>
    public virtual double? MeanIfMilliseconds(int column) => null;

    /// <summary>Whether the cell is a lower part of a merged one, and so repeats the row above.</summary>
    public virtual bool IsMergedWithAbove(int column) => false;

    /// <summary>Some columns' cells of text near the top, wherever the reader is, if people may have written them.</summary>
    public virtual List<string> FirstCells(IReadOnlyList<int> columns) => [];

    /// <summary>The index of a column, whatever its letter case; −1 if there is none.</summary>
    public int Find(string name)
    {
        var index = Array.FindIndex(_columns, column => Labels.SameColumn(column, name));
        return index == Array.FindLastIndex(_columns, column => Labels.SameColumn(column, name))
            ? index
            : throw BadHeader($"The column {Refuse.Quote(name)} is repeated.", "Rename or remove one.");
    }

    /// <summary>Exports and observations may also go by the objectives' names.</summary>
    public int Find(Objective objective) =>
        Find(objective.Column ?? objective.Name) is var index && index < 0 && objective.Column is not null
            && (IsExport || (Find("key") >= 0 && Find("arm") >= 0))
            ? Find(objective.Name)
            : index;

    public int Require(string name) => Require(name, "");

    /// <param name="name">The column.</param>
    /// <param name="hint">What else to try if it is missing, as a sentence with a space before it.</param>
    public int Require(string name, string hint) => Find(name) is >= 0 and var index ? index : throw NoColumn(
        name, Spelling.Suggest(name, _columns.Where(c => c.Length > 0), "Add it, or rename one of the columns") + hint);

    public int Require(Objective objective) => Find(objective) is >= 0 and var index
        ? index
        : Require(objective.Column ?? objective.Name, " An objective's \"column\" can name another.");

    public RefusalException NoColumn(string name, string remedy) =>
        BadHeader($"There is no column {Refuse.Quote(name)}.", remedy + ColumnHint);

    public string PlaceOfLine(long line) => $"{Place}, {LineWord} {line}";

    public string PlaceOf(int column) => column < _columns.Length && _columns[column].Length > 0
        ? $"{RowPlace}, column {Refuse.Quote(_columns[column])}"
        : $"{RowPlace}, column {column + 1}";

    /// <summary>The place of a cell of the current row, or of the whole row, in parts.</summary>
    public Location LocationOf(int? column = null) =>
        new() { Source = file.Place, Line = Line, Column = column is { } at ? _columns.ElementAtOrDefault(at) ?? "" : null };

    public RefusalException BadCell(int column, string problem, string remedy) =>
        Refuse.Invalid(PlaceOf(column), problem, remedy).At(LocationOf(column));

    public RefusalException BadRow(string problem, string remedy) => Refuse.Invalid(RowPlace, problem, remedy).At(LocationOf());

    public RefusalException BadHeader(string problem, string remedy) =>
        Refuse.Invalid(HeaderPlace, problem, remedy).At(new Location { Source = file.Place, Line = _headerLine > 0 ? _headerLine : null });

    public RefusalException EmptyCell(int column, string remedy = "Fill it in, or remove the row.") =>
        BadCell(column, "The cell is empty.", remedy);

    public RefusalException NoRows() => file.Invalid("There are no rows below the header.", "Add some.");

    /// <summary>Tells the user of something in this table that is allowed, but may be a slip.</summary>
    public void Notice(string sentences) => request.Notices?.Add($"{Place}: {sentences}");

    public virtual void Dispose() => file.Dispose();

    /// <inheritdoc cref="Next"/>
    protected abstract bool ReadRow();

    /// <summary>Deals with a current line that is no row of the table.</summary>
    protected void PassOverOrRefuse(string problem, string remedy)
    {
        if (request.SkipsBad != true)
        {
            throw BadRow(
                problem, request.SkipsBad is null ? remedy : $"{remedy} --skip-bad, or \"skipBad\": true, passes over such lines.");
        }

        _firstBadLine = _badLines++ == 0 ? Line : _firstBadLine;
    }

    /// <summary>Takes the current line for the header.</summary>
    protected void SetHeader(string[] names)
    {
        // Columns without a name are left out at the end, so that a cell which slips there is noticed.
        _columns = names[..(Array.FindLastIndex(names, name => name.Length > 0) + 1)];
        _headerLine = Line;
    }

    protected RefusalException Empty() => Refuse.Invalid(
        Place,
        "The file is empty.",
        (request.Wanted.Count > 0 ? $"Give it a header with {Refuse.Some(request.Wanted)}, and rows." : "Give it a header, and rows.")
        + ColumnHint);

    protected RefusalException RowTooLong(long line, string remedy) => Refuse.TooLarge(
        PlaceOfLine(line), $"The row is longer than the limit of {Refuse.Count(FileLimits.RowLength)} characters.", remedy)
        .At(LocationOf() with { Line = line });

    protected RefusalException TooManyColumns() => file.TooLarge(
        $"There are more than the limit of {Refuse.Count(FileLimits.TableColumns)} columns.", "Leave some out.");
}
