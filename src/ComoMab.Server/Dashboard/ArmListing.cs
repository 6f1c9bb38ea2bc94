namespace ComoMab.Server;

/// <summary>One page of the arms that a search finds.</summary>
/// <param name="Found">How many arms the search finds in all.</param>
/// <param name="Arms">Those of this page.</param>
internal sealed record ArmListing(int Found, IReadOnlyList<ListedArm> Arms)
{
    public const int PageSize = 50;
    private const int MostColumns = 4, LongestCell = 40;
    private const string ByCount = "count", ByName = "name", ByValue = "value.";

    /// <summary>How an arm answers a search, the closest first.</summary>
    private enum Match
    {
        Name,
        Cell,
        PartOfName,
        PartOfCell,
        None,
    }

    public static ArmListing Of(RunView run, ArmQuery query)
    {
        var beliefs = new Beliefs(run, RequestContext.Empty);
        var search = query.Search?.Trim() ?? "";
        var found = Enumerable.Range(0, run.Arms.Count)
            .Where(arm => run.IsDisabled(arm) != !query.Disabled && MatchOf(run.Arms[arm], search) != Match.None).ToList();
        var page = Sorted(found, beliefs, query.Sort, query.Reverse ? -1 : 1).OrderBy(arm => MatchOf(run.Arms[arm], search))
            .Skip((int)Math.Min(query.From, found.Count));
        var shown = query.Keep.Where(arm => arm < run.Arms.Count).Union(page).Take(PageSize);
        return new ArmListing(found.Count, [.. shown.Select(arm => Describe(beliefs, arm))]);
    }

    private static Match MatchOf(Arm arm, string search)
    {
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        var isCell = search.Split('=', 2, StringSplitOptions.TrimEntries) is [var column, var value]
            && value.Equals(arm.Cell(column), AnyCase);
        return search.Length == 0 || arm.Name.Equals(search, AnyCase) ? Match.Name
            : isCell || arm.Columns.Values.Any(cell => cell.Equals(search, AnyCase)) ? Match.Cell
            : arm.Name.Contains(search, AnyCase) ? Match.PartOfName
            : arm.Columns.Values.Any(cell => cell.Contains(search, AnyCase)) ? Match.PartOfCell
            : Match.None;
    }

    private static IEnumerable<int> Sorted(List<int> arms, Beliefs beliefs, string? sort, int sign)
    {
        var run = beliefs.Run;
        string[] known = [ByCount, ByName, .. run.Objectives.Select(objective => ByValue + objective.Name)];
        var j = Array.IndexOf(known, sort) - 2;
        return sort switch
        {
            null => arms.OrderBy(arm => IsPastLimits(beliefs, arm)).ThenByDescending(arm => sign * CountOf(run, arm)),
            ByCount => arms.OrderByDescending(arm => sign * CountOf(run, arm)),
            ByName => arms.OrderBy(
                arm => run.Arms[arm].Name, Comparer<string>.Create((a, b) => sign * StringComparer.OrdinalIgnoreCase.Compare(a, b))),
            _ when j >= 0 =>
                arms.OrderByDescending(arm => sign * run.Objectives[j].Sign * (ValueOf(beliefs, arm, j) ?? run.MeanOf(arm, j))),
            _ => throw Refuse.Invalid("sort", $"The arms cannot be sorted by {Refuse.Quote(sort)}.", Spelling.Suggest(sort, known)),
        };
    }

    private static ListedArm Describe(Beliefs beliefs, int arm)
    {
        var run = beliefs.Run;
        var place = beliefs.Run.EnabledArms.PlaceOf(arm);
        var intervals = run.Objectives.Select((_, j) => ValueOf(beliefs, arm, j) is null ? (Interval?)null : beliefs.IntervalOf(place, j))
            .ToList();
        return new ListedArm(
            arm,
            run.Arms[arm].Name,
            run.Arms[arm].Columns.Where(cell => cell.Value.Length <= LongestCell).Take(MostColumns).ToDictionary(),
            CountOf(run, arm),
            run.IsDisabled(arm),
            !run.IsDisabled(arm) && place >= 0 && !beliefs.Problem.Space.IsInSomeAction(place),
            IsPastLimits(beliefs, arm),
            [.. intervals.Select(interval => interval?.Value)],
            [.. intervals.Select(interval => interval?.Low)],
            [.. intervals.Select(interval => interval?.High)],
            [.. intervals.Select((_, j) => run.MeanOf(arm, j))]);
    }

    private static long CountOf(RunView run, int arm) => Enumerable.Range(0, run.Objectives.Count).Max(j => run.Estimates[arm, j].Count);

    /// <summary>An arm has no value of its own in what a whole action earns.</summary>
    private static double? ValueOf(Beliefs beliefs, int arm, int objective) =>
        beliefs.Run.EnabledArms.PlaceOf(arm) is >= 0 and var place && beliefs.Run.Estimates[arm, objective].Count > 0
        && !beliefs.Run.Objectives[objective].IsPerAction
            ? beliefs.MeanOf(place, objective)
            : null;

    private static bool IsPastLimits(Beliefs beliefs, int arm) =>
        TradeOff.IsPast(beliefs.Run.Objectives, beliefs.Run.Scenario.Prefer, objective => ValueOf(beliefs, arm, objective));
}

/// <summary>Which arms to list.</summary>
/// <param name="Search">A part of a name or of a column's value, or <c>COLUMN=VALUE</c>; null for all.</param>
/// <param name="Disabled">Whether to list only the disabled arms, or only the others; null for both.</param>
/// <param name="Sort">What to sort equally close matches by; null for the count, with the arms that break a limit last.</param>
/// <param name="Reverse">Whether to begin at the other end.</param>
/// <param name="From">How many to pass over.</param>
/// <param name="Keep">The arms that come first in any case, so that a page holds still while its figures change.</param>
internal sealed record ArmQuery(string? Search, bool? Disabled, string? Sort, bool Reverse, long From, IReadOnlyList<int> Keep);

/// <summary>An arm with its estimates. Each list has an entry for each objective, null if that has no observation.</summary>
/// <param name="Index">Its index in the run's table.</param>
/// <param name="Name">Its name.</param>
/// <param name="Columns">Its first short columns.</param>
/// <param name="Count">How many observations its most observed objective has.</param>
/// <param name="Disabled">Whether decisions leave it out. Then it may have only its raw means.</param>
/// <param name="Unused">Whether it is in no action.</param>
/// <param name="PastLimits">Whether its estimate breaks the preference's <c>armAtLeast</c> or <c>armAtMost</c>.</param>
/// <param name="Value">The best estimates.</param>
/// <param name="Low">The lower ends of their 95 % intervals.</param>
/// <param name="High">The upper ends.</param>
/// <param name="Observed">The raw means.</param>
internal sealed record ListedArm(
    int Index,
    string Name,
    IReadOnlyDictionary<string, string> Columns,
    long Count,
    bool Disabled,
    bool Unused,
    bool PastLimits,
    IReadOnlyList<double?> Value,
    IReadOnlyList<double?> Low,
    IReadOnlyList<double?> High,
    IReadOnlyList<double?> Observed);
