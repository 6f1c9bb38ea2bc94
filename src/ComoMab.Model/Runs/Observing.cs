namespace ComoMab.Model;

/// <summary>Decides what becomes of reports about a live run's decisions: rewards, corrections and cancellations.</summary>
internal static class Observing
{
    public static IReadOnlyList<RewardReport> Check(ObserveRewards command) => command.Reports.Count > 0
        ? command.Reports
        : throw Refuse.Invalid("rewards", "There is no report.", "Give the rewards of at least one decision.");

    /// <summary>The rewards of the report that are new. Only a correction may differ from an earlier report.</summary>
    public static Step Decide(RunView run, RewardReport report, DateTimeOffset? time)
    {
        var entry = report.Fault is { } fault ? throw new RefusalException(fault) : EntryOf(run, report);
        var cells = new Cells(run, entry, report);
        Changes.CheckKey(report.CorrectionKey, "correction key");
        var given = cells.Given();
        var lastPosition = -1L;
        for (var cell = 0; cell < given.Length; cell++)
        {
            if (!double.IsNaN(given[cell]) && RepeatOf(cells, cell, given[cell]) is { } at)
            {
                given[cell] = double.NaN;
                lastPosition = Math.Max(lastPosition, at);
            }
        }

        var seen = NewSeen(cells, ref lastPosition);
        var (arms, reported) = RowsWithValues(entry.Arms, given);
        var values = new double[reported.Count];
        for (var cell = 0; cell < values.Length; cell++)
        {
            values[cell] = cells.ObjectiveOf(cell).Held(reported[cell]);
        }

        var held = new ValueList<double>(values);
        var unclamped = held.Equals(reported) ? ValueList<double>.Empty : reported;
        return arms.Count == 0 && seen is null ? Step.Repeat(lastPosition) : Step.Of(report.Correct
            ? new RewardsCorrected
            {
                Round = entry.Round,
                Arms = arms,
                Rewards = held,
                Unclamped = unclamped,
                Key = report.CorrectionKey,
                Seen = seen,
                Time = time
            }
            : new ArmsObserved { Round = entry.Round, Arms = arms, Rewards = held, Unclamped = unclamped, Seen = seen, Time = time });
    }

    public static Step Cancel(RunView run, long round, DateTimeOffset? time)
    {
        var entry = EntryOf(run, round, null);
        return entry.Outcome == Outcome.Cancelled ? Step.Repeat(entry.CancelledAt)
            : entry is { Outcome: Outcome.Pending, ReportedAt: [], Seen: null }
                ? Step.Of(new DecisionCancelled { Round = round, Time = time })
            : throw Settled(entry, $"round {round}", "Cancel only a pending decision that has no rewards.");
    }

    public static RefusalException NoSuchRound(string place, long rounds) => Refuse.As(
        RefusalKind.UnknownDecision,
        place,
        "The run has no such round.",
        rounds == 0 ? "Make a decision first." : $"Give a round from 1 to {rounds}.");

    /// <summary>The arms that have some value, and their rows of cells.</summary>
    private static (ValueList<int> Arms, ValueList<double> Cells) RowsWithValues(ValueList<int> arms, double[] cells)
    {
        if (!cells.Contains(double.NaN))
        {
            return (arms, new(cells));
        }

        var rows = arms.Zip(cells.Chunk(cells.Length / arms.Count)).Where(row => !row.Second.All(double.IsNaN)).ToList();
        return (rows.Select(row => row.First).ToValueList(), rows.SelectMany(row => row.Second).ToValueList());
    }

    /// <summary>How many places the report says were seen, unless it does not say or is a repeat.</summary>
    private static int? NewSeen(Cells cells, ref long lastPosition)
    {
        var (run, entry, report) = cells;
        if (report.Seen is not { } seen)
        {
            return null;
        }

        var place = $"{cells.Place}, seen";
        if (run.Scenario.Actions is not RankActions || seen < 0 || seen > entry.Arms.Count)
        {
            throw run.Scenario.Actions is RankActions
                ? Refuse.Invalid(place, $"It is {seen}, and the list has {entry.Arms.Count} places.", $"Give from 0 to {entry.Arms.Count}.")
                : Refuse.Invalid(place, "Only a ranking has places.", "Leave it out.");
        }

        lastPosition = entry.Seen?.Places == seen ? Math.Max(lastPosition, entry.Seen.Value.Position) : lastPosition;
        return entry.Seen?.Places == seen ? null
            : entry.Outcome is Outcome.Cancelled or Outcome.Expired && entry.Seen is null ? throw Settled(entry, place, "Drop the report.")
            : entry.Seen is not null == report.Correct ? seen
            : throw (entry.Seen is var (earlier, _)
                ? Refuse.As(RefusalKind.Contradiction, place, $"{seen} contradicts the {earlier} that was reported before.",
                    "Send it as a correction.")
                : Refuse.As(RefusalKind.NotReported, place, "It was never reported, so there is nothing to correct.", "Report it."));
    }

