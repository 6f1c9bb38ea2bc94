namespace ComoMab.Reports;

/// <summary>A row's heading and its other cells.</summary>
internal sealed record TableRow(Markup Heading, IEnumerable<Markup> Cells);

/// <summary>A table whose cells know their columns' titles, so that a phone can show each row as a block.</summary>
internal static class Table
{
    public static Markup Of(IReadOnlyList<string> headings, IEnumerable<TableRow> rows) => $"""
        <div class="scroll" tabindex="0"><table>
        <thead><tr>{headings.Select(heading => Markup.Of($"<th scope=\"col\">{heading}</th>"))}</tr></thead>
        <tbody>{rows.Select(row => Line(row, headings))}</tbody>
        </table></div>
        """;

    public static TableRow Row(Markup heading, IEnumerable<Markup> cells) => new(heading, cells);

    private static Markup Line(TableRow row, IReadOnlyList<string> headings)
    {
        var cells = row.Cells.Select((cell, column) => Markup.Of($"""<td data-title="{headings[column + 1]}">{cell}</td>"""));
        return $"""<tr><th scope="row">{row.Heading}</th>{cells}</tr>""";
    }
}
