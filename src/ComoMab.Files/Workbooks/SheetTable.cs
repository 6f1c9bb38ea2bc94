namespace ComoMab.Files;

/// <summary>
/// Sheets of a workbook as one table. Titles above a header, empty rows and notes to its right are passed over. Several sheets have the
/// columns of the first, and one more with the sheet's name.
/// </summary>
internal sealed class SheetTable : TableReader
{
    public const string SheetColumn = "sheet";

    private const string Kind = "workbook";

    private readonly Workbook _book;
    private readonly Queue<(string Name, string Id)> _sheets;
    private readonly bool _namesSheets;
    private readonly SheetCell[] _cells;

    /// <summary>The sheet's first rows, which are read ahead to find the header.</summary>
    private readonly List<(int Number, List<SheetCell> Cells)> _head = [];
    private string _sheet = "";
    private SheetRows? _rows;

    /// <summary>For each column of the sheet, that of the table; −1 if it is none.</summary>
    private int[] _columns;
    private List<SheetCell> _filled = [];
    private int _header;
    private int _next;

    public SheetTable(UserFile file, TableRequest request)
        : base(file, request)
    {
        _book = file.Decode(Kind, () => new Workbook(file));
        _sheets = new(request.Sheets.Select(Choose).Distinct());
        _namesSheets = _sheets.Count > 1;
        var names = Open(_sheets.TryDequeue(out var first) ? first : FirstWith(request.Wanted), request.Wanted);
        if (_namesSheets && HeaderRow.Matches(names, [SheetColumn]) > 0)
        {
            throw BadRow($"The column \"{SheetColumn}\" is taken: it holds the names of the sheets.", "Rename it.");
        }

        SetHeader(_namesSheets ? [.. names, SheetColumn] : names);
        _columns = [.. Enumerable.Range(0, names.Length)];
        _cells = new SheetCell[ColumnCount];
        if (request.Sheets.Count == 0 && SheetNames.Count > 1)
        {
            Notice($"Only this sheet is read, and not {Refuse.Some(SheetNames.Except([_sheet]))}. " +
                "\"sheet\" or --sheet says which to read.");
        }
    }

    public override char Separator => '\0';

    public override string Place => $"{Source.Place}, sheet {Refuse.Quote(_sheet)}";

    public override string LineWord => "row";

    public override ReadOnlySpan<char> Label => _cells[0].Text;

    public override string ColumnHint => _book.Sheets.Count < 2
        ? ""
        : $" \"sheet\" can name another sheet: {Refuse.Some(_book.Sheets.Select(sheet => sheet.Name).Where(name => name != _sheet))}.";

    public override IReadOnlyList<string> SheetNames => [.. _book.Sheets.Where(sheet => sheet.IsShown).Select(sheet => sheet.Name)];

    public override ReadOnlySpan<char> Cell(int column) => !_cells[column].LacksResult ? _cells[column].Text : throw BadCell(
        column, "The cell has a formula, but not its result.", "Open the workbook in a spreadsheet, recalculate it, and save it.");

    public override ReadOnlySpan<char> Text(int column) => CellText.Unguard(Cell(column));

    public override bool IsTyped(int column) => _cells[column].IsNumber;

    public override bool HidesFraction(int column) => _cells[column].HidesFraction;

    public override bool IsMergedWithAbove(int column) => _cells[column].IsMergedWithAbove;

    public override List<string> FirstCells(IReadOnlyList<int> columns) => [.. _head.Skip(_header + 1).SelectMany(row => InTable(row.Cells))
        .Where(cell => !cell.IsNumber && columns.Contains(cell.Column)).Select(cell => cell.Text)];

    public override void Dispose()
    {
        _rows?.Dispose();
        _book.Dispose();
        base.Dispose();
    }

