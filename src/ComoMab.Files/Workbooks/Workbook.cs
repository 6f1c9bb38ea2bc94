using System.Globalization;
using DocumentFormat.OpenXml.Packaging;

namespace ComoMab.Files;

/// <summary>
/// An open <c>.xlsx</c> file: its sheets, and the texts and number formats that they share. The Open XML SDK finds the parts. They are
/// streamed, since its trees of elements take many times their size, and overflow the stack on deep nesting. ExcelDataReader cannot
/// serve: it gives a formula without a result as an empty cell, and knows neither tables' totals rows nor the strict format.
/// </summary>
internal sealed class Workbook : IDisposable
{
    /// <summary>Sixteen times what Excel allows.</summary>
    private const int MostStyles = 1 << 20;

    private readonly UserFile _file;
    private readonly SpreadsheetDocument _document;
    private readonly WorkbookPart _book;
    private readonly List<string> _texts = [];
    private readonly List<CellStyle> _styles;

    public Workbook(UserFile file)
    {
        Archive.Check(_file = file);
        _document = SpreadsheetDocument.Open(file.Open(), isEditable: false, new OpenSettings { AutoSave = false });
        _book = _document.WorkbookPart ?? throw Archive.NoWorkbook(file);
        var sheets = new List<(string Name, string Id, bool IsHidden)>();
        var from1904 = false;
        using (var part = Open(_book, FileLimits.PartBytes))
        {
            while (part.MoveTo(name: null))
            {
                from1904 |= part.Xml.LocalName == "workbookPr" && part.Attribute("date1904") is "1" or "true";
                IsUncalculated |= part.Xml.LocalName == "calcPr" && part.Attribute("fullCalcOnLoad") is "1" or "true";
                if (part.Xml.LocalName == "sheet" && part.Attribute("id") is { } id
                    && _book.TryGetPartById(id, out var sheet) && sheet is WorksheetPart)
                {
                    sheets.Add((part.Attribute("name") ?? "", id, part.Attribute("state") is "hidden" or "veryHidden"));
                }
            }
        }

        Sheets = [.. sheets.Select(sheet => (sheet.Name, sheet.Id, IsShown: !sheet.IsHidden && HasCells(sheet.Id)))
            .OrderByDescending(sheet => sheet.IsShown)];
        _styles = _book.WorkbookStylesPart is { } styles ? ReadStyles(styles, from1904) : [];
        if (_book.SharedStringTablePart is { } shared)
        {
            using var xml = Open(shared, FileLimits.SharedTextBytes);
            while (xml.MoveTo("si"))
            {
                _texts.Add(xml.RichText());
            }
        }
    }

    /// <summary>The sheets in the order of their tabs, but the hidden and the empty ones last.</summary>
    public IReadOnlyList<(string Name, string Id, bool IsShown)> Sheets { get; }

    /// <summary>Whether the program that wrote it left the formulas for a spreadsheet to work out.</summary>
    public bool IsUncalculated { get; }

    public PartReader OpenSheet(string id) => Open(_book.GetPartById(id), FileLimits.DataBytes);

    /// <summary>The ranges, such as A1:C9, of a sheet's tables that end in a row of totals.</summary>
    public IEnumerable<string> TablesWithTotals(string id)
    {
        foreach (var table in ((WorksheetPart)_book.GetPartById(id)).TableDefinitionParts)
        {
            using var part = Open(table, FileLimits.PartBytes);
            if (part.MoveTo("table") && part.Attribute("totalsRowCount") is not (null or "0") && part.Attribute("ref") is { } range)
            {
                yield return range;
            }
        }
    }

    public string SharedText(string index) => _texts[int.Parse(index, CultureInfo.InvariantCulture)];

    public CellStyle Style(string? index) =>
        _styles.ElementAtOrDefault(index is null ? 0 : int.Parse(index, CultureInfo.InvariantCulture));

    public void Dispose() => _document.Dispose();

    private PartReader Open(OpenXmlPart part, long mostBytes) => new(part.GetStream(FileMode.Open, FileAccess.Read), _file, mostBytes);

    private bool HasCells(string id)
    {
        using var part = OpenSheet(id);
        while (part.MoveTo(name: null))
        {
            if (part.Xml.LocalName is "v" or "is" or "f")
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The cells' styles each name a number format, which is built in or is spelt out above them.</summary>
    private List<CellStyle> ReadStyles(OpenXmlPart source, bool from1904)
    {
        using var part = Open(source, FileLimits.PartBytes);
        var own = new Dictionary<uint, CellStyle>();
        var styles = new List<CellStyle>();
        var list = "";
        while (part.MoveTo(name: null) && styles.Count < MostStyles)
        {
            list = part.Xml.Depth == 1 ? part.Xml.LocalName : list;
            if ((list, part.Xml.LocalName) is ("numFmts", "numFmt") or ("cellXfs", "xf"))
            {
                var id = uint.Parse(part.Attribute("numFmtId") ?? "0", CultureInfo.InvariantCulture);
                if (list == "numFmts")
                {
                    own[id] = CellStyle.Of(part.Attribute("formatCode") ?? "");
                }
                else
                {
                    styles.Add(own.GetValueOrDefault(id, CellStyle.BuiltIn(id)) with { From1904 = from1904 });
                }
            }
        }

        return styles;
    }
}
