using ComoMab.Projections;
using FsCheck.Fluent;

namespace ComoMab.App.Tests;

/// <summary>What holds of the decider after any sequence of commands, on any scenario, under the first rules and the newest.</summary>
public class DeciderProperties
{
    private static readonly Decider Decider = Decider.Default;

    [SeededProperty]
    public void Any_sequence_of_commands_verifies_from_its_bytes(Script script, Moves moves)
    {
        var (game, auditor, writer, reader) = (new Game(script, moves), new Auditor(Decider), new EventWriter(), new EventReader());
        foreach (var (position, happened) in game.Events.Index())
        {
            var read = reader.Read(writer.Write(position, happened, game.State.Run.Setup), position, auditor.Run?.Setup);

            Assert.Equal(happened, read);
            Assert.Null(auditor.Check(read));
        }

        Assert.True(auditor.Result().Ok);
    }

    [SeededProperty]
    public void Any_sequence_of_commands_goes_on_from_any_snapshot_as_it_did(Script script, Moves moves, byte cut)
    {
        var game = new Game(script, moves);
        var rest = game.Turns.Skip(cut % game.Turns.Count).ToList();
        var snapshot = SnapshotCodec.Encode(new RunProjection(rest[0].Before, null), default);
        var state = SnapshotCodec.Decode(snapshot, Decider, null)!.Value.Projection.State;
        foreach (var turn in rest)
        {
            var again = Decider.Handle(state, turn.Command);

            Assert.Equal(turn.Result?.Events, again.Match(IReadOnlyList<RunEvent>? (done) => done.Events, _ => null));
            Assert.Equal(turn.Result?.Position, again.Match(long? (done) => done.Position, _ => null));
            state = again.Match(done => done.State, _ => state);
        }

        var summary = new RunProjection(game.State, null).Summarise(null);
        Assert.Equal(summary, new RunProjection(state, null).Summarise(null));
        Assert.Equal(summary, Summaries.Of(game.Events).Unwrap());
    }

    [SeededProperty]
    public void A_keyed_command_repeated_after_any_others_changes_nothing_and_gets_its_first_answer(Script script, Moves moves)
    {
        var game = new Game(script, moves);
        foreach (var turn in game.Turns.Where(turn => turn.Result is { Skipped: [] } && IsKeyed(turn.Command)))
        {
            var repeat = Decider.Handle(game.State, turn.Command with { Time = game.Now.AddDays(3) }).Unwrap();

            Assert.Empty(repeat.Events);
            Assert.Same(game.State, repeat.State);
            Assert.Equal(turn.Result!.Position, repeat.Position);
            Assert.Equal(turn.Result.Decisions.Select(d => (d.Round, d.Arms)), repeat.Decisions.Select(d => (d.Round, d.Arms)));
        }

        // A first report needs no key, since its decision names it.
        static bool IsKeyed(RunCommand command) => command
            is SelectAction { Key: not null } or SelectActions or ChangeArms { Key: not null } or ChangePreference { Key: not null }
            or ChangeSetup { Key: not null } or CancelDecision or CloseRun or ObserveRewards { Reports: [{ CorrectionKey: not null }] }
            or ObserveRewards { Reports: [{ Correct: false }] };
    }

    [SeededProperty]
    public void The_means_are_those_of_a_plain_table_of_every_decision(Script script, Moves moves)
    {
        var game = new Game(script with { Extras = script.Extras & ~17 }, new Moves(
            [.. moves.All.Where(move => move is not { Kind: MoveKind.ChangePolicy } || move.B % 2 == 0)]));
        var table = new PlainTable(game.Events);

        Assert.Equal(table.Pending, game.State.Run.Pending);
        foreach (var (arm, j) in Enumerable.Range(0, game.State.Run.Arms.Count)
            .SelectMany(arm => Enumerable.Range(0, script.ObjectiveCount).Select(j => (arm, j))))
        {
            var values = table.ValuesOf(arm, j).ToList();
            var estimate = game.State.Run.Estimates.EstimateOf(arm, j, game.State.Run.Rounds);
            Assert.Equal(values.Count, game.State.Run.Estimates[arm, j].Count);
            Assert.Equal(values.Count == 0 ? -9 : values.Average(), game.State.Run.MeanOf(arm, j) ?? -9, 1e-9);
            Assert.Equal(
                values.Count == 0 ? 0 : values.Average(value => Math.Pow(value - values.Average(), 2)),
                estimate.Variance * Math.Pow(game.State.Run.Objectives[j].Width, 2),
                1e-9);
        }
    }

    [SeededProperty]
    public void Every_decision_is_an_action_of_its_time_that_its_request_allows_and_can_be_explained(Script script, Moves moves)
    {
        var state = RunState.Initial;
        foreach (var happened in new Game(script, moves).Events)
        {
            if (happened is ActionSelected decision)
            {
                Assert.NotNull(state.Run.EnabledArms.Find(decision.Arms));
                Assert.DoesNotContain(decision.Arms, arm => state.Run.IsDisabled(arm) || decision.Without.Contains(arm));
                Assert.Subset(decision.Arms.ToHashSet(), decision.With.ToHashSet());
                Assert.True(decision.Only.Count == 0 || decision.Arms.All(decision.Only.Contains));
                Assert.NotNull(decision.Round % 7 > 0 ? ""
                    : Explainer.Explain(new Deliberation(Decider, state.Run, decision), ["a", "d"]).WhyNot?.Reason);
            }

            state = Decider.Evolve(state, happened);
        }
    }

