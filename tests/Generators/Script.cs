using FsCheck;
using FsCheck.Fluent;

namespace ComoMab.Tests;

/// <summary>A live scenario on six arms, as a few small numbers. Each shrinks to 0, which is its plainest setting.</summary>
public sealed record Script(int Kind, int MoreObjectives, int Policy, int Feedback, int Prefer, int Extras, int OldRules)
{
    private static readonly (string From, string To)[] Ends = [("s", "m"), ("s", "n"), ("m", "n"), ("m", "t"), ("n", "t"), ("s", "t")];

    public static Arbitrary<Script> Arbitrary() => Arb.From(
        Gen.CollectToArray([5, 3, Sketch.Policies.Length + 3, 6, 5, 32, 4], count => Gen.Choose(0, count - 1)).Select(Of),
        script => Shrinks.Lowered([script.Kind, script.MoreObjectives, script.Policy, script.Feedback, script.Prefer, script.Extras,
            script.OldRules]).Select(Of));

    public int ObjectiveCount => MoreObjectives + 1;

    public static Arm ArmLike(int index, string name) => new Arm { Name = name }
        .WithColumn("from", Ends[index % 6].From).WithColumn("to", Ends[index % 6].To)
        .WithColumn("user", $"{index % 2}").WithColumn("slot", $"{index % 6 / 2}").WithColumn("price", $"{1 + (index % 4)}");

    public static ActionSet ActionsOf(int kind) => (kind % 5) switch
    {
        0 => new ChooseActions { MaxCount = 2 },
        1 => new ChooseActions { Budgets = [new() { Column = "price", Max = 5 }] },
        2 => new AssignActions { Each = "user", To = "slot" },
        3 => new PathActions { Source = "s", Target = "t" },
        _ => new ListActions
        {
            Items =
            [
                .. Enumerable.Range(0, 6).Select(first =>
                    new WeightedArm[] { new() { Arm = Sketch.NameOf(first) },
                        new() { Arm = Sketch.NameOf((first + 2) % 6), Weights = [0.5] } }),
            ],
        },
    };

    /// <summary>The numbers past the list give its last policies more weight, since live runs mostly use those.</summary>
    public static PolicySettings PolicyOf(int policy, bool forgets) => new()
    {
        Name = Sketch.Policies.ElementAtOrDefault(policy) ?? (policy % 2 == 0 ? "como-ts" : BuiltInPolicies.Recommended),
        FrontSize = Sketch.Policies.ElementAtOrDefault(policy) == "pareto-ucb1" ? 3 : null,
        HalfLife = forgets ? 20 : null,
    };

    public Feedback FeedbackOf(int feedback) => new()
    {
        Waits = (feedback % 3) switch
        {
            0 => [new Wait { Rounds = 4 }],
            1 => [new Wait { Time = TimeSpan.FromSeconds(5) }],
            _ => [.. Each(j => j == 1 ? new Wait { Time = TimeSpan.FromSeconds(3) } : new Wait { Rounds = 2 + j })],
        },
        Default = feedback % 6 < 3 ? null : [.. Each(j => j == 1 ? (double?)null : feedback % 2)],
    };

    public Preference PreferenceOf(int prefer) => (prefer % 5) switch
    {
        0 => new(),
        1 => new() { Weights = new Dictionary<string, double> { ["x"] = 1 + prefer } },
        2 => new() { ArmAtLeast = new Dictionary<string, double> { ["x"] = 4 } },
        3 => new() { MeanAtMost = new Dictionary<string, double> { ["x"] = 1 } },
        _ => new() { MeanAtLeast = new Dictionary<string, double> { [$"{(char)('x' + MoreObjectives)}"] = 3 } },
    };

    public Scenario Scenario() => new()
    {
        Objectives =
            [.. Each(j => new Objective { Name = $"{(char)('x' + j)}", Goal = (Goal)(j % 2), High = 4, OutOfRange = (OutOfRange)(j / 2) })],
        Arms = [.. Enumerable.Range(0, 6).Select(arm => ArmLike(arm, Sketch.NameOf(arm)))],
        Actions = ActionsOf(Kind),
        Policy = PolicyOf(Policy, forgets: Has(1)),
        Feedback = FeedbackOf(Feedback),
        Prefer = PreferenceOf(Prefer),
        Holdout = Has(2) ? new Holdout { Share = 0.2 } : null,
        Context = Has(4) ? new Dictionary<string, FeatureKind> { ["size"] = FeatureKind.Number, ["é"] = FeatureKind.Category } : [],
        Features = Has(8) ? new Dictionary<string, FeatureKind> { ["price"] = FeatureKind.Number, ["user"] = FeatureKind.Category } : [],
        History = Has(16) && !BuiltInPolicies.IsPerAction(PolicyOf(Policy, false).Name)
            ? new History { Arms = [new() { Arm = "b", Samples = [.. Each(_ => new Sample { Count = 3, Mean = 2 })] }] }
            : null,
    };

    private static Script Of(int[] n) => new(n[0], n[1], n[2], n[3], n[4], n[5], n[6]);

    private bool Has(int extra) => (Extras & extra) != 0;

    private IEnumerable<T> Each<T>(Func<int, T> make) => Enumerable.Range(0, ObjectiveCount).Select(make);
}

internal static class Shrinks
{
    /// <summary>The numbers with one of them at 0, halved, or one lower.</summary>
    public static IEnumerable<int[]> Lowered(int[] numbers) =>
        from at in Enumerable.Range(0, numbers.Length)
        where numbers[at] > 0
        from lower in new[] { 0, numbers[at] / 2, numbers[at] - 1 }.Distinct()
        select numbers.Select((number, index) => index == at ? lower : number).ToArray();
}
