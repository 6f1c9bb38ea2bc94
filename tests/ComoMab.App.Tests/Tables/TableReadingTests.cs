using System.Globalization;

namespace ComoMab.App.Tests;

public sealed class TableReadingTests : IDisposable
{
    private static readonly Objective[] s_objectives = [new() { Name = "x", Low = -1e7, High = 1e7 }];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Observations_read_the_same_however_they_are_saved(string form)
    {
        File.WriteAllBytes(
            _scratch.PathOf("t.csv"), SavedForms.Save(form, "round,arm,p,ms\n1,café €,0.25,40.125\n2,b,,7"));

        var rows =
            ObservationsFile.Read(new(_scratch.PathOf("t.csv")), [new() { Name = "p" }, new() { Name = "ms", High = 99 }]);

        Assert.Equal(
            [(1L, "café €", new ValueList<double?>([0.25, 40.125])), (2L, "b", new ValueList<double?>([null, 7]))],
            rows.Select(row => (row.Round!.Value, row.Arm, row.Values)));
    }

    [SkippableFact]
    public void An_observation_finds_its_arm_however_its_accents_are_stored()
    {
        Skip.If("e\u0301".IsNormalized(), ".NET runs without its Unicode data, in globalization-invariant mode.");
        var file = new TableFile(_scratch.Write("t", "round,arm,x\n1,e\u0301,1"));
        string ArmAmong(params string[] names) =>
            ObservationsFile.Read(file, s_objectives, arms: names.Select(name => new Arm { Name = name }))[0].Arm;

        Assert.Equal(("\u00E9", "e\u0301"), (ArmAmong("\u00E9"), ArmAmong("\u00E9", "e\u0301")));
    }

    [Fact]
    public void A_key_may_name_the_decision() => Assert.Equal(
        [(null, "k1"), (null, "k1"), (7, null)],
        Read("key,arm,x\nk1,a,1").Concat(Read("round,key,arm,x\n,k1,a,1\n7,k2,a,1")).Select(row => (row.Round, row.Key)));

    [Theory]
    [InlineData("round,arm,x\n1,a,1\n2,a,big\n3,a\n4,a,1")]
    [InlineData("{\"round\":1,\"arm\":\"a\",\"x\":1}\n{\"round\":0}\n{\"rou\n{\"round\":4,\"arm\":\"a\",\"x\":1}")]
    public void A_bad_row_can_be_kept_as_its_fault(string text) => Assert.Equal(
        [(1, false), (null, true), (null, true), (4, false)],
        ObservationsFile.Read(new(_scratch.Write("t", text)), s_objectives, keepsBadRows: true)
            .Select(row => (row.Round, row.Fault is not null)));

    [Fact]
    public void An_open_quote_refuses_the_file_even_then() => Assert.Throws<RefusalException>(() =>
        ObservationsFile.Read(new(_scratch.Write("t", "round,arm,x\n1,\"a,1\n2,a,1")), s_objectives, keepsBadRows: true));

    [Theory]
    [InlineData(",", "1.234", 1.234)]
    [InlineData(";", "1,234", 1.234)]
    [InlineData(";", "1.234|0,5", 1234)]
    [InlineData(";", "1.234|0.5", 1.234)]
    [InlineData("\t", "1,234|0.5", 1234)]
    [InlineData("\t", "1,234|0,5", 1.234)]
    [InlineData(",", "\"1,234\"|\"5,678.5\"", 1234)]
    [InlineData(",", "\"1,234,567\"", 1234567)]
    [InlineData(",", "\"12,34,567.5\"", 1234567.5)]
    [InlineData(";", "1.234.567,5", 1234567.5)]
    [InlineData(";", "1\u202F234,567", 1234.567)]
    [InlineData(";", "1'234.5", 1234.5)]
    [InlineData(";", "\u22120,125", -0.125)]
    [InlineData(";", "1,5E-3", 0.0015)]
    [InlineData(";", "7,25 €", 7.25)]
    [InlineData(",", "-$7.25", -7.25)]
    [InlineData(",", "１２５０．５", 1250.5)]
    [InlineData(",", "+.5", 0.5)]
    [InlineData(",", "TRUE", 1)]
    public void The_first_number_is_read_as_it_was_meant(string separator, string cells, double expected) =>
        Assert.Equal(expected, Read(Column(separator, cells))[0].Values[0]);

    [Theory]
    [InlineData(";", "1.234", "is ambiguous")]
    [InlineData("\t", "1,234", "is ambiguous")]
    [InlineData(",", "\"1,234\"", "is ambiguous")]
    [InlineData(",", "1.234|\"0,5\"", "is ambiguous")]
    [InlineData(";", "1,234|0.5|0,5", "is ambiguous")]
    [InlineData(",", "50%", "is ambiguous")]
    [InlineData(",", "NaN", "not a finite number")]
    [InlineData(",", "-Infinity", "not a finite number")]
    [InlineData(",", "1e999", "not a finite number")]
    [InlineData(",", "#DIV/0!", "not a finite number")]
    [InlineData(",", "12.03.2024", "not a finite number")]
    [InlineData(",", "1 2", "not a finite number")]
    [InlineData(",", "0x10", "not a finite number")]
    [InlineData(",", "2e7", "outside the range")]
    public void A_doubtful_number_is_refused_at_its_cell(string separator, string cells, string cause)
    {
        var refusal = Refusal(Column(separator, cells));
        Assert.EndsWith("t.csv, line 2, column \"x\"", refusal.Place);
        Assert.Contains(cause, refusal.Problem);
    }

