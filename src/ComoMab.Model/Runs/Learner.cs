namespace ComoMab.Model;

/// <summary>
/// Decide, over a workspace: simulation, live use and verification all get their events here. It has one owner and
/// serves one run, and holds only scratch space, so no event depends on what it decided before.
/// </summary>
internal sealed class Learner(Decider decider)
{
    private Selector? _selector;
    private Simulator? _simulator;

    /// <summary>
    /// Adds the command's events to the list and folds them into the workspace. After a refusal, and after a repeat,
    /// which adds no event, the workspace may hold a part of the work and must be dropped.
    /// </summary>
    /// <returns>The position of the event that answers the command, which for a repeat is an earlier one.</returns>
    public long Decide(Workspace run, RunCommand command, List<RunEvent> events)
    {
        if (command is PlayRounds play)
        {
            return Play(run, play, events);
        }

        if (command is StartRun || !run.IsLive)
        {
            var place = $"run {Refuse.Quote(run.Started.Run)}";
            throw command is StartRun
                ? Refuse.Conflict(place, "It has started already.", "Use another ID.")
                : Refuse.Conflict(place, "It is a simulation, which takes no live commands.", "Start a live run.");
        }

        var (countBefore, time) = (events.Count, Expiry.Stamp(command.Time, run.Time));
        var retried = command is SelectAction { Key: { } key } && run.Ledger.Find(key) is not null;
        Append(run, Expiry.Due(run, time, isDeciding: command is SelectAction && !retried), events);
        var ownFrom = run.EventCount;
        var position = command is ObserveRewards observe
            ? Observing.Check(observe).Max(report => Answer(Observing.Decide(run, report, time)))
            : Answer(Next(run, command, time));
        if (position < ownFrom)
        {
            events.RemoveRange(countBefore, events.Count - countBefore);
        }

        return position;

        long Answer(Step step)
        {
            Append(run, step.Event, events);
            return step.Event is null ? step.EarlierPosition : run.EventCount - 1;
        }
    }

    /// <summary>Whether a simulation has more to do before it has played a round and its due rewards.</summary>
    public static bool IsShortOf(Workspace run, long round) => run.Rounds < round || Simulator.Due(run) is not null;

    /// <summary>The one event that can come next in a simulation.</summary>
    public RunEvent NextSimulated(Workspace run) =>
        Simulator.Due(run) is { } due ? (_simulator ??= new Simulator(decider, run, run.Problem.Scenario)).Observe(due)
        : (RunEvent?)Expiry.Due(run, null, isDeciding: true) ?? Select(run, ValueList<int>.Empty, null, null);

    /// <summary>The event of a live command with a single one, once no expiry is due.</summary>
    public Step Next(Workspace run, RunCommand command, DateTimeOffset? time) => command switch
    {
        SelectAction select => Select(run, select, time),
        ObserveRewards { Reports: [var report] } => Observing.Decide(run, report, time),
        CancelDecision cancel => Observing.Cancel(run, cancel.Round, time),
        ChangeArms change => Changing.Arms(run, change, time),
        ChangePreference change => Changing.Preference(run, change.Preference, time),
        _ => throw new ArgumentException("The command has no single live event.", nameof(command)),
    };

    public Selector SelectorFor(Workspace run) => _selector?.Problem == run.Problem
        ? _selector
        : _selector = new Selector(run, decider.PolicyOf(run.Started) ?? throw NoPolicy(run.Started));

    public static RefusalException NoPolicy(RunStarted started) => Refuse.Invalid(
        $"run {Refuse.Quote(started.Run)}",
        $"Its policy is {Refuse.Quote(started.Scenario.Policy.Name)} in version {started.PolicyVersion} on engine "
        + $"{started.EngineVersion}, which this program does not have.",
        "Register that policy with Decider.WithPolicy, or use the release that made the run.");

    private static void Append(Workspace run, RunEvent? happened, List<RunEvent> events)
    {
        if (happened is not null)
        {
            run.Evolve(happened);
            events.Add(happened);
        }
    }

    private static void CheckKey(string? key)
    {
        if (key is { Length: 0 or > Limits.NameLength } || (key is not null && !Names.IsUnicode(key)))
        {
            throw Refuse.Invalid(
                "key", $"{Refuse.Quote(key)} cannot be a key.", $"Use 1 to {Limits.NameLength} characters of valid Unicode.");
        }
    }

    private long Play(Workspace run, PlayRounds play, List<RunEvent> events)
    {
        var given = play.Scenario is null ? null : Resolution.Resolve(play.Scenario);
        if (run.IsLive || (given is not null && given.AsRecorded().Environment != run.Started.Scenario.Environment))
        {
            throw Refuse.Conflict(
                $"run {Refuse.Quote(run.Started.Run)}",
                run.IsLive ? "It is live, so it has no rewards to simulate." : "It has another environment.",
                "Play the simulation that this scenario started.");
        }

        _simulator = given is null ? _simulator : new Simulator(decider, run, given);
        while (IsShortOf(run, play.ToRound))
        {
            Append(run, NextSimulated(run), events);
        }

        return run.EventCount - 1;
    }

    private Step Select(Workspace run, SelectAction command, DateTimeOffset? time)
    {
        CheckKey(command.Key);
        var without = ArmNames.Resolve(run.Problem, command.Without, "without");
        if (command.Key is { } key && run.Ledger.Find(key) is { } earlier)
        {
            return without.Equals(earlier.Selected.Without) ? Step.Repeat(earlier.Position) : throw Refuse.Conflict(
                $"key {Refuse.Quote(key)}",
                $"It was used for round {earlier.Selected.Round}, which left out other arms.",
                "Repeat that request as it was, or use a new key.");
        }

        return run.Ledger.PendingCount < Limits.PendingDecisions
            ? Step.Of(Select(run, without, command.Key, time))
            : throw Refuse.As(
                RefusalKind.Busy,
                $"run {Refuse.Quote(run.Started.Run)}",
                $"{Refuse.Count(Limits.PendingDecisions)} decisions wait for rewards, which is the limit.",
                "Report or cancel some, or wait until they expire.");
    }

    private ActionSelected Select(Workspace run, ValueList<int> without, string? key, DateTimeOffset? time) =>
        SelectorFor(run).Select(run, without, key, time);
}

/// <summary>A new event, or for a repeat the position of the event that did the work.</summary>
internal readonly record struct Step(RunEvent? Event, long EarlierPosition)
{
    public static Step Of(RunEvent happened) => new(happened, -1);

    public static Step Repeat(long position) => new(null, position);
}
