namespace ComoMab.Model.Tests;

/// <summary>Changes of set-up that would contradict what a run already holds.</summary>
public class SetupChangeTests
{
    private static readonly Scenario s_three = Sketch.Choose(1, [0], [0], [0]).WithPolicy("como-ts");

    [Fact]
    public void A_range_must_reach_down_to_the_lowest_reward()
    {
        var story = Story.Live(s_three);
        story.Play(1, _ => [0.25]);

        Assert.Equal(RefusalKind.Contradiction, story.Refused(Range(0.3, 1)).Code);
        Assert.Single(story.When(Range(0.25, 1)));
    }

    [Fact]
    public void A_range_must_have_room_for_the_spread_of_a_history()
    {
        var past = new ArmHistory { Arm = "b", Samples = [new Sample { Count = 100, Mean = 0.5, Variance = 0.04 }] };
        var story = Story.Live(s_three with { History = new() { Arms = [past] } });

        Assert.Contains("recorded values of the arm \"b\"", story.Refused(Range(0.4, 0.6)).Message, StringComparison.Ordinal);
        Assert.Single(story.When(Range(0.25, 0.75)));
    }

    [Fact]
    public void New_actions_must_include_the_holdout_s()
    {
        var story = Story.Live(s_three with { Holdout = new() { Share = 0.1, Action = ["a"] } });
        var pairs = new ChangeSetup { Actions = ChooseActions.Exactly(2) };

        Assert.StartsWith("holdout.action", story.Refused(pairs).Message, StringComparison.Ordinal);
        Assert.Single(story.When(pairs with { EndHoldout = true }));
    }

    [Fact]
    public void A_key_serves_one_change()
    {
        var (story, change) = (Story.Live(s_three), Range(0, 2) with { Key = "k", Fingerprint = "first" });
        story.When(change);

        Assert.Empty(story.When(change));
        Assert.Equal(RefusalKind.KeyReused, story.Refused(Range(0, 3) with { Key = "k", Fingerprint = "second" }).Code);
    }

    private static ChangeSetup Range(double low, double high) => new() { Objectives = [new() { Name = "x", Low = low, High = high }] };
}
