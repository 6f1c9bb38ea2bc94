using System.Globalization;

namespace ComoMab.Benchmarks;

/// <summary>A scenario that mixes features at random, and requests, reports and changes for it. Some of those are not valid.</summary>
internal sealed class MixedTraffic
{
    private const int Catalogue = 9;

    private readonly Random _random;
    private readonly bool _hasCandidates;
    private int _firstItem;

    /// <param name="random">The source of all its choices.</param>
    /// <param name="rules">The rules that the run starts with. Its scenario has only what their release had.</param>
    public MixedTraffic(Random random, Rules rules)
    {
        _random = random;
        var isToday = rules == Rules.Newest;
        _hasCandidates = isToday && OneIn(3);
        GroupLimit[] limits = OneIn(2) ? [] : [new() { Column = "kind", Value = "k0", Min = random.Next(2), Max = 2 }];
        var hasLists = isToday && OneIn(3);
        Scenario = new Scenario
        {
            Objectives =
            [
                new() { Name = "click" },
                new() { Name = "cost", Goal = Goal.Min, High = 10, Per = isToday && OneIn(4) ? EarnedPer.Action : EarnedPer.Arm },
            ],
            Arms = _hasCandidates ? [] : [.. Enumerable.Range(0, Catalogue).Select(Item)],
            Actions = random.Next(isToday ? 0 : 1, 5) switch
            {
                0 => new RankActions { Count = 3, GroupLimits = limits },
                1 => new AssignActions { Each = "kind", To = "name" },
                _ => ChooseActions.Exactly(random.Next(1, 4)) with { GroupLimits = limits },
            },
            Features = Some(("kind", FeatureKind.Category), ("price", FeatureKind.Number),
                ("title", hasLists ? FeatureKind.Text : FeatureKind.Category)),
            Context = hasLists
                ? Some(("query", FeatureKind.Text), ("tags", FeatureKind.Tags), ("near", FeatureKind.Vector))
                : Some(("country", FeatureKind.Category), ("age", FeatureKind.Number)),
            Feedback = NewFeedback(),
            Holdout = !OneIn(2) ? null : isToday ? NewHoldout() : new() { Share = 0.2 },
            Prefer = NewPreference(),
            Sticky = isToday && OneIn(3) ? TimeSpan.FromMinutes(10) : null,
        };
        Scenario = rules.Format > 1 ? Scenario : new()
        {
            Objectives = Scenario.Objectives,
            Arms = Scenario.Arms,
            Actions = Scenario.Actions,
            Feedback = Scenario.Feedback,
            Policy = new() { Name = OneIn(2) ? "como-ucb" : "como-ts" },
        };
    }

    public Scenario Scenario { get; }

    public bool OneIn(int count) => _random.Next(count) == 0;

    public SelectAction NewRequest(string key, IReadOnlyList<string> baseline) => new()
    {
        Key = key,
        Candidates = _hasCandidates ? [.. Enumerable.Range(_firstItem + _random.Next(3), Catalogue).Select(Item)] : [],
        Baseline = OneIn(3) ? baseline : [],
        User = OneIn(2) ? $"u{_random.Next(40)}" : null,
        Without = OneIn(10) ? [$"i{_firstItem + _random.Next(Catalogue)}"] : [],
        Scores = OneIn(10),
        Context = Scenario.Context.Where(_ => !OneIn(8)).ToDictionary(part => part.Key, part => part.Value switch
        {
            FeatureKind.Number => _random.Next(-5, 90),
            FeatureKind.Tags => ContextValue.FromTags([$"t{_random.Next(5)}", "all"]),
            FeatureKind.Vector => ContextValue.FromVector([_random.NextDouble(), _random.Next(2), -1]),
            _ => (ContextValue)$"word{_random.Next(1 + _random.Next(30))}",
        }),
    };

    /// <param name="decision">The decision.</param>
    /// <param name="isPlain">Whether it gives each arm all its values, and is no correction.</param>
    public RewardReport NewReport(Decision decision, bool isPlain = false)
    {
        var isWhole = Scenario.Objectives[1].Per == EarnedPer.Action;
        int? seen = Scenario.Actions is RankActions && OneIn(2) ? _random.Next(1, decision.Arms.Count + 1) : null;
        return new RewardReport
        {
            Round = decision.Round,
            Correct = !isPlain && OneIn(6),
            Seen = seen,
            Outcome = isWhole && !OneIn(3) ? new Dictionary<string, double> { ["cost"] = 10 * _random.NextDouble() } : [],
            Rewards =
            [
                .. decision.Arms.Take(seen ?? int.MaxValue).Where(_ => !OneIn(6)).Select(arm => new Reward
                {
                    Arm = arm,
                    Values = [OneIn(2 + (arm[^1] % 4)) ? 1 : 0, isWhole || (!isPlain && OneIn(4)) ? null : 10 * _random.NextDouble()],
                }),
            ],
        };
    }

    /// <summary>Three items leave the catalogue, and three join it.</summary>
    public ChangeArms NextTurn()
    {
        _firstItem += 3;
        var leaving = Enumerable.Range(_firstItem - 3, 3).Select(item => $"i{item}");
        return _hasCandidates ? new() { Disable = [$"i{_firstItem + 4}"] }
            : new() { Add = [.. Enumerable.Range(_firstItem + Catalogue - 3, 3).Select(Item)], Disable = [.. leaving] };
    }

    public ChangeSetup NewSetup() => _random.Next(5) switch
    {
        0 => new() { Feedback = NewFeedback() },
        1 => new() { Holdout = NewHoldout() },
        2 => new() { Objectives = [new() { Name = "cost", High = _random.Next(10, 30) }] },
        3 => new() { Policy = new() { Name = OneIn(2) ? "uniform" : "como-ts" } },
        _ => new() { Policy = new() { Name = "como-bayes", HalfLife = OneIn(2) ? 200 : null } },
    };

    public Preference NewPreference() => _random.Next(4) switch
    {
        0 => new() { Weights = new Dictionary<string, double> { ["click"] = 3, ["cost"] = 1 } },
        1 => new() { MeanAtMost = new Dictionary<string, double> { ["cost"] = _random.Next(3, 15) } },
        2 => new() { ArmAtLeast = new Dictionary<string, double> { ["click"] = 0.3 } },
        _ => new(),
    };

    private static Arm Item(int item) => new Arm { Name = $"i{item}" }.WithColumn("kind", $"k{item % 3}")
        .WithColumn("price", (item % 7).ToString(CultureInfo.InvariantCulture)).WithColumn("title", $"thing {item % 5}");

    private Holdout NewHoldout() => new() { Share = 0.1 * _random.Next(1, 4), FromRequest = OneIn(2) };

    private Feedback NewFeedback() => new()
    {
        Default = OneIn(2) ? [0, null] : null,
        Waits = [OneIn(2) ? new() { Rounds = _random.Next(5, 200) } : new() { Time = TimeSpan.FromMinutes(_random.Next(1, 30)) }],
    };

    private Dictionary<string, FeatureKind> Some(params (string Name, FeatureKind Kind)[] parts) =>
        parts.Where(_ => OneIn(2)).ToDictionary();
}
