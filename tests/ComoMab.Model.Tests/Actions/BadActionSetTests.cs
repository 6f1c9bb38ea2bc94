namespace ComoMab.Model.Tests;

public class BadActionSetTests
{
    private static readonly List<Arm> Dishes = Sets.Arms(
        "price course", [[4.5, "main"], [3, "main"], [2.25, "side"], [6, "side"]]);

    [Fact]
    public void An_unknown_name_is_refused_with_the_nearest_one()
    {
        Refused(Items([Arm("A3")]), Dishes, "actions.items[0]", "Did you mean \"a3\"?");
        Refused(Within("prize", 5), Dishes, "actions.limits", "Did you mean \"price\"?");
        Refused(
            new AssignActions { Each = "user", To = "chanel" }, Sets.Pairs(2, 2), "actions.to", "mean \"channel\"?");
        Refused(Route("S", "t"), Sets.Edges("st"), "actions.source", "Did you mean \"s\"?");
        Refused(Route("s", "t"), Dishes, "actions", "no column \"from\"");
    }

    [Fact]
    public void A_list_needs_items_with_distinct_arms()
    {
        Refused(Items(), Dishes, "actions.items", "no action");
        Refused(Items([Arm("a0")], []), Dishes, "actions.items[1]", "no arm");
        Refused(Items([Arm("a0"), Arm("a0")]), Dishes, "actions.items[0]", "twice");
    }

    [Theory]
    [InlineData(-1.0)]
    [InlineData(double.NaN)]
    [InlineData(1.0, double.PositiveInfinity)]
    [InlineData(1.0, 1.0, 1.0)]
    public void Bad_weights_are_refused(params double[] weights) =>
        Refused(Items([Arm("a1") with { Weights = weights }]), Dishes, "actions.items[0]", "Arm \"a1\" has");

    [Theory]
    [InlineData(0, 2, "cannot have 0 arms")]
    [InlineData(3, 2, "fewer than the fewest")]
    [InlineData(5, 5, "needs 5 arms, but there are only 4")]
    public void Bad_counts_are_refused(int min, int max, string cause) =>
        Refused(new ChooseActions { MinCount = min, MaxCount = max }, Dishes, "actions.count", cause);

    [Fact]
    public void Limits_that_nothing_meets_are_refused_with_the_cause()
    {
        GroupLimit[] onePerCourse = [new() { Column = "course", Max = 1 }];
        Refused(Within("price", 2), Dishes, "actions.limits", "the cheapest action needs 2.25");
        Refused(Within("course", 2), Dishes, "actions.limits", "Arm \"a0\" has \"main\"");
        Refused(Within("price", 5), [.. Dishes, new() { Name = "new" }], "actions.limits", "\"new\" has nothing");
        Refused(
            ChooseActions.Exactly(3) with { GroupLimits = onePerCourse }, Dishes, "actions.limits", "can have 2 arms");
        Refused(
            Within("price", 3) with { MinCount = 2, GroupLimits = onePerCourse },
            Sets.Arms("price course", [[1, "main"], [1, "main"], [9, "side"]]),
            "actions.limits",
            "all the limits at once");
    }

    [Fact]
    public void An_assignment_needs_a_channel_for_every_user()
    {
        var crowded = Sets.Arms("user channel", [[1, 1], [2, 1], [3, 2], [3, 3]]);
        var large = Sets.Pairs(50, 50)
            .FindAll(arm => arm.Cell("user") is not ("48" or "49") || arm.Cell("channel") == "49");
        Refused(Sets.UsersToChannels, Sets.Pairs(3, 2), "actions", "3 values of \"user\" but only 2 of \"channel\"");
        Refused(Sets.UsersToChannels, crowded, "actions", "cannot give every \"user\"");
        Refused(Sets.UsersToChannels, large, "actions", "cannot give every \"user\"");
    }

    [Fact]
    public void A_path_needs_a_route()
    {
        Refused(Route("s", "t"), Sets.Edges("sa ta"), "actions.target", "unreachable");
        Refused(Route("s", "s"), Sets.Edges("sa as"), "actions.target", "both \"s\"");
        Refused(Route("s", "t") with { MaxHops = 1 }, Sets.Edges("sa at"), "actions.maxHops", "Allow at least 2.");
        Refused(Route("s", "t") with { MaxHops = -1 }, Sets.Edges("st"), "actions.maxHops", "Allow at least 1.");
    }

    [Fact]
    public void Longest_paths_in_a_large_graph_are_refused() =>
        Refused(Sets.Across(20), Sets.Grid(20), "actions", "a longer path could be better in \"o0\"");

    [Fact]
    public void Sums_that_could_overflow_are_refused()
    {
        const string Place = "actions, objective \"o0\"";
        Refused(Items([Arm("a0") with { Weights = [1e10] }]), Dishes, Place, "too large to be exact");
        Refused(ChooseActions.Exactly(2), Dishes, Place, "too large to be exact", Sets.Objectives(1, 1e10, 1e10 + 1));
    }

    private static WeightedArm Arm(string name) => new() { Arm = name };

    private static ListActions Items(params WeightedArm[][] items) => new() { Items = items };

    private static ChooseActions Within(string column, decimal max) =>
        new() { Budgets = [new() { Column = column, Max = max }] };

    private static PathActions Route(string source, string target) => new() { Source = source, Target = target };

    private static void Refused(
        ActionSet set, List<Arm> arms, string place, string words, IReadOnlyList<Objective>? objectives = null)
    {
        var refused = Assert.Throws<RefusalException>(
            () => ActionSpace.Compile(set, arms, objectives ?? Sets.Objectives(2)));
        Assert.Equal(place, refused.Refusal.Place);
        Assert.Contains(words, refused.Message, StringComparison.Ordinal);
    }
}