    protected override bool ReadRow()
    {
        while (!ReadRowOfSheet())
        {
            if (_sheets.Count == 0)
            {
                return false;
            }

            string[] wanted = [.. Columns.SkipLast(1).Where(name => name.Length > 0)];
            var names = Open(_sheets.Dequeue(), wanted);
            _columns = Array.ConvertAll(names, name => name.Length > 0 && Find(name) is var at && at < ColumnCount - 1 ? at : -1);
            if (Array.Find(wanted, name => _columns.Count(Find(name)) != 1) is { } missing)
            {
                throw BadRow($"The column {Refuse.Quote(missing)} is missing or repeated.", "Give each sheet the columns of the first.");
            }
        }

        if (_namesSheets)
        {
            _cells[^1] = new SheetCell(ColumnCount - 1, _sheet.Trim());
        }

        return true;
    }

    private static string[] TextsOf(List<SheetCell> cells)
    {
        var texts = Enumerable.Repeat("", cells.Select(cell => cell.Column + 1).DefaultIfEmpty().Max()).ToArray();
        cells.ForEach(cell => texts[cell.Column] = cell.Text is ['\'', ..] ? CellText.Unguard(cell.Text).ToString() : cell.Text);
        return texts;
    }

    private IEnumerable<SheetCell> InTable(List<SheetCell> cells) => cells
        .Where(cell => cell.Column < _columns.Length && _columns[cell.Column] >= 0)
        .Select(cell => cell with { Column = _columns[cell.Column] });

    /// <returns>The sheet's header.</returns>
    private string[] Open((string Name, string Id) sheet, IReadOnlyList<string> wanted)
    {
        _sheet = sheet.Name;
        _rows?.Dispose();
        _rows = Source.Decode(Kind, () => new SheetRows(_book, sheet.Id));
        _head.Clear();
        while (_head.Count < 2 * FileLimits.LinesAboveHeader && Source.Decode(Kind, _rows.Next) is { } row)
        {
            // An empty row stands for each gap, which helps to tell titles from the header.
            _head.AddRange(_head.Count > 0 && row.Number > _head[^1].Number + 1 ? [(row.Number - 1, []), row] : [row]);
        }

        string[][] texts = _head.Count > 0 ? [.. _head.Select(row => TextsOf(row.Cells))] : throw Empty();
        _header = HeaderRow.Find(texts, wanted);
        _next = _header + 1;
        Line = _head[_header].Number;
        return texts[_header];
    }

    private bool ReadRowOfSheet()
    {
        while ((_next < _head.Count ? _head[_next++] : Source.Decode(Kind, _rows!.Next)) is var (number, cells))
        {
            _filled.ForEach(cell => _cells[cell.Column] = default);
            Line = number;
            _filled = [.. InTable(cells)];
            _filled.ForEach(cell => _cells[cell.Column] = cell);
            if (_filled.Sum(cell => (long)cell.Text.Length) > FileLimits.RowLength)
            {
                throw RowTooLong(Line, "Shorten its texts.");
            }

            if (_filled is not ([] or [{ Column: 0, Text: ['#', ' ', ..] }]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The first sheet with a wanted column, which may lie behind a cover sheet; failing that, the very first.</summary>
    private (string Name, string Id) FirstWith(IReadOnlyList<string> wanted)
    {
        var sheets = _book.Sheets.Where((sheet, at) => sheet.IsShown || at == 0).Select(sheet => (sheet.Name, sheet.Id)).ToList();
        return sheets.Count == 0 ? throw Source.Invalid("The workbook has no sheet with cells.", "Add one with the table.")
            : sheets.Count == 1 || wanted.Count == 0 ? sheets[0]
            : sheets.FirstOrDefault(sheet => HeaderRow.Matches(Open(sheet, wanted), wanted) > 0, sheets[0]);
    }

    private (string Name, string Id) Choose(string name) =>
        _book.Sheets.FirstOrDefault(sheet => Labels.SameColumn(sheet.Name, name)) is { Id: not null } found
            ? (found.Name, found.Id)
            : throw Source.Invalid($"There is no sheet {Refuse.Quote(name)}.", Spelling.Suggest(name, _book.Sheets.Select(s => s.Name)));
}