    [Fact]
    public void A_guess_about_the_decimal_mark_is_withdrawn_when_a_much_later_row_contradicts_it() => Assert.Contains(
        "line 2, column \"x\": \"1,234\" is ambiguous",
        Refusal(Column(";", $"1,234|{string.Concat(Enumerable.Repeat("7|", 20_000))}0.5")).Message);

    [Theory]
    [InlineData(1, null, "12.3%", 0.123)]
    [InlineData(100, null, "12.3%", 12.3)]
    [InlineData(30, "%", "12.3%", 12.3)]
    [InlineData(30, "ms", "12.3 ms", 12.3)]
    public void A_sign_after_a_number_follows_the_objective(double high, string? unit, string cell, double expected) =>
        Assert.Equal(
            expected, Read(Column(",", cell), new Objective { Name = "x", High = high, Unit = unit })[0].Values[0]);

    [Theory]
    [InlineData("", "t.csv: The file is empty")]
    [InlineData("round,arm,x\n", "t.csv: There are no rows")]
    [InlineData("Title\n\nround,arms,x\n1,a,1", "line 3: There is no column \"arm\". Did you mean \"arms\"?")]
    [InlineData("round,arm,x,X\n1,a,1,2", "line 1: The column \"x\" is repeated")]
    [InlineData("round,arm,x\n1,a,0,5", "line 2: The row has 4 cells, and the header 3")]
    [InlineData("round,arm,x,\n1,a,0,5,", "line 2: The row has 4 cells, and the header 3")]
    [InlineData("round,arm,x\r\n1,a,1\r\n2,a", "line 3: The row has 2 cells")]
    [InlineData("round,arm,x,note\n1,a,1,\"two\nlines\"\n2,a,?,", "line 4, column \"x\"")]
    [InlineData("round,arm,x,note\n1,a,1,5\" disk\n2,a,1,3\" disk", "line 2, column \"note\": A quote")]
    [InlineData("round,arm,x,note\n1,a,1,\"open\n2,a,1,", "line 2, column \"note\": A quote")]
    [InlineData("round,arm,x\n1.5,a,1", "line 2, column \"round\": \"1.5\" is not a round")]
    [InlineData("round,arm,x\n1,,1", "line 2, column \"arm\": The cell is empty")]
    [InlineData("round,arm,x\n1,a,$1\n2,a,£1", "line 3, column \"x\": The column has amounts in both")]
    [InlineData("round,arm,x\n1,a\0,1", "NUL")]
    [InlineData("PK\u0003\u0004", "workbook")]
    public void A_broken_table_is_refused_by_place_and_cause(string text, string expected) =>
        Assert.Contains(expected, Refusal(text).Message);

    [Theory]
    [InlineData(1_000_001)]
    [InlineData(6_000_000)]
    public void A_row_past_the_limit_is_refused(int length) => Assert.Equal(
        (RefusalKind.TooLarge, true),
        Refusal($"round,arm,x\n1,a,1\n{new string(',', length)}") is var refusal
            ? (refusal.Kind, refusal.Place.EndsWith("line 3", StringComparison.Ordinal))
            : default);

    [Fact]
    public void A_file_past_the_limit_is_refused()
    {
        using (var file = File.Create(_scratch.PathOf("t.csv")))
        {
            file.SetLength(FileLimits.SmallBytes + 1);
        }

        var refused =
            Assert.Throws<RefusalException>(() => ObservationsFile.Read(new(_scratch.PathOf("t.csv")), s_objectives));
        Assert.Equal(RefusalKind.TooLarge, refused.Refusal.Kind);
    }

    [Theory]
    [InlineData("CRLF")]
    [InlineData("UTF-16")]
    [InlineData("Windows-1252")]
    public void No_character_is_lost_between_the_chunks_of_a_long_file(string form)
    {
        var names = Enumerable.Range(0, 30_000).Select(row => $"€{row}é").ToList();
        File.WriteAllBytes(
            _scratch.PathOf("t.csv"), SavedForms.Save(form, "round,x,arm\n1,1," + string.Join("\n1,1,", names)));

        var rows = ObservationsFile.Read(new(_scratch.PathOf("t.csv")), s_objectives);

        Assert.Equal(names, rows.Select(row => row.Arm));
        Assert.EndsWith("line 30001", rows[^1].Place);
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("-a", "'-a")]
    [InlineData("+1", "'+1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("'=x", "''=x")]
    [InlineData("'tis", "'tis")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("\"a\", b", "\"\"\"a\"\", b\"")]
    [InlineData("1,5", "\"1,5\"")]
    [InlineData("#1", "\"#1\"")]
    public void Written_text_is_no_formula_and_reads_back(string name, string cell)
    {
        using var text =
            new StringWriter(new CultureInfo("", false) { NumberFormat = { NumberDecimalSeparator = "," } });
        var table = new TableWriter(text);
        table.Number(12L);
        table.Text(name);
        table.Number(-0.1 - 0.2);
        table.Number(null);
        table.EndRow();

        Assert.Equal($"12,{cell},-0.30000000000000004,\n", text.ToString());
        var row = Assert.Single(Read($"round,arm,x,y\n{text}"));
        Assert.Equal((name, -0.1 - 0.2), (row.Arm, row.Values[0]));
    }

    private static string Column(string separator, string cells) =>
        string.Join("\n1,a,".Replace(",", separator), ["round,arm,x".Replace(",", separator), .. cells.Split('|')]);

    private IReadOnlyList<ObservationRow> Read(string text, Objective? objective = null) =>
        ObservationsFile.Read(new(_scratch.Write("t.csv", text)), objective is null ? s_objectives : [objective]);

    private Refusal Refusal(string text) => Assert.Throws<RefusalException>(() => Read(text)).Refusal;
}
