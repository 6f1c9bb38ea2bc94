using System.Collections.Concurrent;

namespace ComoMab.Model;

/// <summary>
/// Finds the arms that a user means by texts that are each a name, <c>COLUMN=VALUE</c>, or several of these with commas
/// between them. A name wins over the other readings, so any arm can be named.
/// </summary>
internal static class ArmNames
{
    /// <summary>The indices, in rising order, among all arms that the run ever had.</summary>
    public static ValueList<int> Resolve(Setup setup, IReadOnlyList<string> texts, string place) =>
        Select(setup, texts, place, cell => InTable(setup, cell)).Arms;

    /// <summary>What a decision's texts mean. <c>COLUMN=VALUE</c> stands for enabled arms, so retired ones cost nothing.</summary>
    public static Selected ForDecision(Setup setup, IReadOnlyList<string> texts, string place) =>
        Select(setup, texts, place, cell => setup.Selections.Of(cell, () =>
            InTable(setup, cell) is { } arms ? arms.Where(arm => !setup.IsDisabled(arm)).ToValueList() : null));

    /// <summary>Whether two lists are the same texts, whatever their order and their commas, and whatever they mean by now.</summary>
    public static bool AreAlike(IEnumerable<string> first, IEnumerable<string> second) => Parts(first).SetEquals(Parts(second));

    private static HashSet<string> Parts(IEnumerable<string> texts) =>
        [.. texts.SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries))];

    private static Selected Select(Setup setup, IReadOnlyList<string> texts, string place, Func<string, ValueList<int>?> withCell)
    {
        if (texts.Count == 0)
        {
            return Selected.Nothing;
        }

        var terms =
            texts.Distinct().SelectMany(Match).DistinctBy(term => term.Text).OrderBy(term => term.Text, StringComparer.Ordinal).ToList();
        return new Selected(
            terms.Select(term => term.Text).ToValueList(),
            terms is [var one] ? one.Arms : terms.SelectMany(term => term.Arms).Distinct().Order().ToValueList());

        IEnumerable<(string Text, ValueList<int> Arms)> Match(string text) =>
            (setup.FindArm(text) ?? setup.FindArm(text.AsSpan().Trim())) is { } named ? [(setup.Arms[named].Name, new([named]))]
            : text.Contains('=') && withCell(text) is { } matches ? [(text.Trim(), matches)]
            : text.Contains(',') ? text.Split(',').Distinct().SelectMany(Match)
            : throw (text.Contains('=') ? NoSuchCell(setup, text, place) : ArmIndex.NoSuchArm(text, place, setup.Arms));
    }

    /// <returns>Null if no arm has that cell.</returns>
    private static ValueList<int>? InTable(Setup setup, string cell)
    {
        var parts = cell.Split('=', 2, StringSplitOptions.TrimEntries);
        var arms = Enumerable.Range(0, setup.Arms.Count).Where(arm => setup.Arms[arm].Cell(parts[0]) == parts[1]).ToValueList();
        return arms.Count > 0 ? arms : null;
    }

    private static RefusalException NoSuchCell(Setup setup, string cell, string place)
    {
        var parts = cell.Split('=', 2, StringSplitOptions.TrimEntries);
        var column = parts[0];
        var value = parts[1];
        var values = setup.Arms.Select(arm => arm.Cell(column)).OfType<string>().Distinct().ToList();
        var columns = setup.Arms.SelectMany(arm => arm.Columns.Keys).Prepend("name").Distinct();
        return (values.Count == 0
            ? Refuse.Invalid(place, $"The arms have no column {Refuse.Quote(column)}.", Spelling.Suggest(column, columns))
            : Refuse.Invalid(
                place,
                $"No arm has {Refuse.Quote(value)} in the column {Refuse.Quote(column)}.",
                $"Use one of {Refuse.Some(values)}.")).Because(RefusalKind.UnknownArm);
    }
}

/// <summary>The arms with a given cell, for the cells that were asked for last. Any thread may use it.</summary>
internal sealed class SelectionCache
{
    private const int MostKept = 1_024;

    private ConcurrentDictionary<string, ValueList<int>>? _arms;

    public ValueList<int>? Of(string cell, Func<ValueList<int>?> find)
    {
        var known = _arms ??= new(StringComparer.Ordinal);
        if (!known.TryGetValue(cell, out var arms) && (arms = find()) is not null)
        {
            _arms = known.Count < MostKept && known.TryAdd(cell, arms) ? known : null;
        }

        return arms;
    }
}
