using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text.Json.Nodes;
using ParquetSharp;
using Encoding = System.Text.Encoding;

namespace ComoMab.App.Tests;

/// <summary>
/// Saves one plain, comma-separated table in the formats that are not CSV. Cells that are numbers are stored as numbers.
/// </summary>
internal static class OtherFormats
{
    public const string SheetPart = "xl/sheet0.xml";

    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private static readonly Dictionary<string, Func<string, byte[]>> s_formats = new()
    {
        ["gzip"] = text => Gzip(Encoding.UTF8.GetBytes(text)),
        ["JSON Lines"] = JsonLines,
        ["JSON Lines in gzip"] = text => Gzip(JsonLines(text)),
        ["Parquet"] = Parquet,
        ["workbook"] = text => Workbook(Sheet(text)),
        ["workbook with titles and empty rows"] = text => Workbook(Sheet("Bench 4\nby,nobody\n\n" + text.Replace("\n", "\n\n"))),
        ["workbook with typed-in numbers"] = text => Workbook(Sheet(text, typedIn: true)),
    };

    public static TheoryData<string> Names => [.. s_formats.Keys];

    public static byte[] Save(string format, string text) => s_formats[format](text);

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packing = new GZipStream(packed, CompressionLevel.Fastest))
        {
            packing.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>The XML of a sheet's rows. Typed-in numbers are texts with a decimal comma.</summary>
    public static string Sheet(string text, bool typedIn = false)
    {
        string Cell(string cell) => cell.Length == 0 ? "<c/>"
            : NumberOf(cell) is null ? Text(cell) : typedIn ? Text(cell.Replace('.', ',')) : $"<c><v>{cell}</v></c>";
        return string.Concat(Rows(text).Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>"));
    }

    public static string Text(string cell) => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(cell)}</t></is></c>";

    /// <summary>A workbook whose sheets are S0, S1 and so on. Style 1 is a percentage, 2 a time, 3 a date and 4 is "000".</summary>
    public static byte[] Workbook(params string[] sheets) => Zip(Parts(sheets));

    public static Dictionary<string, string> Parts(params string[] sheets)
    {
        string Each(Func<int, string> write) => string.Concat(Enumerable.Range(0, sheets.Length).Select(write));
        string Type(string part, string kind) =>
            $"<Override PartName='/xl/{part}.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml'/>";
        string Linked(string links) =>
            $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>";
        return new(sheets.Select((rows, at) => KeyValuePair.Create(
            $"xl/sheet{at}.xml", $"<worksheet xmlns='{Main}'><sheetData>{rows}</sheetData></worksheet>")))
        {
            ["[Content_Types].xml"] = "<Types xmlns='http://schemas.openxmlformats.org/package/2006/content-types'>"
                + "<Default Extension='rels' ContentType='application/vnd.openxmlformats-package.relationships+xml'/>"
                + $"{Type("book", "sheet.main")}{Type("styles", "styles")}{Each(at => Type($"sheet{at}", "worksheet"))}</Types>",
            ["_rels/.rels"] = Linked($"<Relationship Id='b' Type='{Links}/officeDocument' Target='xl/book.xml'/>"),
            ["xl/_rels/book.xml.rels"] = Linked($"<Relationship Id='y' Type='{Links}/styles' Target='styles.xml'/>"
                + Each(at => $"<Relationship Id='s{at}' Type='{Links}/worksheet' Target='sheet{at}.xml'/>")),
            ["xl/book.xml"] = $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets>"
                + $"{Each(at => $"<sheet name='S{at}' sheetId='{at + 1}' r:id='s{at}'/>")}</sheets></workbook>",
            ["xl/styles.xml"] = $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts><cellXfs><xf/>"
                + "<xf numFmtId='10'/><xf numFmtId='47'/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs></styleSheet>",
        };
    }

    public static byte[] Zip(Dictionary<string, string> parts) =>
        Zip(parts.Select(part => (part.Key, Encoding.UTF8.GetBytes(part.Value))));

    public static byte[] Zip(IEnumerable<(string Name, byte[] Bytes)> parts)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in parts)
            {
                var entry = zip.CreateEntry(name, CompressionLevel.Fastest);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var part = entry.Open();
                part.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    /// <summary>Parquet without compression, so that a changed byte reaches the decoders, and with two rows in each group.</summary>
    private static byte[] Parquet(string text)
    {
        var rows = Rows(text);
        Column[] columns = [.. rows[0].Select((name, at) => rows[1..].All(row => row[at].Length == 0 || NumberOf(row[at]) is not null)
            ? (Column)new Column<double?>(name)
            : new Column<string>(name))];
        using var bytes = new MemoryStream();
        using var writer = new ParquetFileWriter(bytes, columns, compression: Compression.Uncompressed, leaveOpen: true);
        foreach (var some in rows[1..].Chunk(2))
        {
            using var group = writer.AppendRowGroup();
            foreach (var (at, column) in columns.Index())
            {
                using var cells = group.NextColumn().LogicalWriter();
                (cells as LogicalColumnWriter<string>)?.WriteBatch(some.Select(row => row[at]).ToArray());
                (cells as LogicalColumnWriter<double?>)?.WriteBatch(some.Select(row => NumberOf(row[at])).ToArray());
            }
        }

        writer.Close();
        return bytes.ToArray();
    }

    private static byte[] JsonLines(string text) => Rows(text) is [var header, .. var rows]
        ? Encoding.UTF8.GetBytes(string.Concat(rows.Select(row => new JsonObject(header.Zip(row).Where(cell => cell.Second.Length > 0)
            .Select(cell => KeyValuePair.Create(cell.First, NumberOf(cell.Second) ?? (JsonNode?)cell.Second))).ToJsonString() + "\n")))
        : [];

    private static string[][] Rows(string text) => [.. text.Split('\n').Select(line => line.Split(','))];

    private static double? NumberOf(string cell) => double.TryParse(cell, CultureInfo.InvariantCulture, out var value) ? value : null;
}