    private static long? RepeatOf(Cells cells, int cell, double given) =>
        cells.Report.Correct ? CorrectedAt(cells, cell, given) : ReportedAt(cells, cell, given);

    /// <returns>The position of the report that this value repeats; null if it is new.</returns>
    private static long? ReportedAt(Cells cells, int cell, double given)
    {
        var entry = cells.Entry;
        var value = cells.ObjectiveOf(cell).Held(given);
        if (!entry.IsReported(cell))
        {
            // A system that reports every place says nothing new of one that was not seen.
            return !entry.Counts(cell / cells.ObjectiveCount, cell % cells.ObjectiveCount) && entry.Outcome != Outcome.Pending
                && value == (cells.Run.Scenario.Feedback.Default?[cell % cells.ObjectiveCount] ?? cells.ObjectiveOf(cell).Worst)
                    ? entry.Seen!.Value.Position
                : entry.Outcome != Outcome.Pending ? throw Settled(entry, cells.Place, "Report only decisions that are pending.")
                : !entry.HasExpired(cell % cells.ObjectiveCount) ? null
                : throw cells.Refusal(cell, RefusalKind.Settled, "The wait for this objective has expired.", "Leave it out.");
        }

        // A retry of the first report may come after its correction.
        var first = Array.FindIndex(entry.Superseded, old => old.Cell == cell);
        return first >= 0 && entry.Superseded[first].Value == value ? entry.Superseded[first].ReportedAt
            : entry.Rewards[cell] == value ? entry.ReportedAt[cell]
            : throw cells.Contradiction(cell, entry.Rewards[cell], value);
    }

    /// <returns>The position of the event that this correction repeats; null if it is new.</returns>
    private static long? CorrectedAt(Cells cells, int cell, double given)
    {
        var entry = cells.Entry;
        var key = cells.Report.CorrectionKey;
        return !entry.IsReported(cell) ? throw cells.Refusal(
                cell,
                RefusalKind.NotReported,
                "No reward was reported here, so there is none to correct.",
                entry.Outcome == Outcome.Pending && !entry.HasExpired(cell % cells.ObjectiveCount)
                    ? "Report it, and not as a correction."
                    : "Leave it out: the decision takes no more new rewards.")
            : key is null ? entry.Rewards[cell] == cells.ObjectiveOf(cell).Held(given) ? entry.ReportedAt[cell] : null
            : entry.Superseded.Where(old => old.Cell == cell && old.Key == key).Select(old => (long?)old.CorrectedAt).FirstOrDefault();
    }

    private static IEnumerable<Arm> ArmsOf(RunView run, LedgerEntry entry) => entry.Arms.Select(arm => run.Arms[arm]);

    private static string Within(string? source, string place) => source is null ? place : $"{source}, {place}";

    private static LedgerEntry EntryOf(RunView run, RewardReport report)
    {
        if (report.Key is not { } key)
        {
            return report.Round is { } round ? EntryOf(run, round, report.Place) : throw Refuse.Invalid(
                Within(report.Place, "rewards"), "They name no decision.", "Give its round or its key.");
        }

        var entry = run.Ledger.Find(key) ?? throw Refuse.As(
            RefusalKind.UnknownDecision,
            Place(),
            "No decision has this key, or it was settled too long ago.",
            "Use the key that the decision was asked with.").At(new Location { Key = key });
        return (report.Round ?? entry.Round) == entry.Round ? entry : throw Refuse.Invalid(
            Place(), $"It belongs to round {entry.Round}, not to round {report.Round}.", "Give one of the two.");

        string Place() => Within(report.Place, $"key {Refuse.Quote(key)}");
    }

    private static LedgerEntry EntryOf(RunView run, long round, string? source) =>
        run.Ledger.Find(round) ?? throw (round < 1 || round > run.Rounds
            ? NoSuchRound(Within(source, $"round {round}"), run.Rounds)
            : Refuse.As(
                RefusalKind.Settled,
                Within(source, $"round {round}"),
                $"The decision was settled more than {Refuse.Count(Limits.RememberedRounds)} rounds ago.",
                "Drop the report.")).At(new Location { Round = round });

    private static RefusalException Settled(LedgerEntry entry, string place, string remedy) => Refuse.As(
        RefusalKind.Settled,
        place,
        entry.Outcome switch
        {
            Outcome.Expired => "The decision has expired: its wait for rewards is over.",
            Outcome.Cancelled => "The decision was cancelled.",
            _ => "Rewards were reported for the decision, so it was carried out.",
        },
        remedy).At(new Location { Round = entry.Round });

