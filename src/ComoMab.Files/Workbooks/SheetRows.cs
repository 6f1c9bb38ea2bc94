using System.Globalization;

namespace ComoMab.Files;

/// <summary>A cell of a sheet that is not empty.</summary>
/// <param name="Column">From 0.</param>
/// <param name="Text">What it says.</param>
/// <param name="IsNumber">Whether the sheet stores a number.</param>
/// <param name="LacksResult">Whether it is a formula that no spreadsheet has worked out.</param>
internal readonly record struct SheetCell(int Column, string Text, bool IsNumber = false, bool LacksResult = false)
{
    /// <inheritdoc cref="TableReader.HidesFraction"/>
    public bool HidesFraction { get; init; }

    /// <inheritdoc cref="TableReader.IsMergedWithAbove"/>
    public bool IsMergedWithAbove { get; init; }
}

/// <summary>Reads the rows of a sheet, without its tables' totals. A cell that is merged down is in each of its rows.</summary>
internal sealed class SheetRows : IDisposable
{
    private const int MostRows = 1 << 20;

    private readonly Workbook _book;
    private readonly PartReader _part;
    private readonly Dictionary<(int Row, int Column), int> _lastRowOfMerged = [];
    private readonly Dictionary<int, (SheetCell Cell, int LastRow)> _merged = [];
    private readonly ILookup<int, (int First, int Last)> _columnsOfTotals;
    private int _row;

    public SheetRows(Workbook book, string id)
    {
        // The merged ranges stand below the cells.
        using (var ahead = (_book = book).OpenSheet(id))
        {
            while (ahead.MoveTo("mergeCell") && _lastRowOfMerged.Count <= 2 * MostRows)
            {
                if (ahead.Xml.GetAttribute("ref")?.Split(':') is [var first, var last] && AddressOf(last).Row > AddressOf(first).Row)
                {
                    _lastRowOfMerged[AddressOf(first)] = AddressOf(last).Row;
                }
            }
        }

        _columnsOfTotals = book.TablesWithTotals(id).Select(range => Array.ConvertAll(range.Split(':'), AddressOf))
            .ToLookup(corners => corners[^1].Row, corners => (corners[0].Column, corners[^1].Column));
        _part = book.OpenSheet(id);
    }

    /// <summary>The next row that has a cell, with its number from 1; null at the end.</summary>
    public (int Number, List<SheetCell> Cells)? Next()
    {
        while (_part.MoveTo("row"))
        {
            var number = _part.Xml.GetAttribute("r") is { } given ? int.Parse(given, CultureInfo.InvariantCulture) : _row + 1;
            _row = number > _row && number <= MostRows ? number : throw new InvalidDataException("A row is out of order.");
            if (ReadCells() is [_, ..] cells)
            {
                return (_row, WithMerged(cells));
            }
        }

        return null;
    }

    public void Dispose() => _part.Dispose();

    /// <summary>Reads an address such as AB12.</summary>
    private static (int Row, int Column) AddressOf(string address)
    {
        var letters = address.AsSpan().IndexOfAnyExceptInRange('A', 'Z');
        return letters is >= 1 and <= 3
            ? (int.Parse(address.AsSpan(letters), CultureInfo.InvariantCulture),
                address.Take(letters).Aggregate(0, (column, letter) => (26 * column) + letter - 'A' + 1) - 1)
            : throw new InvalidDataException("A cell has no such address.");
    }

    private static SheetCell NumberCell(int column, CellStyle style, double value) =>
        new(column, style.Show(value), IsNumber: true) { HidesFraction = style.Digits == 1 && Math.Abs(value) is > 0 and < 0.5 };

    private List<SheetCell> ReadCells()
    {
        var cells = new List<SheetCell>();
        var depth = _part.Xml.Depth;
        var column = -1;
        while (_part.MoveWithin(depth))
        {
            if (_part.Xml.LocalName == "c")
            {
                var next = _part.Xml.GetAttribute("r") is { } address ? AddressOf(address).Column : column + 1;
                column = next > column && next < FileLimits.TableColumns
                    ? next
                    : throw new InvalidDataException("A cell is out of order.");
                if (ReadCell(column) is { Text.Length: > 0 } cell && !IsTotal(column))
                {
                    cells.Add(cell);
                }
            }
        }

        return cells;
    }

    private bool IsTotal(int column) =>
        _columnsOfTotals.Contains(_row) && _columnsOfTotals[_row].Any(table => column >= table.First && column <= table.Last);

    private SheetCell ReadCell(int column)
    {
        var kind = _part.Xml.GetAttribute("t");
        var style = _part.Xml.GetAttribute("s");
        var depth = _part.Xml.Depth;
        var value = "";
        var isFormula = false;
        while (_part.MoveWithin(depth))
        {
            var name = _part.Xml.LocalName;
            isFormula |= name == "f";
            value = name == "v" ? _part.Text() : name == "is" ? _part.RichText() : value;
        }

        // Libraries that write formulas store no result, or a 0 in its place.
        return isFormula && kind is null or "n" && (value.Length == 0 || (value == "0" && _book.IsUncalculated))
            ? new SheetCell(column, "=", LacksResult: true)
            : value.Length == 0 ? new SheetCell(column, "") : kind switch
            {
                null or "n" =>
                    NumberCell(column, _book.Style(style), double.Parse(value, NumberStyles.Float, CultureInfo.InvariantCulture)),
                "s" => new(column, _book.SharedText(value)),
                "b" => new(column, value is "1" or "true" ? "true" : "false"),
                "inlineStr" => new(column, value),
                _ => new(column, PartReader.Unescaped(value)),
            };
    }

    private List<SheetCell> WithMerged(List<SheetCell> cells)
    {
        if (_lastRowOfMerged.Count == 0)
        {
            return cells;
        }

        foreach (var cell in cells)
        {
            if (_lastRowOfMerged.TryGetValue((_row, cell.Column), out var last))
            {
                _merged[cell.Column] = (cell with { IsMergedWithAbove = true }, last);
            }
        }

        return [.. cells.UnionBy(_merged.Values.Where(each => each.LastRow >= _row).Select(each => each.Cell), cell => cell.Column)];
    }
}
