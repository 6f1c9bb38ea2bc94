namespace ComoMab.Server;

/// <summary>One page of the arms that a search finds.</summary>
/// <param name="Found">How many arms the search finds in all.</param>
/// <param name="Arms">Those of this page.</param>
internal sealed record ArmListing(int Found, IReadOnlyList<ListedArm> Arms)
{
    public const int PageSize = 50;
    private const string ByCount = "count", ByName = "name", ByValue = "value.";

    /// <param name="run">The run.</param>
    /// <param name="search">A part of a name, or <c>COLUMN=VALUE</c>; null for all.</param>
    /// <param name="sort">What to sort by; null for the count, with the arms that break a limit last.</param>
    /// <param name="reverse">Whether to begin at the other end.</param>
    /// <param name="from">How many to pass over.</param>
    public static ArmListing Of(RunView run, string? search, string? sort, bool reverse, long from)
    {
        var beliefs = new Beliefs(run, RequestContext.Empty);
        var cell = search?.Split('=', 2, StringSplitOptions.TrimEntries);
        var found = Enumerable.Range(0, run.Arms.Count).Where(arm => search is null
            || run.Arms[arm].Name.Contains(search, StringComparison.OrdinalIgnoreCase)
            || (cell is [var column, var value] && run.Arms[arm].Cell(column) == value)).ToList();
        var page = Sorted(found, beliefs, sort, reverse ? -1 : 1).Skip((int)Math.Min(from, found.Count)).Take(PageSize);
        return new ArmListing(found.Count, [.. page.Select(arm => Describe(beliefs, arm))]);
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
            run.Arms[arm].Name,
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

    private static double? ValueOf(Beliefs beliefs, int arm, int objective) =>
        beliefs.Run.EnabledArms.PlaceOf(arm) is >= 0 and var place && beliefs.Run.Estimates[arm, objective].Count > 0
            ? beliefs.MeanOf(place, objective)
            : null;

    private static bool IsPastLimits(Beliefs beliefs, int arm) =>
        TradeOff.IsPast(beliefs.Run.Objectives, beliefs.Run.Scenario.Prefer, objective => ValueOf(beliefs, arm, objective));
}

/// <summary>An arm with its estimates. Each list has an entry for each objective, null if that has no observation.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Count">How many observations its most observed objective has.</param>
/// <param name="Disabled">Whether decisions leave it out. Then it may have only its raw means.</param>
/// <param name="Unused">Whether it is in no action.</param>
/// <param name="PastLimits">Whether its estimate breaks the preference's <c>armAtLeast</c> or <c>armAtMost</c>.</param>
/// <param name="Value">The best estimates.</param>
/// <param name="Low">The lower ends of their 95 % intervals.</param>
/// <param name="High">The upper ends.</param>
/// <param name="Observed">The raw means.</param>
internal sealed record ListedArm(
    string Name,
    long Count,
    bool Disabled,
    bool Unused,
    bool PastLimits,
    IReadOnlyList<double?> Value,
    IReadOnlyList<double?> Low,
    IReadOnlyList<double?> High,
    IReadOnlyList<double?> Observed);
