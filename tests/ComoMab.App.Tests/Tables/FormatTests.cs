using System.Buffers.Binary;
using System.Text;
using static ComoMab.App.Tests.OtherFormats;

namespace ComoMab.App.Tests;

/// <summary>Workbooks, Parquet, JSON Lines and gzip. The script in the folder Written says how its files were made.</summary>
public sealed class FormatTests : IDisposable
{
    public const string Written = """
        { "objectives": [{ "name": "ok" }, { "name": "share" }, { "name": "took", "range": [0, 120], "unit": "s" }],
          "actions": { "kind": "choose" }, "history": { "file": "data.csv", "key": ["site", "band"] } }
        """;

    private readonly Scratch _scratch = new();

    public static string PathOf(string name) => Path.Combine(Folders.Repository, "tests", "ComoMab.App.Tests", "Tables", "Written", name);

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("pandas.csv")]
    [InlineData("pandas.jsonl")]
    [InlineData("pandas.parquet")]
    [InlineData("polars.parquet")]
    [InlineData("duckdb.parquet")]
    [InlineData("duckdb-v2.parquet")]
    [InlineData("pyarrow-run-lengths.parquet")]
    [InlineData("pyarrow-delta.parquet")]
    [InlineData("pyarrow-checksums.parquet")]
    [InlineData("libreoffice.xlsx")]
    public void What_other_programs_write_gives_the_true_means(string name) => Assert.Equal(
        [("Zürich/11", new ValueList<double>([0.5, 0.1, 58.9])), ("Zürichsee/15", new([1, 0.375, 30.125]))],
        Read(File.ReadAllBytes(PathOf(name))).History!.Arms.Select(past => (past.Arm, past.Samples.Select(s => s.Mean).ToValueList())));

    [Fact]
    public void A_duration_within_a_struct_keeps_its_unit() => Assert.Equal(
        [58.9, 30.125],
        Read(File.ReadAllBytes(PathOf("pyarrow-struct.parquet")), Written.Replace("\"unit\"", "\"column\": \"timing.took\", \"unit\""))
            .History!.Arms.Select(past => past.Samples[2].Mean));

    [Theory]
    [InlineData("refused-formula.xlsx", "sheet \"Sheet\", row 6, column \"share\": The cell has a formula, but not its result")]
    [InlineData("refused-days.xlsx", "row 2, column \"took\": 0.001328703703703704 is shown as 0")]
    public void What_would_be_misread_is_refused(string name, string expected) =>
        Assert.Contains(expected, Refusal(File.ReadAllBytes(PathOf(name))).Message);

    [Theory]
    [InlineData("gzip", "The gzip file is damaged or cut off")]
    [InlineData("Parquet", "The Parquet file is damaged or cut off")]
    [InlineData("workbook", "The workbook is damaged or cut off")]
    public void A_file_that_is_cut_off_anywhere_is_refused(string format, string expected)
    {
        var bytes = Save(format, "site,band,ok,share,took\na,1,1,1,1\nb,1,1,1,1");
        Assert.All(Enumerable.Range(8, bytes.Length - 8).Where(length => length % 7 == 0 || length > bytes.Length - 12), length =>
            Assert.Contains(expected, Refusal(bytes[..length]).Message));
    }

    [Fact]
    public void Gzip_files_that_were_joined_are_one() => Assert.Equal(
        ["a/1", "b/1"],
        Read([.. Gzip("site,band,ok,share,took\na,1,1,1,1\n"u8.ToArray()), .. Gzip("b,1,1,1,1"u8.ToArray())])
            .Arms.Select(arm => arm.Name));

    [Fact]
    public void A_changed_value_fails_the_checksum_of_its_page()
    {
        var bytes = File.ReadAllBytes(PathOf("pyarrow-checksums.parquet"));
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(0.25))] ^= 1;
        Assert.Contains("damaged", Refusal(bytes).Problem);
    }

    [Fact]
    public void An_encrypted_workbook_is_refused_with_the_remedy() =>
        Assert.Contains("remove any password", Refusal([0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1, .. new byte[512]]).Remedy);

    [Fact]
    public void A_sheet_is_chosen_by_its_name()
    {
        var book = Workbook(Sheet("Read me"), Sheet("site,band,ok,share,took\na,1,1,1,1"));
        string On(string sheet) => Written.Replace("\"key\"", $"\"sheet\": \"{sheet}\", \"key\"");

        Assert.Equal("a/1", Assert.Single(Read(book, On("s1")).Arms).Name);
        Assert.Equal("a/1", Assert.Single(Read(book).Arms).Name);
        Assert.EndsWith("\"sheet\" can name another sheet: \"S1\".", Refusal(book, On("S0")).Message);
        Assert.Contains(
            "data.csv: There is no sheet \"S2\". Did you mean \"S0\"? Use one of \"S0\", \"S1\".", Refusal(book, On("S2")).Message);
        Assert.Contains("This is not a workbook", Refusal("site\na"u8.ToArray(), On("S1")).Message);
    }

    [Theory]
    [InlineData("<c s='1'><v>0.123</v></c>", "12.3%")]
    [InlineData("<c s='2'><v>1.3287037037037037E-3</v></c>", "00:01:54.8")]
    [InlineData("<c s='3'><v>45292</v></c>", "2024-01-01")]
    [InlineData("<c s='4'><v>7</v></c>", "007")]
    [InlineData("<c><v>0.10000000000000001</v></c>", "0.1")]
    [InlineData("<c><v>1.23456789012345E+17</v></c>", "123456789012344992")]
    [InlineData("<c t='e'><f>1/0</f><v>#DIV/0!</v></c>", "#DIV/0!")]
    [InlineData("<c t='b'><v>1</v></c>", "true")]
    [InlineData("<c t='inlineStr'><is><r><t>a </t></r><r><t>b_x005F_</t></r><rPh><t>x</t></rPh></is></c>", "a b_")]
    public void A_cell_of_a_sheet_says_what_it_holds(string cell, string expected)
    {
        using var table = Open(Workbook($"<row>{Text("x")}</row><row r='9'>{cell}{Text("a note")}</row>"));
        Assert.Equal((true, 9, expected, false), (table.Next(), table.Line, table.Cell(0).ToString(), table.Next()));
    }

    [Fact]
    public void A_stored_number_has_a_decimal_point_whatever_is_typed_beside_it()
    {
        using var table = Open(Workbook($"<row>{Text("x")}</row><row>{Text("1.234,5")}</row><row><c><v>1.234</v></c></row>"));
        var numbers = new NumberReader(table, [0]);
        double Next() => table.Next() ? numbers.Number(0) : double.NaN;
        Assert.Equal((1234.5, 1.234), (Next(), Next()));
    }

    [Fact]
    public void Lines_of_JSON_need_not_have_the_same_keys()
    {
        using var table =
            Open([.. "\uFEFF{\"x\": NaN, \"s\": \"NaN\"}\r\n// a comment\r\n"u8,
                .. "{\"user\": {\"tier\": \"\\u00e9\"}, \"x\": 1.50, \"l\": [1]}"u8]);
        string Next() =>
            table.Next() ? $"{table.Line}: {string.Join('|', table.Columns.Select((_, at) => table.Cell(at).ToString()))}" : "";

        Assert.Equal(["x", "s", "user.tier", "l"], table.Columns);
        Assert.Equal(("1: |NaN||", "3: 1.50||é|[1]", ""), (Next(), Next(), Next()));
    }

    [Theory]
    [InlineData("{\"site\": 1}\n{\"site\": 1", "line 2: The line is not a whole JSON object")]
    [InlineData("[{\"site\": 1}]", "line 1: The line is not a whole JSON object")]
    [InlineData("{\"site\": 1} {\"site\": 1}", "line 1: The line is not a whole JSON object")]
    [InlineData("{\"site\": 1, \"site\": 2}", "line 1: The key \"site\" is repeated")]
    public void A_broken_line_of_JSON_is_refused(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<RefusalException>(() =>
        {
            using var table = Open(Encoding.UTF8.GetBytes(text));
            return table.Next() && table.Next();
        }).Message);

    [Fact]
    public void Gzip_that_unpacks_past_the_limit_is_refused()
    {
        var megabyte = Gzip(Encoding.UTF8.GetBytes(new string('\n', 1_000_000)));
        var bomb = Enumerable.Repeat(megabyte, (int)(FileLimits.SmallBytes / 1_000_000) + 1).SelectMany(bytes => bytes).ToArray();
        Assert.Contains("unpacks to more than the limit of 64,000,000 bytes", Assert.Throws<RefusalException>(() => Open(bomb)).Message);
    }

    [Theory]
    [InlineData(2_100_000_000u, "The workbook unpacks to more than the limit")]
    [InlineData(20u, "The workbook is damaged")]
    public void A_workbook_is_held_to_the_size_that_it_declares(uint size, string expected)
    {
        var book = Workbook(Sheet("x\n1"));
        BinaryPrimitives.WriteUInt32LittleEndian(book.AsSpan(book.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24), size);
        Assert.Contains(expected, Refusal(book).Message);
    }

    [Theory]
    [InlineData("xl/book.xml")]
    [InlineData("xl/styles.xml")]
    [InlineData(SheetPart)]
    public void Endless_nesting_is_refused(string name)
    {
        var parts = Parts(Sheet("x\n1"));
        parts[name] = parts[name].Insert(parts[name].IndexOf('>') + 1, string.Concat(Enumerable.Repeat("<a>", 100_000)));
        Assert.Contains("damaged", Refusal(Zip(parts)).Problem);
    }

    [Fact]
    public void An_endless_cell_is_refused() => Assert.Contains(
        "A row or a text of the workbook unpacks to more than the limit",
        Refusal(Workbook($"<row><c r='{new string('A', FileLimits.PartBytes + 100_000)}'/></row>")).Message);

    private TableReader Open(byte[] bytes)
    {
        File.WriteAllBytes(_scratch.PathOf("t"), bytes);
        return new TableFile(_scratch.PathOf("t")).Open(["x"], isData: false);
    }

    private Scenario Read(byte[] bytes, string json = Written)
    {
        File.WriteAllBytes(_scratch.PathOf("data.csv"), bytes);
        return ScenarioFile.Read(_scratch.Write("s.json", json)).Unwrap();
    }

    private Refusal Refusal(byte[] bytes, string json = Written) => Assert.Throws<RefusalException>(() => Read(bytes, json)).Refusal;
}
