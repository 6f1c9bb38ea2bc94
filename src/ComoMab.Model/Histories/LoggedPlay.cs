namespace ComoMab.Model;

/// <summary>What a log says that one arm in its place, or one whole action, earned.</summary>
/// <param name="Showing">What was shown.</param>
/// <param name="Rewards">For each objective, the mean in the user's units; NaN for none, as in those that are earned otherwise.</param>
/// <param name="Count">How many observations it stands for.</param>
internal sealed record LoggedPlay(Showing Showing, double[] Rewards, long Count)
{
    /// <summary>1 over the chance that its arm was played, or the mean of that over a whole action's arms; 1 if the log lacks it.</summary>
    public double Weight { get; init; }

    public bool IsWhole { get; init; }

    /// <inheritdoc cref="MeasuredRow.User"/>
    public ulong? User { get; init; }

    /// <summary>A hash of the decision that it is a part of, or of its line.</summary>
    public ulong Decision { get; init; }

    /// <summary>The plays of a log: one for each row and, where objectives are per action, one for each decision.</summary>
    /// <param name="log">The log.</param>
    /// <param name="objectives">The scenario's objectives.</param>
    /// <param name="share">The share of the plays to take, at random but always the same.</param>
    public static IEnumerable<LoggedPlay> AllOf(HistoryLog log, IReadOnlyList<Objective> objectives, double share)
    {
        var hasOwn = objectives.Any(objective => !objective.IsPerAction);
        var hasWhole = objectives.Any(objective => objective.IsPerAction);
        var open = new OrderedDictionary<ulong, (LoggedPlay Play, long Line)>();
        var context = ValueList<ContextValue>.Empty;
        foreach (var row in log.Rows)
        {
            var line = StableHash.Of(row.Ordinal, 1);
            var decision = log.GroupsByRound ? StableHash.Of(row.Round) : line;
            context = context.Span.SequenceEqual(row.Context) ? context : new([.. row.Context]);
            if (!log.GroupsByRound && !open.ContainsKey(decision) && open.Count > 0)
            {
                yield return open.GetAt(0).Value.Play;
                open.Clear();
            }

            if (hasOwn && IsTaken(line))
            {
                yield return Of(row, context, decision, row.Rank is { } rank ? rank - log.FirstRank : 0, isWhole: false);
            }

            if (hasWhole && IsTaken(decision))
            {
                var play = Of(row, context, decision, 0, isWhole: true);
                open[decision] = open.TryGetValue(decision, out var first)
                    ? (first.Play.With(play, row, first.Line, objectives), first.Line)
                    : (play, row.Line);
            }
        }

        foreach (var (play, _) in open.Values)
        {
            yield return play;
        }

        bool IsTaken(ulong hash) => hash >> 11 < share * (1L << 53);

        LoggedPlay Of(MeasuredRow row, ValueList<ContextValue> context, ulong decision, int place, bool isWhole) => new(
            new Showing(context, new([new LoggedArm(row.Arm, row.Features.ToValueList())]), place),
            [.. row.Rewards.Select((value, j) => objectives[j].IsPerAction == isWhole ? value : double.NaN)],
            row.Count)
        {
            Weight = log.HasProbabilities ? 1 / row.Probability : 1,
            IsWhole = isWhole,
            User = row.User,
            Decision = decision,
        };
    }

    /// <summary>This action with another of its rows. Its value may stand in all, or in one while the others are empty or 0.</summary>
    private LoggedPlay With(LoggedPlay next, MeasuredRow row, long firstLine, IReadOnlyList<Objective> objectives)
    {
        var differing = Count != next.Count ? "count"
            : User != next.User ? "user"
            : !Showing.Context.Equals(next.Showing.Context) ? "context"
            : objectives.Where((_, j) => IsGiven(Rewards[j]) && IsGiven(next.Rewards[j]) && Rewards[j] != next.Rewards[j])
                .Select(objective => Refuse.Quote(objective.Name)).FirstOrDefault();
        var arms = Showing.Arms;
        if (differing is not null || arms.Count >= Limits.Candidates)
        {
            throw Refuse.Invalid(
                row.Place,
                (differing is null ? $"Over {Refuse.Count(Limits.Candidates)} arms are in" : $"Its {differing} differs from that of")
                    + $" the round {Refuse.Quote(row.Round ?? "")}, which begins at {row.PlaceOf(firstLine)}.",
                "Give each decision a round of its own. Write what the whole action earned in all its rows, or in only one.");
        }

        var rewards = Rewards.Zip(next.Rewards, (own, other) => IsGiven(own) || double.IsNaN(other) ? own : other).ToArray();
        return arms.Any(arm => arm.Index == row.Arm) ? this with { Rewards = rewards } : this with
        {
            Showing = Showing with { Arms = arms.Concat(next.Showing.Arms).OrderBy(arm => arm.Index).ToValueList() },
            Rewards = rewards,
            Weight = Weight + ((next.Weight - Weight) / (arms.Count + 1)),
        };

        static bool IsGiven(double value) => Math.Abs(value) > 0;
    }
}
