using System.Globalization;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;

namespace ComoMab.Files;

/// <summary>An open <c>.xlsx</c> file: its sheets, and the texts and number formats that they share.</summary>
internal sealed class Workbook : IDisposable
{
    private readonly UserFile _file;
    private readonly SpreadsheetDocument _document;
    private readonly WorkbookPart _book;
    private readonly List<string> _texts = [];
    private readonly CellStyle[] _styles;

    public Workbook(UserFile file)
    {
        Archive.Check(_file = file);
        _document = SpreadsheetDocument.Open(
            file.Open(), isEditable: false, new OpenSettings { AutoSave = false, MaxCharactersInPart = FileLimits.PartBytes });
        _book = _document.WorkbookPart ?? throw Archive.NoWorkbook(file);
        var root = _book.Workbook!;
        Sheets = [.. root.Sheets!.Elements<Sheet>()
            .Where(sheet => _book.TryGetPartById(sheet.Id?.Value ?? "", out var part) && part is WorksheetPart)
            .OrderBy(sheet => sheet.State?.InnerText is "hidden" or "veryHidden").Select(sheet => (sheet.Name!.Value!, sheet.Id!.Value!))];
        IsUncalculated = root.CalculationProperties?.FullCalculationOnLoad?.Value == true;
        _styles = StylesOf(_book.WorkbookStylesPart?.Stylesheet, root.WorkbookProperties?.Date1904?.Value == true);
        if (_book.SharedStringTablePart is { } shared)
        {
            using var xml = new PartReader(shared.GetStream(FileMode.Open, FileAccess.Read), file, FileLimits.SharedTextBytes);
            while (xml.MoveTo("si"))
            {
                _texts.Add(xml.RichText());
            }
        }
    }

    /// <summary>The sheets with cells, in the order of their tabs, but the hidden ones last.</summary>
    public IReadOnlyList<(string Name, string Id)> Sheets { get; }

    /// <summary>Whether the program that wrote it left the formulas for a spreadsheet to work out.</summary>
    public bool IsUncalculated { get; }

    public PartReader OpenSheet(string id) =>
        new(_book.GetPartById(id).GetStream(FileMode.Open, FileAccess.Read), _file, FileLimits.DataBytes);

    public string SharedText(string index) => _texts[int.Parse(index, CultureInfo.InvariantCulture)];

    public CellStyle Style(string? index) =>
        _styles.ElementAtOrDefault(index is null ? 0 : int.Parse(index, CultureInfo.InvariantCulture));

    public void Dispose() => _document.Dispose();

    private static CellStyle[] StylesOf(Stylesheet? sheet, bool from1904)
    {
        var own = new Dictionary<uint, CellStyle>();
        foreach (var format in sheet?.NumberingFormats?.Elements<NumberingFormat>() ?? [])
        {
            own[format.NumberFormatId!.Value] = CellStyle.Of(format.FormatCode?.Value ?? "");
        }

        return [.. (sheet?.CellFormats?.Elements<CellFormat>() ?? []).Select(format => format.NumberFormatId?.Value ?? 0)
            .Select(id => own.GetValueOrDefault(id, CellStyle.BuiltIn(id)) with { From1904 = from1904 })];
    }
}
