namespace ComoMab.Files;

/// <summary>A sheet of a workbook as a table. Titles above the header, empty rows and notes to its right are passed over.</summary>
internal sealed class SheetTable : TableReader
{
    private const string Kind = "workbook";

    private readonly Workbook _book;
    private readonly string _sheet;
    private readonly SheetRows _rows;

    /// <summary>The first rows, which are read ahead to find the header.</summary>
    private readonly List<(int Number, List<SheetCell> Cells)> _head = [];
    private readonly SheetCell[] _cells;
    private readonly int _header;
    private List<SheetCell> _filled = [];
    private int _next;

    public SheetTable(UserFile file, TableRequest request)
        : base(file, request)
    {
        _book = file.Decode(Kind, () => new Workbook(file));
        (_sheet, var id) = Choose(request.Sheet);
        _rows = file.Decode(Kind, () => new SheetRows(_book, id));
        while (_head.Count < 2 * FileLimits.LinesAboveHeader && Source.Decode(Kind, _rows.Next) is { } row)
        {
            // An empty row stands for each gap, which helps to tell titles from the header.
            _head.AddRange(_head.Count > 0 && row.Number > _head[^1].Number + 1 ? [(row.Number - 1, []), row] : [row]);
        }

        string[][] texts = _head.Count > 0 ? [.. _head.Select(row => TextsOf(row.Cells))] : throw Empty();
        _header = HeaderRow.Find(texts, request.Wanted);
        Line = _head[_header].Number;
        _next = _header + 1;
        SetHeader(texts[_header]);
        _cells = new SheetCell[ColumnCount];
    }

    public override char Separator => '\0';

    public override string Place => $"{Source.Place}, sheet {Refuse.Quote(_sheet)}";

    public override string LineWord => "row";

    public override ReadOnlySpan<char> Label => _cells[0].Text;

    public override string ColumnHint => _book.Sheets.Count < 2
        ? ""
        : $" \"sheet\" can name another sheet: {Refuse.Some(_book.Sheets.Select(sheet => sheet.Name).Where(name => name != _sheet))}.";

    public override bool Next()
    {
        while ((_next < _head.Count ? _head[_next++] : Source.Decode(Kind, _rows.Next)) is var (number, cells))
        {
            _filled.ForEach(cell => _cells[cell.Column] = default);
            Line = number;
            _filled = cells.FindAll(cell => cell.Column < _cells.Length);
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

    public override ReadOnlySpan<char> Cell(int column) => !_cells[column].LacksResult ? _cells[column].Text : throw BadCell(
        column, "The cell has a formula, but not its result.", "Open the workbook in a spreadsheet, recalculate it, and save it.");

    public override ReadOnlySpan<char> Text(int column) => CellText.Unguard(Cell(column));

    public override bool IsTyped(int column) => _cells[column].IsNumber;

    public override bool HidesFraction(int column) => _cells[column].HidesFraction;

    public override List<string> FirstCells(IReadOnlyList<int> columns) => [.. _head.Skip(_header + 1).SelectMany(row => row.Cells)
        .Where(cell => !cell.IsNumber && columns.Contains(cell.Column)).Select(cell => cell.Text)];

    public override void Dispose()
    {
        _rows.Dispose();
        _book.Dispose();
        base.Dispose();
    }

    private static string[] TextsOf(List<SheetCell> cells)
    {
        var texts = Enumerable.Repeat("", cells.Select(cell => cell.Column + 1).DefaultIfEmpty().Max()).ToArray();
        cells.ForEach(cell => texts[cell.Column] = cell.Text is ['\'', ..] ? CellText.Unguard(cell.Text).ToString() : cell.Text);
        return texts;
    }

    private (string Name, string Id) Choose(string? name) =>
        _book.Sheets.Count == 0 ? throw Source.Invalid("The workbook has no sheet with cells.", "Add one with the table.")
        : _book.Sheets.FirstOrDefault(sheet => name is null || Labels.SameColumn(sheet.Name, name)) is { Id: not null } found ? found
        : throw Source.Invalid(
            $"There is no sheet {Refuse.Quote(name!)}.", Spelling.Suggest(name!, _book.Sheets.Select(sheet => sheet.Name)));
}
