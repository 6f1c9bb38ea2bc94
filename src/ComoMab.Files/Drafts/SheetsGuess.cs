namespace ComoMab.Files;

/// <summary>Settles which sheets of a workbook are read, so that none with a table is passed over in silence.</summary>
internal static class SheetsGuess
{
    /// <returns>The sheets' names; none if the file has no choice of sheets.</returns>
    public static IReadOnlyList<string> For(TableFile file, Ask ask)
    {
        using var book = file.Open([], isData: true);
        var tables = book.SheetNames.Skip(1).Any()
            ? book.SheetNames.Select(name => (Name: name, Columns: ColumnsOf(file with { Sheets = [name] })))
                .Where(t => t.Columns != "").ToList()
            : [];
        var choices = tables.ConvertAll(table => new FlagChoice("--sheet", table.Name, table.Columns));
        var alike = choices.GroupBy(choice => string.Concat(choice.Detail.ToUpperInvariant().Split(" | ").Order(StringComparer.Ordinal)))
            .MaxBy(group => group.Count());
        const string Text = "Which sheets hold the rows? Several are read as one table, and each may be an arm.";
        return [.. (choices.Count < 2 ? choices : ask(new Question(Text, choices, [.. alike!], TakesSeveral: true))).Select(c => c.Value!)];
    }

    /// <returns>The header of a sheet with a number near its top; otherwise empty.</returns>
    private static string ColumnsOf(TableFile sheet)
    {
        using var table = sheet.Open([], isData: true);
        for (var row = 0; row < FileLimits.LinesAboveHeader && table.Next(); row++)
        {
            if (Enumerable.Range(0, table.Columns.Count).Any(at => table.IsTyped(at) || Numeral.Read(table.Cell(at)) is not null
                || bool.TryParse(table.Cell(at), out _)))
            {
                return string.Join(" | ", table.Columns.Where(name => name.Length > 0).Select(Labels.OnOneLine));
            }
        }

        return "";
    }
}