    /// <summary>A report, laid over the cells of its decision.</summary>
    private readonly record struct Cells(RunView Run, LedgerEntry Entry, RewardReport Report)
    {
        public string Place => Within(Report.Place, $"round {Entry.Round}");

        public int ObjectiveCount => Run.Objectives.Count;

        public Objective ObjectiveOf(int cell) => Run.Objectives[cell % ObjectiveCount];

        /// <summary>The report's values as they were given, with NaN where it has none.</summary>
        public double[] Given()
        {
            var given = new double[Entry.Arms.Count * ObjectiveCount];
            Array.Fill(given, double.NaN);
            foreach (var reward in Report.Rewards)
            {
                var cell = SlotOf(reward) * ObjectiveCount;
                foreach (var value in reward.Values)
                {
                    given[cell] = value is not { } number ? given[cell]
                        : ObjectiveOf(cell).IsPerAction ? throw Refusal(
                            cell, RefusalKind.Invalid, "The whole action earns this objective.",
                                "Leave it empty here, and give it as an \"outcome\".")
                        : !ObjectiveOf(cell).Admits(ObjectiveOf(cell).Held(number)) ? throw OutOfRange(cell, number)
                        : double.IsNaN(given[cell]) || given[cell] == number ? number + 0.0
                        : throw Contradiction(cell, given[cell], number);
                    cell++;
                }
            }

            foreach (var (name, value) in Report.Outcome)
            {
                var index = WholeObjective(name);
                for (var cell = index; cell < given.Length; cell += ObjectiveCount)
                {
                    given[cell] = ObjectiveOf(cell).Admits(ObjectiveOf(cell).Held(value)) ? value + 0.0 : throw OutOfRange(cell, value);
                }
            }

            return given.All(double.IsNaN) && Report.Seen is null
                ? throw Refuse.Invalid(Place, "The report has no value.", "Give at least one.")
                : given;
        }

        public RefusalException Contradiction(int cell, double earlier, double now) => Refusal(
            cell,
            RefusalKind.Contradiction,
            $"The reward {Refuse.Number(now)} contradicts the {Refuse.Number(earlier)} that was reported before.",
            "Send the same value again, leave it out, or send it as a correction.");

        public RefusalException Refusal(int cell, RefusalKind kind, string problem, string remedy)
        {
            var arm = Run.Arms[Entry.Arms[cell / ObjectiveCount]].Name;
            var objective = ObjectiveOf(cell).Name;
            return Refuse.As(kind, $"{Place}, arm {Refuse.Quote(arm)}, objective {Refuse.Quote(objective)}", problem, remedy)
                .At(new Location { Round = Entry.Round, Arm = arm, Objective = objective });
        }

        private RefusalException OutOfRange(int cell, double value) => Refusal(
            cell,
            RefusalKind.OutOfRange,
            $"The reward {Refuse.Number(value)} is not in the objective's range.",
            $"Give a number from {Refuse.Number(ObjectiveOf(cell).Low)} to {Refuse.Number(ObjectiveOf(cell).High)}"
            + (double.IsFinite(value) ? ", or change the run to a wider range or to \"outOfRange\": \"clamp\"." : "."));

        private int WholeObjective(string name)
        {
            var index = Run.Objectives.ToList().FindIndex(objective => objective.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            var place = $"{Place}, outcome {Refuse.Quote(name)}";
            return index < 0
                ? throw Refuse.Invalid(place, "The run has no such objective.", Spelling.Suggest(name, Run.Objectives.Select(o => o.Name)))
                : Run.Objectives[index].IsPerAction ? index
                : throw Refuse.Invalid(place, "Each arm earns its own value of this objective.", "Give it in \"rewards\", for each arm.");
        }

        private int SlotOf(Reward reward)
        {
            // Only the decision's own arms can be meant, and searching all for a suggestion would hold up the run.
            var slot = Entry.Arms.Span.IndexOf(
                Run.Setup.FindArm(reward.Arm) ?? throw ArmIndex.NoSuchArm(reward.Arm, Place, ArmsOf(Run, Entry)));
            if (slot >= 0 && reward.Values.Count == ObjectiveCount)
            {
                return slot;
            }

            var place = $"{Place}, arm {Refuse.Quote(reward.Arm)}";
            throw (slot < 0
                ? Refuse.Invalid(place, "It was not in that decision.", $"Report its arms: {Refuse.Some(Run.Setup.NamesOf(Entry.Arms))}.")
                : Refuse.Invalid(
                    place,
                    $"The run has {ObjectiveCount} objectives, and the number of values is {reward.Values.Count}.",
                    $"Give a value, or an empty one, for each of {Refuse.Some(Run.Objectives.Select(o => o.Name))}."))
                .At(new Location { Round = Entry.Round, Arm = reward.Arm });
        }
    }
}
