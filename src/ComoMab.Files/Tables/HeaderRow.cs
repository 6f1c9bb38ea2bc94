namespace ComoMab.Files;

/// <summary>Finds the header among the first rows of a table, below any titles.</summary>
internal static class HeaderRow
{
    public static int Matches(IReadOnlyList<string> cells, IReadOnlyList<string> wanted) =>
        wanted.Count(name => cells.Any(cell => Labels.SameColumn(cell, name)));

    /// <summary>The first row that has the most of the wanted columns or, if none has any, the one that its shape suggests.</summary>
    public static int Find(IReadOnlyList<string[]> rows, IReadOnlyList<string> wanted)
    {
        var (row, matches) = rows.Take(FileLimits.LinesAboveHeader + 1).Select(cells => Matches(cells, wanted)).Index()
            .DefaultIfEmpty().MaxBy(found => found.Item);
        return matches > 0 ? row : Guess(rows);
    }

    /// <summary>
    /// The first row that is about as full as the rows at the bottom, and is not a line of titles that a gap parts from another such
    /// row of text. It is 0 if there is none.
    /// </summary>
    public static int Guess(IReadOnlyList<string[]> rows)
    {
        var filled = rows.Select(row => row is [['#', ..], ..] && Filled(row) == 1 ? 0 : Filled(row)).ToArray();
        var counts = Array.FindAll(filled, count => count > 0);
        var usual = counts[(counts.Length / 2)..].CountBy(count => count).DefaultIfEmpty().MaxBy(each => (each.Value, each.Key)).Key;

        // The header leaves a cell empty above an index that pandas or R wrote.
        var full = Enumerable.Range(0, rows.Count)
            .Where(row => filled[row] >= Math.Max(1, usual) || (filled[row] == usual - 1 && usual > 2 && rows[row][0].Length == 0))
            .ToArray();
        var at = 0;
        while (at + 2 < full.Length && full[at + 1] > full[at] + 1 && !HasNumber(rows[full[at + 1]]) && HasNumber(rows[full[at + 2]]))
        {
            at++;
        }

        return full.Length > 0 ? full[at] : 0;
    }

    private static int Filled(string[] row) => row.Count(cell => cell.Length > 0);

    private static bool HasNumber(string[] row) => Array.Exists(row, cell => Numeral.Read(cell) is not null);
}
