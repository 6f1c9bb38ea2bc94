namespace ComoMab.Model;

/// <summary>How an action is drawn from the estimated front.</summary>
public enum Sampling
{
    /// <summary>
    /// Uniformly while that fits the work budget of a decision, and otherwise as <see cref="Weighted"/>.
    /// </summary>
    Auto,

    /// <summary>Uniformly; a decision that needs too much work is refused.</summary>
    Uniform,

    /// <summary>The best action for a randomly weighted sum of the objectives. It is on the front.</summary>
    Weighted,
}

/// <summary>A problem to learn, and how to learn it. It is checked when a run starts or a front is asked for.</summary>
public sealed record Scenario
{
    private readonly PolicySettings? _policy;

    /// <summary>A name for tables and reports.</summary>
    public string? Name { get; init; }

    /// <summary>What arms are judged by.</summary>
    public required IReadOnlyList<Objective> Objectives { get; init => field = value.ToValueList(); }

    /// <summary>
    /// The arms. <see cref="FadingRewards"/> makes its own, and a live run may have none, if its requests bring candidates.
    /// </summary>
    public IReadOnlyList<Arm> Arms { get; init => field = value as ArmTable ?? (IReadOnlyList<Arm>)value.ToValueList(); } =
        ValueList<Arm>.Empty;

    /// <summary>Columns of the arms from which <c>como-bayes</c> may generalise, such as a brand or a price.</summary>
    public IReadOnlyDictionary<string, FeatureKind> Features { get; init => field = value.ToNameMap(); } = NameMap<FeatureKind>.Empty;

    /// <summary>What each request may tell of itself, such as a device or a size. Only <c>como-bayes</c> uses it.</summary>
    public IReadOnlyDictionary<string, FeatureKind> Context { get; init => field = value.ToNameMap(); } = NameMap<FeatureKind>.Empty;

    /// <summary>Which combinations of arms may be played.</summary>
    public required ActionSet Actions { get; init; }

    /// <summary>Where simulated rewards come from; null for live use.</summary>
    public EnvironmentSettings? Environment { get; init; }

    /// <summary>
    /// The learner. Unless one is given, it is <c>como-bayes</c>, but for a simulation without <see cref="Features"/> and
    /// <see cref="Context"/>, which gets the paper's <c>como-ucb</c>.
    /// </summary>
    public PolicySettings Policy
    {
        get => _policy ?? (Environment is not null && Features.Count + Context.Count == 0 && !IsByRequest
            ? PolicySettings.Paper
            : PolicySettings.Usual);
        init => _policy = value;
    }

    /// <summary>How an action is drawn from the estimated front.</summary>
    public Sampling Sampling { get; init; }

    /// <summary>Observations to start from.</summary>
    public History? History { get; init; }

    /// <summary>How long a decision waits for its rewards, and what a missing one counts as.</summary>
    public Feedback Feedback { get; init; } = new();

    /// <summary>Narrows the choice among the actions.</summary>
    public Preference Prefer { get; init; } = new();

    /// <summary>A share of the decisions that goes to a baseline; null for none.</summary>
    public Holdout? Holdout { get; init; }

    /// <summary>For how long a user gets the same action again, while the request allows it; null for not at all.</summary>
    public TimeSpan? Sticky { get; init; }

    /// <summary>
    /// Whether it has a ranking, a reward for whole actions or no arms, which no index for each arm of a table can serve.
    /// </summary>
    internal bool IsByRequest =>
        Actions is RankActions || (Arms.Count == 0 && Environment is null) || Objectives.Any(objective => objective.IsPerAction);

    /// <summary>Whether it declares free text, tags or a vector.</summary>
    internal bool HasLists => Context.Values.Concat(Features.Values).Any(kind => kind >= FeatureKind.Text);

    /// <summary>
    /// Sentences on what is allowed but may be a slip, in the scenario or in the files that it was read from. They are no part of
    /// its value, and no run records them.
    /// </summary>
    public IReadOnlyList<string> Notices => [.. FileNotices.Value ?? [], .. LookAlikes.In(this)];

    internal IgnoredByEquality<IReadOnlyList<string>> FileNotices { get; init; }

    /// <summary>Whether <see cref="Policy"/> was given, and is not the default.</summary>
    internal bool NamesPolicy => _policy is not null;

    /// <summary>
    /// This scenario with another policy, in its default settings. Naming its own policy keeps its settings.
    /// </summary>
    public Scenario WithPolicy(string name) => this with { Policy = name == Policy.Name ? Policy : new PolicySettings { Name = name } };

    /// <summary>This scenario without its simulated rewards.</summary>
    internal Scenario AsLive() => this with { Environment = null };

    /// <summary>
    /// What a run's first event keeps: neither the rows of data files nor history, which has its own. It always names the policy.
    /// </summary>
    internal Scenario AsRecorded() => this with
    {
        History = null,
        Policy = Policy,
        Environment = Environment switch
        {
            TraceRewards trace => trace with { Rows = null, Counts = null },
            CaseRewards cases => cases.AsRecorded(),
            AudienceRewards { Diversity: Diversity.Variance } audience => audience with { Likes = null },
            var other => other,
        },
    };
}
