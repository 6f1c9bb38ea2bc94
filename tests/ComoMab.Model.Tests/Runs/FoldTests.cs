using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace ComoMab.Model.Tests;

public class FoldTests
{
    [SeededProperty(MaxTest = 60)]
    public void Folding_one_event_at_a_time_goes_on_as_the_running_batch_does(Draws draws)
    {
        var random = draws.Random();
        var whole = Story.Simulated(Sketch.AnyWithSettings(random), 60, delay: random.Next(8));

        // Every state is kept while later ones are made from it, and any of them must still lead to the same end.
        List<RunState> states = [RunState.Initial];
        whole.Events.ForEach(happened => states.Add(Decider.Default.Evolve(states[^1], happened)));

        foreach (var cut in Enumerable.Range(0, 5).Select(_ => random.Next(2, states.Count)))
        {
            Assert.Equal(
                whole.Events.Skip(cut), Decider.Default.Decide(states[cut], new PlayRounds { ToRound = 60 }).Unwrap());
        }
    }

    public static TheoryData<RunEvent, string> ImpossibleEvents => new()
    {
        { new ActionSelected { Round = 99, Arms = [0] }, "round 2 is next" },
        { new ActionSelected { Round = 2, Arms = [7] }, "an arm that the run does not have" },
        { new ActionSelected { Round = 2, Arms = [70] }, "an arm that the run does not have" },
        { new ActionSelected { Round = 2, Arms = [0], Without = [-1] }, "an arm that the run does not have" },
        { new ActionSelected { Round = 2, Arms = [0, 0] }, "not an action" },
        { new ActionSelected { Round = 2 }, "not an action" },
        { new ArmsObserved { Round = 1, Arms = [0], Rewards = [50, 1] }, "outside the range" },
        { new ArmsObserved { Round = 1, Arms = [0], Rewards = [1] }, "one value for each" },
        { new ArmsObserved { Round = 1, Arms = [1], Rewards = [1, 1] }, "out of the order" },
        { new ArmsObserved { Round = 1 }, "no reward" },
        { new ArmsObserved { Round = 2, Arms = [0], Rewards = [1, 1] }, "not pending" },
        { new RewardsCorrected { Round = 1, Arms = [0], Rewards = [1, 1] }, "never reported" },
        { new RoundsExpired { ThroughRound = 5 }, "a round or an objective" },
        { new DecisionCancelled { Round = 0 }, "not pending" },
        { new ArmsChanged { Disabled = [2] }, "an arm that the run does not have" },
        { new ArmsChanged { Added = [new() { Name = "a" }] }, "has already" },
        { new PreferenceChanged { Preference = new() { Weights = new Dictionary<string, double> { ["q"] = 1 } } }, "not an objective" },
        { new HistoryLoaded { History = new() { Arms = [] } }, "second event" },
    };

    [Theory]
    [MemberData(nameof(ImpossibleEvents), DisableDiscoveryEnumeration = true)]
    public void An_event_that_cannot_follow_its_state_is_refused(RunEvent happened, string problem)
    {
        var story = Story.Live(Sketch.Equal(1, of: 2));
        story.Decide();

        var refusal = Assert.Throws<RefusalException>(() => Decider.Default.Evolve(story.State, happened)).Refusal;

        Assert.Equal(RefusalKind.BadHistory, refusal.Kind);
        Assert.Contains(problem, refusal.Problem, StringComparison.Ordinal);
        Assert.Throws<RefusalException>(() => Decider.Default.Evolve(RunState.Initial, happened));
    }

    [Fact]
    public void Rewards_come_as_many_rounds_late_as_the_delay_says()
    {
        var story = Story.Simulated(Sketch.Equal(1, of: 2), 4, delay: 2);

        Assert.Equal(
            [1, 2, 3, -1, 4, -2],
            story.Events.Skip(1).Select(e => e is ActionSelected s ? s.Round : -((ArmsObserved)e).Round));
        Assert.Equal(2, story.State.Run.Pending);
    }

    [Fact]
    public void A_simulated_decision_that_expires_first_gets_the_default_and_no_reward()
    {
        var scenario = Sketch.Choose(1, [1, 1]) with { Feedback = new() { Waits = [new() { Rounds = 1 }], Default = [0.25, null] } };

        var story = Story.Simulated(scenario, 10, delay: 2);

        Assert.DoesNotContain(story.Events, happened => happened is ArmsObserved);
        Assert.Equal((0.25, null), (story.State.Run.MeanOf(0, 0), story.State.Run.MeanOf(0, 1)));
    }

    [Fact]
    public void A_simulation_takes_no_live_command_and_a_live_run_is_not_simulated()
    {
        Assert.Equal(RefusalKind.Conflict, Story.Simulated(Sketch.Equal(1, of: 2), 1).Refused(new SelectAction()).Kind);
        Assert.Equal(
            RefusalKind.Conflict, Story.Live(Sketch.Equal(1, of: 2)).Refused(new PlayRounds { ToRound = 1 }).Kind);
    }

    [Fact]
    public void The_core_refers_to_no_file_clock_or_platform_dependent_function()
    {
        using var file = new PEReader(File.OpenRead(typeof(Decider).Assembly.Location));
        var metadata = file.GetMetadataReader();
        var members = metadata.MemberReferences.Select(metadata.GetMemberReference)
            .Where(m => m.Parent.Kind == HandleKind.TypeReference)
            .Select(m => (Type: metadata.GetTypeReference((TypeReferenceHandle)m.Parent), m.Name))
            .Select(m => $"{metadata.GetString(m.Type.Namespace)}.{metadata.GetString(m.Type.Name)}.{metadata.GetString(m.Name)}")
            .ToList();

        Assert.Contains("System.Math.Sqrt", members);
        Assert.All(members, member => Assert.DoesNotMatch(
            @"^System\.(IO|Net|Console|Random|TimeProvider|Diagnostics\.Stopwatch)\.|Now$|^System\.(Math|Double)\.(Log|Exp|Pow|Cbrt|Sin|Cos|Fused)",
            member));
        Assert.All(
            typeof(Decider).Assembly.GetReferencedAssemblies(),
            name => Assert.Matches(@"^(System\.|FSharp\.Core$)", name.Name));
    }
}
