namespace ComoMab.Model;

/// <summary>The rule by which a round's action was picked.</summary>
internal enum Rule
{
    Opening,
    Front,
    FirstObjective,
    PreferredWeights,
    AnyAction,
    GivenAction,
}

/// <summary>
/// Turns a policy's proposal into a decision: opening rounds, the arms to leave out, the preference and the draw.
/// It has one owner and serves one table of arms. After a decision it still holds what that was made from.
/// </summary>
internal sealed class Selector
{
    private readonly IPolicy _policy;
    private readonly ActionList? _listed;
    private readonly Chooser _chooser;
    private readonly SeededRandom _random;

    public Selector(Workspace run, IPolicy policy)
    {
        _policy = policy;
        Problem = run.Problem;
        _listed = run.Actions is null ? null : Problem.ListedFor(policy.Name);
        Space = _listed?.Space ?? Problem.Space;
        _chooser = Space.NewChooser();
        _random = new SeededRandom(run.Started.Seed);
        View = new PolicyView(run, Space.ArmCount);
    }

    public Problem Problem { get; }

    /// <summary>The space that is drawn from. For a per-action policy, its arms are the run's actions.</summary>
    public ActionSpace Space { get; }

    public PolicyView View { get; }

    /// <summary>The arms that the last decision left out; empty for none.</summary>
    public bool[] Excluded { get; private set; } = [];

    public Rule Rule { get; private set; }

    /// <summary>
    /// The weight of each objective under a preference, scaled so that the largest is 1; null without.
    /// </summary>
    public static double[]? WeightsOf(Workspace run)
    {
        var weights = run.Prefer.Weights;
        return weights.Count == 0 ? null
            : [.. run.Problem.Objectives.Select(o => weights.GetValueOrDefault(o.Name) / weights.Values.Max())];
    }

    public ActionSelected Select(Workspace run, ValueList<int> without, string? key, DateTimeOffset? time)
    {
        var unavailable = Exclusions.Unavailable(run, without);
        var limited = Exclusions.WithLimits(run, unavailable);
        var dropsLimits = limited != unavailable && !Problem.HasAction(limited);
        Excluded = dropsLimits ? unavailable : limited;
        View.MoveTo(run, _listed?.Containing(Excluded) ?? Excluded);
        var draw = Open(run, out var opened) ?? Follow(run) ?? throw Refuse.Invalid(
            "without", "No action is left without these arms and the disabled ones.", "Leave out fewer arms.");
        var probability = draw.Among is { } among && !View.WasRandom ? 1 / (double)among : 0;
        return new ActionSelected
        {
            Round = run.Rounds + 1,
            Action = _listed is null ? draw.Action : _listed[draw.Action.Arms[0]],
            FrontSize = draw.Among,
            Probability = probability > 0 ? probability : null,
            Opening = _listed is null ? opened : null,
            Without = without,
            Key = key,
            LimitsDropped = dropsLimits,
            Clamped = draw.Clamped,
            Time = time,
        };
    }

    private SeededRandom Random() => _random.At(View.Round, Purpose.Action);

    /// <summary>The opening round of the first arm that is owed one and can have it now.</summary>
    private Draw? Open(Workspace run, out int? opened)
    {
        var rows = run.Actions ?? run.Arms;
        if (rows.FirstUnopened < rows.RowCount && _policy.HasOpeningRounds && !Space.IsClamped)
        {
            for (var row = rows.FirstUnopened; row < rows.RowCount; row++)
            {
                if (!rows[row, 0].IsOpened && View.IsAvailable(row) && Space.IsInSomeAction(row)
                    && _chooser.Any(row, View.Excluded, Random()) is { } draw)
                {
                    (Rule, opened) = (Rule.Opening, row);
                    return draw;
                }
            }
        }

        opened = null;
        return null;
    }

    private Draw? Follow(Workspace run)
    {
        var proposal = _policy.Propose(View);
        var preferred = proposal.Rule is Rule.Front or Rule.FirstObjective ? WeightsOf(run) : null;
        Rule = preferred is null ? proposal.Rule : Rule.PreferredWeights;
        return Rule switch
        {
            Rule.Front => _chooser.FromFront(View.Values, View.Excluded, run.Started.Scenario.Sampling, Random()),
            Rule.PreferredWeights => _chooser.Best(View.Values, preferred, View.Excluded, Random()),
            Rule.FirstObjective => _chooser.Best(View.Values, View.FirstObjectiveOnly, View.Excluded, Random()),
            Rule.AnyAction => _chooser.Any(-1, View.Excluded, Random()),
            _ => Given(proposal.Arms),
        };
    }

    private Draw? Given(IReadOnlyList<int> arms)
    {
        var isAllowed = arms.All(arm => arm >= 0 && arm < Space.ArmCount && View.IsAvailable(arm));
        return isAllowed && Space.Find(arms) is { } action ? new Draw(action, 1, false)
            : !Problem.HasAction(Excluded) ? null
            : throw Refuse.Invalid(
                $"policy {Refuse.Quote(_policy.Name)}, round {View.Round}",
                $"It proposed the arms [{string.Join(", ", arms)}], which are not an available action.",
                "Have it propose a feasible action of available arms.");
    }
}
