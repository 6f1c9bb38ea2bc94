namespace ComoMab.Reports;

/// <summary>A table that scrolls sideways where the window is too narrow for it.</summary>
internal static class Table
{
    public static Markup Of(IEnumerable<string> headings, IEnumerable<Markup> rows) => $"""
        <div class="scroll" tabindex="0"><table>
        <thead><tr>{headings.Select(heading => Markup.Of($"<th scope=\"col\">{heading}</th>"))}</tr></thead>
        <tbody>{rows}</tbody>
        </table></div>
        """;

    public static Markup Row(Markup heading, IEnumerable<Markup> cells) =>
        $"""<tr><th scope="row">{heading}</th>{cells.Select(cell => Markup.Of($"<td>{cell}</td>"))}</tr>""";
}
