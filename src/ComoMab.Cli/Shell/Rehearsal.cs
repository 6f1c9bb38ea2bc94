using System.Text.Json;

namespace ComoMab.Cli;

/// <summary>
/// Most of a live command's time goes into loading types and code that run only once. So while the command is parsed and opens its store,
/// an idle core plays a round of a run that exists only here, and the command then finds most of that loaded.
/// </summary>
internal static class Rehearsal
{
    public static void BeginFor(string[] args)
    {
        if (args is ["decide" or "observe", ..] && Environment.ProcessorCount > 1)
        {
            // Nobody waits for it, and its failure would cost only time.
            _ = Task.Factory.StartNew(
                () => Play(args.Contains("--json")), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    public static Decision Play(bool wantsJson)
    {
        var scenario = new Scenario
        {
            Objectives = [new() { Name = "gain" }, new() { Name = "cost" }],
            Arms = [new() { Name = "a" }, new() { Name = "b" }],
            Actions = ChooseActions.Exactly(1),
        };
        var start = new StartRun { Run = "rehearsal", Scenario = scenario, Seed = 0, IsLive = true };
        var state = Decider.Default.Handle(RunState.Initial, start).Unwrap().State;
        var snapshot = SnapshotCodec.Encode(new RunProjection(state, null), default);
        state = SnapshotCodec.Decode(snapshot, Decider.Default, null)!.Value.Projection.State;
        var decided = Decider.Default.Handle(state, new SelectAction { Time = DateTimeOffset.UnixEpoch }).Unwrap();
        var setup = decided.State.Run.Setup;
        var selected = (ActionSelected)new EventReader().Read(new EventWriter().Write(1, decided.Events[0], setup), 1, setup);
        var decision = Decision.Of(selected, setup, new Receipt { Hash = default(EventHash).ToString() });
        if (wantsJson)
        {
            JsonSerializer.Serialize(Stream.Null, decision, AnswerJson.Default.Decision);
        }

        return decision;
    }
}
