namespace ComoMab.Model;

/// <summary>Decides what becomes of reports about a live run's decisions: rewards and cancellations.</summary>
internal static class Observing
{
    public static IReadOnlyList<RewardReport> Check(ObserveRewards command) => command.Reports.Count > 0
        ? command.Reports
        : throw Refuse.Invalid("rewards", "There is no report.", "Give the rewards of at least one decision.");

    /// <summary>The rewards of the report that are new. One that differs from an earlier report is refused.</summary>
    public static Step Decide(Workspace run, RewardReport report, DateTimeOffset? time)
    {
        var entry = EntryOf(run, report);
        var (arms, objectives) = (entry.Selected.Action.Arms, run.Problem.Objectives);
        var place = Within(report.Place, $"round {entry.Selected.Round}");
        var news = Given(run.Problem, arms, report, place);
        var lastPosition = -1L;
        for (var cell = 0; cell < entry.Rewards.Length; cell++)
        {
            if (!double.IsNaN(news[cell]) && !double.IsNaN(entry.Rewards[cell]))
            {
                var arm = run.Problem.Arms[arms[cell / objectives.Count]].Name;
                CheckSame(place, arm, objectives[cell % objectives.Count], entry.Rewards[cell], news[cell]);
                (news[cell], lastPosition) = (double.NaN, Math.Max(lastPosition, entry.ReportedAt[cell]));
            }
        }

        var rows = arms.Zip(news.Chunk(objectives.Count)).Where(row => !row.Second.All(double.IsNaN)).ToList();
        return rows.Count == 0 ? Step.Repeat(lastPosition)
            : entry.Outcome != Outcome.Pending ? throw Settled(entry, place, "Report only decisions that are pending.")
            : Step.Of(new ArmsObserved
            {
                Round = entry.Selected.Round,
                Arms = [.. rows.Select(row => row.First)],
                Rewards = [.. rows.SelectMany(row => row.Second)],
                Time = time,
            });
    }

    public static Step Cancel(Workspace run, long round, DateTimeOffset? time)
    {
        var entry = EntryOf(run, round, null);
        return entry.Outcome == Outcome.Cancelled ? Step.Repeat(entry.CancelledAt)
            : entry is { Outcome: Outcome.Pending, Rewards: [] }
                ? Step.Of(new DecisionCancelled { Round = round, Time = time })
            : throw Settled(entry, $"round {round}", "Cancel only a pending decision that has no rewards.");
    }

    public static RefusalException OutOfRange(string place, string arm, Objective objective, double value) =>
        Refuse.Invalid(
            $"{place}, arm {Refuse.Quote(arm)}, objective {Refuse.Quote(objective.Name)}",
            $"The reward {Refuse.Number(value)} is not in the objective's range.",
            $"Give a number from {Refuse.Number(objective.Low)} to {Refuse.Number(objective.High)}.");

    public static RefusalException NoSuchRound(string place, long rounds) => Refuse.As(
        RefusalKind.NotFound,
        place,
        "The run has no such round.",
        rounds == 0 ? "Make a decision first." : $"Give a round from 1 to {rounds}.");

    private static string Within(string? source, string place) => source is null ? place : $"{source}, {place}";

    private static LedgerEntry EntryOf(Workspace run, RewardReport report)
    {
        if (report.Key is not { } key)
        {
            return report.Round is { } round ? EntryOf(run, round, report.Place) : throw Refuse.Invalid(
                Within(report.Place, "rewards"), "They name no decision.", "Give its round or its key.");
        }

        var place = Within(report.Place, $"key {Refuse.Quote(key)}");
        var entry = run.Ledger.Find(key) ?? throw Refuse.As(
            RefusalKind.NotFound,
            place,
            "No decision has this key, or it was settled too long ago.",
            "Use the key that the decision was asked with.");
        return (report.Round ?? entry.Selected.Round) == entry.Selected.Round ? entry : throw Refuse.Invalid(
            place, $"It belongs to round {entry.Selected.Round}, not to round {report.Round}.", "Give one of the two.");
    }

    private static LedgerEntry EntryOf(Workspace run, long round, string? source) =>
        run.Ledger.Find(round) ?? throw (round < 1 || round > run.Rounds
            ? NoSuchRound(Within(source, $"round {round}"), run.Rounds)
            : Refuse.Conflict(
                Within(source, $"round {round}"),
                $"The decision was settled more than {Refuse.Count(Limits.RememberedRounds)} rounds ago.",
                "Drop the report."));

    /// <summary>The report's values, laid out by the arms of the decision, with NaN where it has none.</summary>
    private static double[] Given(Problem problem, ValueList<int> arms, RewardReport report, string place)
    {
        var objectives = problem.Objectives;
        var given = new double[arms.Count * objectives.Count];
        Array.Fill(given, double.NaN);
        foreach (var reward in report.Rewards)
        {
            var first = SlotOf(problem, arms, reward, place) * objectives.Count;
            for (var index = 0; index < objectives.Count; index++)
            {
                if (reward.Values[index] is { } value)
                {
                    var earlier = given[first + index];
                    given[first + index] = objectives[index].Admits(value) ? value + 0.0
                        : throw OutOfRange(place, reward.Arm, objectives[index], value);
                    CheckSame(place, reward.Arm, objectives[index], double.IsNaN(earlier) ? value : earlier, value);
                }
            }
        }

        return given.All(double.IsNaN)
            ? throw Refuse.Invalid(place, "The report has no value.", "Give at least one.")
            : given;
    }

    private static int SlotOf(Problem problem, ValueList<int> arms, Reward reward, string place)
    {
        var slot = arms.Span.IndexOf(problem.IndexOf(reward.Arm, place));
        if (slot >= 0 && reward.Values.Count == problem.Objectives.Count)
        {
            return slot;
        }

        place = $"{place}, arm {Refuse.Quote(reward.Arm)}";
        throw slot < 0
            ? Refuse.Invalid(
                place, "It was not in that decision.", $"Report its arms: {Refuse.Some(problem.NamesOf(arms))}.")
            : Refuse.Invalid(
                place,
                $"The run has {problem.Objectives.Count} objectives, and the number of values is {reward.Values.Count}.",
                $"Give a value, or an empty one, for each of {Refuse.Some(problem.Objectives.Select(o => o.Name))}.");
    }

    private static void CheckSame(string place, string arm, Objective objective, double earlier, double now)
    {
        if (earlier != now)
        {
            throw Refuse.Conflict(
                $"{place}, arm {Refuse.Quote(arm)}, objective {Refuse.Quote(objective.Name)}",
                $"The reward {Refuse.Number(now)} contradicts the {Refuse.Number(earlier)} that was reported before.",
                "Send the same value again, or leave it out.");
        }
    }

    private static RefusalException Settled(LedgerEntry entry, string place, string remedy) => entry.Outcome switch
    {
        Outcome.Expired => Refuse.Conflict(place, "The decision has expired: its wait for rewards is over.", remedy),
        Outcome.Cancelled => Refuse.Conflict(place, "The decision was cancelled.", remedy),
        _ => Refuse.Conflict(place, "Rewards were reported for the decision, so it was carried out.", remedy),
    };
}
