namespace ComoMab.Model.Tests;

public class ResolutionTests
{
    private static readonly Objective s_liked = new() { Name = "liked" };
    private static readonly Objective s_cost = new() { Name = "cost", Goal = Goal.Min, High = 50 };
    private static readonly FadingRewards s_fading = new() { Lambda = [[1, 2]], Rates = [1] };

    private static readonly Scenario s_sound = new()
    {
        Objectives = [s_liked, s_cost],
        Arms = [new() { Name = "a", Means = [0.5, 12.5] }],
        Actions = new ChooseActions(),
        Environment = new BernoulliRewards(),
    };

    private static readonly Scenario s_wireless = s_sound with { Arms = [], Environment = s_fading };

    /// <summary>Each fault, under what its refusal must say.</summary>
    private static readonly Dictionary<string, Scenario> s_faults = new()
    {
        ["objectives: There are no"] = s_sound with { Objectives = [] },
        ["limit of 16 objectives"] = s_sound with { Objectives = [.. Enumerable.Repeat(s_liked, 17)] },
        ["\"LIKED\": The name is repeated"] = WithSecond(s_cost with { Name = "LIKED" }),
        ["\"Round\": Tables use"] = WithSecond(s_cost with { Name = "Round" }),
        ["[50, 50] is not a range"] = WithSecond(s_cost with { Low = 50 }),
        ["[NaN, 50] is not a range"] = WithSecond(s_cost with { Low = double.NaN }),
        ["past ±1e100"] = WithSecond(s_cost with { High = 1e308 }),
        ["neither max nor min"] = WithSecond(s_cost with { Goal = (Goal)7 }),
        ["arms: There are no arms"] = s_sound with { Arms = [] },
        ["arm \"a\": The name is repeated"] = s_sound with { Arms = [s_sound.Arms[0], s_sound.Arms[0]] },
        ["arms[0].name: The name is empty"] = WithArm(" ", 0, 0),
        ["ends with a space"] = WithArm("a ", 0, 0),
        ["\"a\uFFFD[2J\" holds"] = WithArm("a\u001b[2J", 0, 0),
        ["unprintable"] = WithArm("a\ud800", 0, 0),
        ["limit of 256 characters"] = WithArm(new string('a', 257), 0, 0),
        ["arm \"a\": NaN is outside the range [0, 50] of the objective \"cost\""] = WithArm("a", 0, double.NaN),
        ["arm \"a\": Infinity is outside"] = WithArm("a", double.PositiveInfinity, 0),
        ["arm \"a\": -0.1 is outside"] = WithArm("a", -0.1, 0),
        ["3 means for 2 objectives"] = WithArm("a", 0, 0, 0),
        ["arm \"a\": The environment needs its true means"] = s_sound with { Arms = [new() { Name = "a" }] },
        ["column \"Name\": The column is repeated"] = s_sound with { Arms = [s_sound.Arms[0].WithColumn("Name", "b")] },
        ["environment.concentration"] = s_sound with { Environment = new BetaRewards { Concentration = 0 } },
        ["environment.name"] = s_sound with { Environment = new CustomRewards { Name = "" } },
        ["makes its own arms"] = s_sound with { Environment = s_fading },
        ["exactly two objectives"] = s_wireless with { Objectives = [s_liked] },
        ["rewards from 0 to 1"] = s_wireless with { Objectives = [s_liked, s_cost with { Low = 0.1 }] },
        ["different lengths"] = s_wireless with { Environment = s_fading with { Lambda = [[1, 2], [1]] } },
        ["environment.lambda[0]: -2"] = s_wireless with { Environment = s_fading with { Lambda = [[1, -2]] } },
        ["environment.snr"] = s_wireless with { Environment = s_fading with { Snr = double.NaN } },
        ["environment.rates"] = s_wireless with { Environment = s_fading with { Rates = [] } },
        ["policy.halfLife"] = s_sound with { Policy = new() { Name = "como-ts", HalfLife = 0 } },
        ["policy.horizon"] = s_sound with { Policy = new() { Name = "como-ucb-horizon", Horizon = 0 } },
        ["policy.frontSize"] = s_sound with { Policy = new() { Name = "pareto-ucb1", FrontSize = 0 } },
        ["both in rounds and"] = s_sound with { Feedback = new() { Waits = [new() { Rounds = 1, Time = TimeSpan.FromDays(1) }] } },
        ["from 1 to 1e15 rounds"] = s_sound with { Feedback = new() { Waits = [new() { Rounds = 0 }] } },
        ["whole number of milliseconds"] = s_sound with { Feedback = new() { WaitTime = TimeSpan.FromTicks(15_000) } },
        ["1 values for 2 objectives"] = s_sound with { Feedback = new() { Default = [0] } },
        ["feedback.default[1]: 51"] = s_sound with { Feedback = new() { Default = [null, 51] } },
        ["\"price\" is not an objective"] = s_sound with { Prefer = new() { Weights = Map("price", 1) } },
        ["prefer.weights.cost"] = s_sound with { Prefer = new() { Weights = Map("cost", -1) } },
        ["Every weight is 0"] = s_sound with { Prefer = new() { Weights = Map("cost", 0) } },
        ["prefer.armAtLeast.liked: 80"] = s_sound with { Prefer = new() { ArmAtLeast = Map("liked", 80) } },
        ["above armAtMost"] =
            s_sound with { Prefer = new() { ArmAtLeast = Map("cost", 9), ArmAtMost = Map("cost", 8) } },
        ["history, arm \"b\": There is no such arm"] = WithHistory("b", new Sample()),
        ["history, arm \"a\": 2 is outside"] = WithHistory("a", new Sample { Count = 1, Mean = 2 }),
        ["count and variance"] = WithHistory("a", new Sample { Count = 2, Mean = 0.5, Variance = 0.3 }),
    };

    public static TheoryData<string> Faults => [.. s_faults.Keys];

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_fault_is_refused_by_its_place_and_cause(string expected) => Assert.Contains(
        expected, Assert.Throws<RefusalException>(() => Resolution.Resolve(s_faults[expected])).Message);

    [Fact]
    public void Resolving_again_changes_nothing()
    {
        var resolved = Resolution.Resolve(s_wireless);
        Assert.Equal(2, resolved.Arms.Count);
        Assert.Equal(resolved, Resolution.Resolve(resolved));
        Assert.Equal(s_sound, Resolution.Resolve(s_sound));
    }

    [Fact]
    public void A_budget_may_sum_the_true_means_of_an_objective()
    {
        var actions = new ChooseActions { Budgets = [new() { Column = "cost", Max = 20 }] };
        Assert.Equal("12.5", Resolution.Resolve(s_sound with { Actions = actions }).Arms[0].Columns["cost"]);
    }

    [Fact]
    public void An_added_arm_may_not_take_an_existing_name() => Assert.Equal(
        "arm \"a\"",
        Assert.Throws<RefusalException>(() =>
            Resolution.CheckArms(s_sound.Arms, [new() { Name = "A" }, new() { Name = "a" }], s_sound.Objectives))
            .Refusal.Place);

    private static Scenario WithSecond(Objective objective) => s_sound with { Objectives = [s_liked, objective] };

    private static Scenario WithArm(string name, params double[] means) =>
        s_sound with { Arms = [new() { Name = name, Means = means }] };

    private static Scenario WithHistory(string arm, Sample first) =>
        s_sound with { History = new() { Arms = [new() { Arm = arm, Samples = [first, new Sample()] }] } };

    private static Dictionary<string, double> Map(string name, double value) => new() { [name] = value };
}
