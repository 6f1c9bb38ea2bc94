using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>
/// Decide: simulation, live use and verification all get their events here. Each rule reads a <see cref="RunView"/> and gives one
/// <see cref="Step"/>; a command of several steps folds each into a draft of its own.
/// </summary>
internal static class RunRules
{
    public static Transition Decide(Registry registry, RunState state, RunCommand command, IProjection? projection)
    {
        if (state.View is not { } run)
        {
            var beginning = command is StartRun start ? Starting.Decide(registry, start)
                : throw Refuse.As(RefusalKind.UnknownRun, "run", "It has not started.", "Send StartRun first.");
            var first = new Draft(state, new RunFold(state, registry.Policies) { Projection = projection, Problem = beginning.Problem });
            return first.Finish(beginning.Events.Max(happened => first.Add(Step.Of(happened))));
        }

        if (command is StartRun || (!run.IsLive && command is not PlayRounds))
        {
            throw command is StartRun
                ? Refuse.Conflict(PlaceOf(run), "It has started already.", "Use another ID.")
                : Refuse.Conflict(PlaceOf(run), "It is a simulation, which takes no live commands.", "Start a live run.");
        }

        var draft = new Draft(state, new RunFold(state, registry.Policies) { Projection = projection });
        if (run.IsLive && !run.IsClosed && RuleBook.UpgradeOf(run.Setup) is { } newer)
        {
            var then = Clock.Stamp(run, command.Time);
            draft.Expire(then, isDeciding: false).Add(Step.Of(SetupChanges.Upgrade(run, newer) with { Time = then }));
            run = draft.Run;
        }

        var time = Clock.Stamp(run, command.Time);
        using var scratch = RoundScratch.Of(run, registry);
        return command switch
        {
            PlayRounds play => Play(registry, scratch, draft, play),
            SelectAction select => Select(scratch, draft, [select], time),
            SelectActions many => Select(scratch, draft, Deciding.RequestsOf(run, many), time),
            ObserveRewards observe => Observe(draft, observe, time),
            _ => draft.Finish(draft.Expire(time, isDeciding: false).Add(Next(registry, scratch, draft.Run, command, time))),
        };
    }

    /// <summary>The one event of a live command, once no expiry is due.</summary>
    public static Step Next(Registry registry, RoundScratch scratch, RunView run, RunCommand command, DateTimeOffset? time) =>
        command switch
        {
            SelectAction select => Deciding.Earlier(run, select) is { } earlier ? Step.Repeat(earlier.Position)
                : scratch.Select(run, Deciding.RequestOf(run, select, time)) is var made && !made.Arms.Contains(-1) ? Step.Of(made)
                    : throw Refuse.BadEvent("The decision would have chosen a candidate that is no arm."),
            AdmitCandidates admit => Step.Of(CandidateRules.Admit(run, admit.Arms, time)),
            ObserveRewards { Reports: [var report] } => Observing.Decide(run, report, time),
            CancelDecision cancel => Observing.Cancel(run, cancel.Round, time),
            ChangeArms change => Changes.Once(run, change, change.Key, time, () => ArmChanges.Decide(run, change)),
            ChangePreference change => Changes.Once(run, change, change.Key, time, () => Changes.Preference(run, change.Preference)),
            ChangeSetup change => Changes.Once(run, change, change.Key, time, () => SetupChanges.Decide(registry.Policies, run, change)),
            CloseRun =>
                run.IsClosed ? Step.Repeat(run.Counts.ClosedAt) : Changes.Once(run, command, null, time, () => new(new RunClosed(), null)),
            _ => throw new ArgumentException($"There is no rule for {command.GetType().Name}.", nameof(command)),
        };

    /// <summary>Whether a simulation has more to do before it has played a round and its due rewards.</summary>
    public static bool IsShortOf(RunView run, long round) => run.Rounds < round || Simulator.Due(run) is not null;

    /// <summary>The one event that can come next in a simulation.</summary>
    /// <param name="scratch">The run's scratch space.</param>
    /// <param name="run">The run.</param>
    /// <param name="simulator">Its environment with its data; null for the one that it was opened with.</param>
    /// <param name="request">What a decision is asked with; null for what the environment says.</param>
    public static RunEvent NextSimulated(RoundScratch scratch, RunView run, Simulator? simulator = null, Request? request = null) =>
        Simulator.Due(run) is { } due ? (simulator ?? scratch.SimulatorFor(run)).Observe(due)
        : (RunEvent?)Expiry.Due(run, null, isDeciding: true) ?? scratch.Select(
                run,
            request
                ?? (run.Scenario.Environment is CaseRewards ? (simulator ?? scratch.SimulatorFor(run)).NextRequest(run) : Request.Plain));

    public static string PlaceOf(RunView run) => $"run {Refuse.Quote(run.Started.Run)}";

