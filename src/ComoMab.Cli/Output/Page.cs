using System.Numerics;
using Spectre.Console;

namespace ComoMab.Cli;

/// <summary>
/// Output for people. Users' text stays text: it is never read as markup, and cannot steer the terminal.
/// </summary>
internal sealed class Page(Terminal terminal)
{
    public const string Unknown = "unknown";
    public const int MostRows = 50;

    /// <summary>About four significant digits, and every digit before the point.</summary>
    public static string Figure(double? value) => SpreadText.Of(value + 0.0);

    /// <summary>A value of an objective, whose range may call for more digits.</summary>
    public static string Figure(double? value, Objective objective) => SpreadText.Of(value + 0.0, objective);

    /// <summary>An estimate with its interval, and the raw mean where that reads otherwise.</summary>
    public static string Estimate(Objective objective, double value, double low, double high, double raw) =>
        $"{Figure(value, objective)} [{Figure(low, objective)}, {Figure(high, objective)}]"
        + (Figure(raw, objective) == Figure(value, objective) ? "" : $" raw {Figure(raw, objective)}");

    public static string Count(BigInteger? count) => count is { } known ? Refuse.Count(known) : Unknown;

    public static string Heading(Objective objective) => objective.Name + (objective.Unit, objective.Goal) switch
    {
        (null, Goal.Max) => "",
        (null, _) => " (min)",
        (var unit, Goal.Max) => $" ({unit})",
        (var unit, _) => $" ({unit}, min)",
    };

    public void Line(string text = "") => terminal.Out.WriteLine(Refuse.Printable(text));

    /// <summary>Labelled figures, one a line. One without a value is left out.</summary>
    public void Facts(params (string Label, string? Value)[] facts)
    {
        var width = facts.Max(fact => fact.Label.Length) + 2;
        foreach (var (label, value) in facts.Where(fact => fact.Value is not null))
        {
            Line(label.PadRight(width) + value);
        }
    }

    /// <summary>A table whose first column is text and whose others are figures.</summary>
    public void Table(
        string? title, IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows, int mostRows = MostRows)
    {
        var table = new Table().RoundedBorder();
        foreach (var heading in headings)
        {
            table.AddColumn(
                new TableColumn(Cell(heading)) { Alignment = table.Columns.Count == 0 ? Justify.Left : Justify.Right });
        }

        var left = 0;
        foreach (var row in rows)
        {
            _ = table.Rows.Count < mostRows ? table.Rows.Add(row.Select(Cell)) : left++;
        }

        if (title is not null)
        {
            Line();
            Line(title);
        }

        terminal.TableConsole().Write(table);
        if (left > 0)
        {
            Line($"… and {Refuse.Count(left)} more, which --json gives.");
        }
    }

    public void Points(string title, IReadOnlyList<Objective> objectives, IReadOnlyList<TradeOff> points)
    {
        Table(
            title,
            ["arms", .. objectives.Select(Heading), "actions"],
            points.Select(IEnumerable<string> (point) =>
            [
                ActionName.Of(point.Arms.Select(arm => point.PastLimits?.Contains(arm) == true ? $"{arm} (!)" : arm), point.Weights),
                .. point.Value.Select((value, j) => point is { Low: { } low, High: { } high, Observed: { } raw }
                    ? Estimate(objectives[j], value, low[j], high[j], raw[j]) : Figure(value, objectives[j])),
                Count(point.ActionCount),
            ]));
        if (points.Take(MostRows).Any(point => point.PastLimits is not null))
        {
            Line("(!) The arm's mean breaks a limit of the preference.");
        }
    }

    private static Text Cell(string text) => new(Refuse.Printable(text));
}
