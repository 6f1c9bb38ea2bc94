namespace ComoMab.Model.Tests;

public class ModelPolicyTests
{
    private static readonly Scenario s_scenario = Sketch.Choose(1, [0.2], [0.8], [0.4]);

    [Fact]
    public void A_model_of_ones_own_is_told_each_change_and_earlier_states_keep_theirs()
    {
        var decider = Decider.Default.WithPolicy(new ModelPolicy { Name = "own", NewModel = _ => new Diary([]) });
        var scenario = s_scenario.WithPolicy("own") with { Feedback = new() { Default = [0] } };
        var state = decider.Handle(RunState.Initial, new StartRun { Run = "r", Scenario = scenario, IsLive = true }).Unwrap().State;
        var decided = decider.Handle(state, new SelectAction()).Unwrap();
        var arm = decided.State.Run.Arms[((ActionSelected)decided.Events[0]).Arms[0]].Name;

        var reported = decider.Handle(decided.State, Story.Report(1, arm, 1)).Unwrap().State;
        var cancelled = decider.Handle(decided.State, new CancelDecision { Round = 1 }).Unwrap().State;

        Assert.Equal([(null, 0)], Told(decided.State));
        Assert.Equal([(null, 0), (0, 1)], Told(reported));
        Assert.Equal([(null, 0), (0, null)], Told(cancelled));
        Assert.False(reported.Run.CanBeWritten);
    }

    [Fact]
    public void The_built_in_model_takes_another_exploration()
    {
        var decider = Decider.Default.WithPolicy(new ModelPolicy { Name = "bound", Exploration = Explorations.UpperBound(2) });

        var story = Story.Simulated(s_scenario.WithPolicy("bound"), 500, decider: decider);

        Assert.InRange(story.Decisions.Count(decision => decision.Arms[0] == 1), 450, 500);
        Assert.All(story.Decisions, decision => Assert.NotNull(decision.Probability));
    }

    private static List<(double?, double?)> Told(RunState state) => ((Diary)((OwnModel)state.Run.PolicyModel!).Model).Changes;

    private sealed record Diary(List<(double?, double?)> Changes) : IRewardModel
    {
        public void Learn(ArmOutcome outcome) => Changes.Add((outcome.Replaces, outcome.Score));

        public IReadOnlyList<Prediction> Predict(RequestContext context, IReadOnlyList<int> candidates, int objective) =>
            [.. candidates.Select(_ => new Prediction { Mean = 0.5, Deviation = 0.1 })];

        public IRewardModel Fork() => new Diary([.. Changes]);
    }
}