    private static Transition Play(Registry registry, RoundScratch scratch, Draft draft, PlayRounds play)
    {
        var run = draft.Run;
        var given = play.Scenario is null ? null : Resolution.Resolve(play.Scenario);
        if (run.IsLive || (given is not null && given.AsRecorded().Environment != run.Scenario.Environment))
        {
            throw Refuse.Conflict(
                PlaceOf(run),
                run.IsLive ? "It is live, so it has no rewards to simulate." : "It has another environment.",
                "Play the simulation that this scenario started.");
        }

        var simulator = given is null ? null : new Simulator(registry, run, given);
        draft.Expect(2 * (int)Math.Clamp(play.ToRound - run.Rounds, 0, 10_000));
        for (; IsShortOf(run, play.ToRound); run = draft.Run)
        {
            draft.Add(Step.Of(NextSimulated(scratch, run, simulator)));
        }

        return draft.Finish(run.EventCount - 1);
    }

    private static Transition Select(RoundScratch scratch, Draft draft, IReadOnlyList<SelectAction> requests, DateTimeOffset? time)
    {
        Deciding.CheckCount(requests.Count);
        var decisions = new LedgerEntry[requests.Count];
        var position = 0L;
        for (var index = 0; index < decisions.Length; index++)
        {
            try
            {
                decisions[index] = Deciding.Earlier(draft.Run, requests[index]) ?? Anew(requests[index]);
                position = Math.Max(position, decisions[index].Position);
            }
            catch (RefusalException refused) when (requests.Count > 1)
            {
                throw new RefusalException(refused.Refusal with { Place = $"request {index + 1}, {refused.Refusal.Place}" });
            }
        }

        return draft.Finish(position) with { Decisions = decisions };

        LedgerEntry Anew(SelectAction request)
        {
            var asked = Deciding.RequestOf(draft.Expire(time, isDeciding: true).Run, request, time);
            var selected = asked.Candidates.Count > 0 ? AmongCandidates(draft, asked) : scratch.Select(draft.Run, asked);
            return new LedgerEntry(selected, draft.Add(Step.Of(selected)));
        }
    }

    /// <summary>Only the candidates that are chosen become arms, by an event just before the decision's.</summary>
    private static ActionSelected AmongCandidates(Draft draft, in Request request)
    {
        if (!draft.Run.Setup.IsOpen)
        {
            draft.Add(Step.Of(CandidateRules.Admit(draft.Run, [], request.Time)));
        }

        var selector = new RequestSelector(draft.Run, request);
        var selected = selector.Select();
        var chosen = selector.Chosen.Select(place => selector.Rows[place]).ToList();

        // An arm of this very decision may give up its place to another, and then needs a new one.
        while (chosen.FindAll(row => draft.Run.Setup.FindArm(row.Name) is null) is [_, ..] unknown)
        {
            draft.Add(Step.Of(CandidateRules.Admit(draft.Run, unknown, request.Time)));
        }

        return selected with { Arms = [.. chosen.Select(row => draft.Run.Setup.IndexOf(row.Name, "candidates"))] };
    }

    private static Transition Observe(Draft draft, ObserveRewards command, DateTimeOffset? time)
    {
        var position = -1L;
        var skipped = new List<SkippedReport>();
        var last = draft.Run.EventCount - 1;
        draft.Expire(time, isDeciding: false);
        foreach (var (index, report) in Observing.Check(command).Index())
        {
            var step = Results.Catch(() => Observing.Decide(draft.Run, report, time));
            if (step.IsError && command.SkipBad)
            {
                skipped.Add(new SkippedReport { Index = index, Refusal = step.ErrorValue });
                continue;
            }

            position = Math.Max(position, draft.Add(step.Unwrap()));
        }

        return draft.Finish(position < 0 ? last : position) with { Skipped = skipped };
    }

    /// <summary>The events of one command so far, and the run after them.</summary>
    private sealed class Draft(RunState before, RunFold fold)
    {
        private readonly List<RunEvent> _events = [];
        private readonly long _before = before.View?.EventCount ?? 0;

        public RunView Run => fold.View ?? throw new InvalidOperationException("The run has not started.");

        public void Expect(int eventCount) => _events.EnsureCapacity(eventCount);

        /// <returns>The position of the event that answers the step.</returns>
        public long Add(Step step)
        {
            if (step.Event is not { } happened)
            {
                return step.EarlierPosition;
            }

            happened = fold.View is { Setup.IsOpen: true } run && happened is not ArmsChanged
                ? happened with { Table = new(run.Arms) }
                : happened;
            fold.EvolveDecided(happened);

            // Storing through a span spares the check of the array's type, which a simulation would pay twice a round.
            CollectionsMarshal.SetCount(_events, _events.Count + 1);
            CollectionsMarshal.AsSpan(_events)[^1] = happened;
            return _before + _events.Count - 1;
        }

        public Draft Expire(DateTimeOffset? time, bool isDeciding)
        {
            while (Expiry.Due(Run, time, isDeciding) is { } due)
            {
                Add(Step.Of(due));
            }

            return this;
        }

        /// <summary>A command that an earlier event answers causes nothing, not even an expiry that is due.</summary>
        public Transition Finish(long position) => position < _before
            ? new Transition { Events = [], State = before, Position = position }
            : new Transition { Events = _events, State = fold.Freeze(), Position = position };
    }
}

/// <summary>A new event, or for a repeat the position of the event that did the work.</summary>
internal readonly record struct Step(RunEvent? Event, long EarlierPosition)
{
    public static Step Of(RunEvent happened) => new(happened, -1);

    public static Step Repeat(long position) => new(null, position);
}