    /// <summary>So the properties above hold a new event to every place that must know it.</summary>
    [Fact]
    public void The_generated_commands_cause_every_type_of_event()
    {
        var games = Script.Arbitrary().Generator.Zip(Moves.Arbitrary().Generator).Sample(60, new FsCheck.Rnd(1), 100);

        Assert.Equal(
            typeof(RunEvent).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(RunEvent))).Select(type => type.Name).Order(),
            games.SelectMany(game => new Game(game.Item1, game.Item2).Events).Select(happened => happened.GetType().Name).Distinct()
                .Order());
    }

    /// <param name="Before">The state that the command met.</param>
    /// <param name="Command">The command.</param>
    /// <param name="Result">What it caused; null if it was refused.</param>
    private sealed record Turn(RunState Before, RunCommand Command, Transition? Result);

    private sealed class Game
    {
        public Game(Script script, Moves moves)
        {
            var rules = script.OldRules == 3 ? RuleVersions.First : RuleVersions.Newest;
            var start = new StartRun { Run = "r", Scenario = script.Scenario(), IsLive = true, Time = Now };
            Events = [.. Decider.Decide(RunState.Initial, start).Unwrap().Select(e => e is RunStarted s ? s with { Rules = rules } : e)];
            State = Decider.Fold(RunState.Initial, Events);
            foreach (var (index, move) in moves.All.Index())
            {
                var command = Fingerprints.Added(move.CommandOn(script, State.Run, $"k{index}")) with { Time = Now += move.Elapsed };
                Turns.Add(new Turn(State, command, Decider.Handle(State, command).Match(Transition? (done) => done, _ => null)));
                Events.AddRange(Turns[^1].Result?.Events ?? []);
                State = Turns[^1].Result?.State ?? State;
            }
        }

        public DateTimeOffset Now { get; } = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

        public RunState State { get; }

        public List<RunEvent> Events { get; }

        public List<Turn> Turns { get; } = [];
    }

    /// <summary>The model: every cell of every decision, as the manual describes it, with nothing summed or forgotten.</summary>
    private sealed class PlainTable
    {
        private readonly Dictionary<(long Round, int Arm, int Objective), (bool IsOpen, double? Value)> _cells = [];
        private readonly int _objectiveCount;
        private readonly IReadOnlyList<double?>? _defaults;

        public PlainTable(List<RunEvent> events)
        {
            var scenario = ((RunStarted)events[0]).Scenario;
            (_objectiveCount, _defaults) = (scenario.Objectives.Count, scenario.Feedback.Default);
            foreach (var happened in events)
            {
                switch (happened)
                {
                    case ActionSelected selected:
                        CellsOf(selected.Round, selected.Arms).ForEach(cell => _cells[cell] = (true, null));
                        break;
                    case ArmsObserved observed:
                        Set(observed.Round, observed.Arms, observed.Rewards);
                        break;
                    case RewardsCorrected corrected:
                        Set(corrected.Round, corrected.Arms, corrected.Rewards);
                        break;
                    case DecisionCancelled cancelled:
                        _cells.Keys.Where(cell => cell.Round == cancelled.Round).ToList().ForEach(cell => _cells.Remove(cell));
                        break;
                    case SetupChanged changed:
                        _defaults = changed.Feedback.Default;
                        break;
                    case RoundsExpired e:
                        foreach (var cell in _cells.Keys.Where(
                            c => c.Round <= e.ThroughRound && (e.Objectives.Count == 0 || e.Objectives.Contains(c.Objective))))
                        {
                            _cells[cell] = _cells[cell].IsOpen ? (false, _defaults?[cell.Objective]) : _cells[cell];
                        }

                        break;
                }
            }
        }

        public int Pending => _cells.Where(cell => cell.Value.IsOpen).DistinctBy(cell => cell.Key.Round).Count();

        public IEnumerable<double> ValuesOf(int arm, int objective) =>
            _cells.Where(cell => cell.Key.Arm == arm && cell.Key.Objective == objective)
            .Select(cell => cell.Value.IsOpen ? _defaults?[objective] : cell.Value.Value).OfType<double>();

        private List<(long, int, int)> CellsOf(long round, IEnumerable<int> arms) =>
            [.. arms.SelectMany(arm => Enumerable.Range(0, _objectiveCount).Select(j => (round, arm, j)))];

        private void Set(long round, IEnumerable<int> arms, IEnumerable<double> values) =>
            CellsOf(round, arms).Zip(values).Where(cell => !double.IsNaN(cell.Second)).ToList()
                .ForEach(cell => _cells[cell.First] = (false, cell.Second));
    }
}
