using static ComoMab.App.Tests.OtherFormats;

namespace ComoMab.App.Tests;

/// <summary>Several sheets, merged cells and Excel's tables.</summary>
public sealed class WorkbookTests : IDisposable
{
    private const string Totals = """ "count": "n", "totals": true """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_sheet_may_be_an_arm() => Assert.Equal(
        [("S0", 2, 0.5), ("S1", 1, 1)],
        Summed(Read(Parts(Sheet("day,p\n1,0\n2,1"), Sheet("Second\n\nP,note,day\n1,x,7")), """ "sheet": ["S0", "S1"], "key": "sheet" """)));

    [Fact]
    public void A_sheet_that_lacks_a_column_of_the_first_is_refused() => Assert.Contains(
        "sheet \"S1\", row 1: The column \"p\" is missing",
        Refusal(Parts(Sheet("arm,p\na,0"), Sheet("arm,q\na,1")), """ "sheet": ["S0", "S1"] """));

    [Fact]
    public void Other_sheets_with_cells_are_not_passed_over_in_silence() => Assert.Contains(
        "Only this sheet is read, and not \"S2\".",
        Assert.Single(Read(Parts("", Sheet("arm,p\na,0"), Sheet("arm,p\na,1")), "").Notices));

    [Theory]
    [InlineData("a,100,2\na,,3", "B2:B3", 100, 0.05)]
    [InlineData("a,100,2\n,,3", "A2:A3 B2:B3", 100, 0.05)]
    [InlineData("a,100,4\na,100,", "C2:C3", 200, 0.02)]
    public void A_merged_count_or_total_counts_once(string rows, string ranges, long count, double mean) =>
        Assert.Equal([("a", count, mean)], Summed(Read(Merged(rows, ranges), Totals)));

    [Theory]
    [InlineData("a,100,2\nb,,3", Totals, "row 3: A count or a total is merged over the rows of two arms")]
    [InlineData("a,100,0.2\na,,0.3", """ "count": "n" """, "row 3, column \"p\": The row has a mean of its own")]
    public void A_merged_count_that_cannot_be_shared_is_refused(string rows, string keys, string expected) =>
        Assert.Contains(expected, Refusal(Merged(rows, "B2:B3"), keys));

    [Theory]
    [InlineData(1, 100)]
    [InlineData(0, 200)]
    public void The_totals_row_of_a_table_is_left_out(int totalsRows, long count)
    {
        var parts = Parts(Sheet("arm,n,p\na,100,2\na,100,2"));
        parts["xl/table.xml"] = $"<table ref='A1:C3' totalsRowCount='{totalsRows}'/>";
        parts["xl/_rels/sheet0.xml.rels"] =
            parts["_rels/.rels"].Replace("officeDocument' Target='xl/book.xml'", "table' Target='table.xml'");
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].Replace(
            "</Types>",
            "<Override PartName='/xl/table.xml' "
            + "ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.table+xml'/></Types>");

        Assert.Equal([("a", count, 0.02)], Summed(Read(parts, Totals)));
    }

    private static Dictionary<string, string> Merged(string rows, string ranges)
    {
        var parts = Parts(Sheet($"arm,n,p\n{rows}"));
        var merges = string.Concat(ranges.Split(' ').Select(range => $"<mergeCell ref='{range}'/>"));
        parts[SheetPart] = parts[SheetPart].Replace("</sheetData>", $"</sheetData><mergeCells>{merges}</mergeCells>");
        return parts;
    }

    private static IEnumerable<(string, long, double)> Summed(Scenario scenario) =>
        scenario.History!.Arms.Select(past => (past.Arm, past.Samples[0].Count, past.Samples[0].Mean));

    private Scenario Read(Dictionary<string, string> parts, string keys)
    {
        File.WriteAllBytes(_scratch.PathOf("t.xlsx"), Zip(parts));
        var json = $$"""{ "objectives": [{ "name": "p" }], "actions": { "kind": "choose" }, "history": { "file": "t.xlsx", {{keys}} } }""";
        return ScenarioFile.Read(_scratch.Write("s.json", json)).Unwrap();
    }

    private string Refusal(Dictionary<string, string> parts, string keys) =>
        Assert.Throws<RefusalException>(() => Read(parts, keys)).Message;
}
