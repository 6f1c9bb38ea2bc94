namespace ComoMab.Model;

/// <summary>
/// Turns a request and a policy's proposal into a decision: the holdout, the arms to leave out, and then <see cref="Algorithm1"/>
/// under the preference. It has one owner and serves one set of enabled arms. After a decision it still holds what that was made from.
/// </summary>
internal sealed class Selector : IRound
{
    private readonly Chooser _chooser;
    private readonly SeededRandom _random;
    private RunView? _run;
    private int[] _with = [];
    private IReadOnlyList<int> _proposed = [];
    private int? _opened;
    private bool _isRedrawing;

    // What the preference of the last decision's scenario asks for.
    private Scenario? _scenario;
    private double[]? _preferred;
    private bool _limitsArms;

    public Selector(RunView run, IPolicy policy)
    {
        Policy = policy;
        EnabledArms = EnabledArmsOf(run.Setup, run.LearnsActions);
        Listed = run.LearnsActions ? EnabledArms.Problem.ListedFor(policy.Name) : null;
        Space = Listed?.Space ?? EnabledArms.Problem.Space;
        _chooser = Space.NewChooser();
        _random = new SeededRandom(run.Started.Seed);
        View = new PolicyView(run.Started.Seed, EnabledArms, Listed);
    }

    public long BufferBytes => _chooser.BufferBytes;

    public IPolicy Policy { get; }

    public EnabledArms EnabledArms { get; }

    /// <summary>The actions, where the policy learns those in place of arms.</summary>
    public ActionList? Listed { get; }

    /// <summary>The space that is drawn from. For a per-action policy, its arms are the run's actions.</summary>
    public ActionSpace Space { get; }

    public PolicyView View { get; }

    /// <summary>The places of the arms that the last decision left out; empty for none.</summary>
    public bool[] Excluded { get; private set; } = [];

    public Rule Rule { get; private set; }

    /// <summary>The weights of the sum that the last decision maximised, if it did.</summary>
    public double[]? Weights { get; private set; }

    private RunView Run => _run ?? throw new InvalidOperationException("No round is being decided.");

    /// <summary>The arms that a run's decisions are compiled over.</summary>
    public static EnabledArms EnabledArmsOf(Setup setup, bool learnsActions) =>
        learnsActions ? setup.WholeTable : setup.Rules.ArmsOf(setup);

    /// <summary>The weight of each objective under a preference, scaled so that the largest is 1; null without.</summary>
    public static double[]? WeightsOf(RunView run) => WeightsOf(run.Scenario);

    /// <inheritdoc cref="WeightsOf(RunView)"/>
    public static double[]? WeightsOf(Scenario scenario)
    {
        var weights = scenario.Prefer.Weights;
        return weights.Count == 0 ? null : [.. scenario.Objectives.Select(o => weights.GetValueOrDefault(o.Name) / weights.Values.Max())];
    }

    /// <summary>
    /// Whether decisions weigh all objectives alike for want of a preference. Even draws from each context's own front would average to a
    /// result that other rules beat.
    /// </summary>
    public static bool WeighsEqually(RunView run) =>
        run is { DecidesByLearner: true, DecidesByContext: true, Debts.Length: 0, Objectives.Count: > 1, Scenario.Prefer.Weights.Count: 0 };

    public ActionSelected Select(RunView run, in Request request) => Select(run, request, run.Scenario.Holdout);

    /// <summary>
    /// What the learner would have decided under another seed, if the round were not held out. The selector keeps that seed.
    /// </summary>
    public ActionSelected Redraw(RunView run, in Request request, ulong seed)
    {
        _isRedrawing = true;
        _random.Reseed(seed);
        View.Reseed(seed);
        return Select(run, request, holdout: null);
    }

    private ActionSelected Select(RunView run, in Request request, Holdout? holdout)
    {
        if (!ReferenceEquals(run.Scenario, _scenario))
        {
            var prefer = (_scenario = run.Scenario).Prefer;
            _preferred = WeightsOf(_scenario) ?? (WeighsEqually(run) ? [.. run.Objectives.Select(_ => 1.0)] : null);
            _limitsArms = prefer.ArmAtLeast.Count + prefer.ArmAtMost.Count > 0;
        }

        var unavailable = Exclusions.Unavailable(EnabledArms, request.Arms);
        _run = run;
        _opened = null;
        Weights = null;
        _with = request.Arms.With.IsEmpty ? [] : Required(request.Arms.With, unavailable);
        _chooser.Required = Listed is null ? _with : [];
        MoveTo(unavailable, request.Context);
        Draw? baseline = request.Baseline.Count == 0 ? null : Named(request.Baseline, "baseline") ?? throw request.NoBaseline();
        var draw = holdout is not null && request.IsHeldOut(holdout, View.Round, _random) ? HeldOut(holdout, baseline) : null;
        var isHeldOut = draw is not null;
        if (request.StickyAction(run, isHeldOut) is { } kept
            && Allowed(kept.Item < 0 ? EnabledArms.Find(kept.Arms) : Item(kept)) is { } again)
        {
            Rule = Rule.Sticky;
            draw = again;
        }

        var gaveWay = false;
        if (draw is null)
        {
            if (_limitsArms && Exclusions.Misses(run, EnabledArms, run.PolicyArms, unavailable, isOptimistic: true) is [_, ..] misses)
            {
                (var limited, gaveWay) = Exclusions.WithinLimits(misses, unavailable, run.Setup.Rules.GivesWayLeast, HasAction);
                MoveTo(limited, request.Context);
            }

            draw = Algorithm1.Choose(this);
        }

        return Record(Includes(draw) ?? throw NoAction(request.Arms), request, gaveWay, isHeldOut);
    }

    /// <summary>Lets go of the run's state, for a selector that is kept until the next decision.</summary>
    public void Release()
    {
        _run = null;
        View.Release();
    }

    int IRound.NextUnopened(int from)
    {
        var rows = View.Rows;
        if (rows.FirstUnopened < rows.RowCount && Policy.HasOpeningRounds && !Space.IsClamped && _with.Length == 0)
        {
            for (var place = Math.Max(from, EnabledArms.PlaceFrom(rows.FirstUnopened)); place < View.PlaceCount; place++)
            {
                if (!rows[View.ArmAt(place), 0].IsOpened && View.IsOpen(place) && Space.IsInSomeAction(place))
                {
                    return place;
                }
            }
        }

        return -1;
    }

    Draw? IRound.DrawContaining(int arm)
    {
        var draw = _chooser.Any(arm, View.Excluded, Random());
        Rule = Rule.Opening;
        _opened = draw is null || Listed is not null ? null : EnabledArms.ArmAt(arm);
        return draw;
    }

    bool IRound.ComputeIndices()
    {
        var proposal = Policy.Propose(View);
        var hasIndices = proposal.Rule is Rule.Front or Rule.FirstObjective;
        Weights = !hasIndices ? null : _preferred ?? (proposal.Rule == Rule.FirstObjective ? View.FirstObjectiveOnly : null);
        _proposed = proposal.Arms;
        Rule = hasIndices && Run.Debts.Length > 0 ? Rule.MeanLimits
            : Weights is not null && Weights != View.FirstObjectiveOnly ? Rule.PreferredWeights : proposal.Rule;
        return Rule == Rule.Front;
    }

    Draw? IRound.DrawFromFront() => _chooser.FromFront(View.Values, View.Excluded, Run.Scenario.Sampling, Random());

    Draw? IRound.DrawAsAsked() => Rule switch
    {
        Rule.PreferredWeights or Rule.FirstObjective => _chooser.Best(View.Values, Weights, View.Excluded, Random()),
        Rule.MeanLimits => Priced(),
        Rule.AnyAction => AnyAction(View.Excluded, Random()),
        _ => Given(_proposed),
    };

    private SeededRandom Random() => _random.At(View.Round, Purpose.Action);

    private void MoveTo(bool[] excluded, RequestContext context)
    {
        Excluded = excluded;
        View.MoveTo(new Situation(Run.Rounds + 1, Run.Setup, Run.PolicyRows, Run.PolicyModel, Run.PolicyState, context, ToRows(excluded)));
    }

    /// <summary>Flags on arms as flags on what the policy chooses among.</summary>
    private bool[] ToRows(bool[] excluded) => Listed?.Ruled(excluded, _with) ?? excluded;

    private bool HasAction(bool[] excluded) => Includes(AnyAction(ToRows(excluded), _random.At(0, default))) is not null;

    /// <summary>Every action with the required arms ties when nothing else counts, and ties are drawn uniformly.</summary>
    private Draw? AnyAction(bool[] excluded, SeededRandom random) => _chooser.Required.Length == 0
        ? _chooser.Any(-1, excluded, random)
        : _chooser.Best(new double[View.Values.Length], View.FirstObjectiveOnly, excluded, random);

    private Draw? Includes(Draw? draw) =>
        draw is { Action.Arms: var arms } && (_chooser.Required.Length == 0 || _with.All(arms.Contains)) ? draw : null;

    private int[] Required(Selected with, bool[] unavailable)
    {
        int[] places = [.. with.Arms.Select(EnabledArms.PlaceOf)];
        var absent = with.Arms.Where((_, index) => places[index] < 0 || (unavailable.Length > 0 && unavailable[places[index]])).ToList();
        return absent.Count > 0 || places.Length == 0 ? throw Refuse.As(
                RefusalKind.NoAction,
                "with",
                $"{Refuse.Some(absent.Count > 0 ? Run.Setup.NamesOf(absent) : with.Texts)} is disabled, or left out by this request.",
                "Ask for arms that the decision may use.")
            : !Space.IsClamped ? places
            : throw Refuse.TooLarge("with", "On a graph this large, a path through given edges is out of reach.", "Leave \"with\" out.");
    }

    /// <summary>The baseline's action, if the request allows it.</summary>
    private Draw? HeldOut(Holdout holdout, Draw? requested)
    {
        Rule = Rule.Holdout;
        return holdout.FromRequest ? requested
            : holdout.Action is { } names ? Named(names, "holdout.action")
            : Includes(AnyAction(View.Excluded, Random()));
    }

    private Draw? Named(IReadOnlyList<string> names, string place) =>
        Allowed(EnabledArms.Find(names.Select(name => Run.Setup.IndexOf(name, place))));

    /// <summary>An item of a list by its places, if the list still has it.</summary>
    private Choice? Item(Choice action) =>
        Run.Scenario.Actions is ListActions list
        && list.Items.ElementAtOrDefault(action.Item)?.Select(member => member.Arm).SequenceEqual(Run.Setup.NamesOf(action.Arms)) == true
            ? EnabledArms.ToPlaces(action)
            : null;

    private Draw? Allowed(Choice? action) =>
        action is { } found && (Listed?.AsSingleton(found) ?? found) is var rows && rows.Arms.All(View.IsOpen)
        ? Includes(new Draw(rows, 1, false))
        : null;

    /// <summary>What the learner expects of the chosen arms, or of all that the request allows.</summary>
    private NameMap<IReadOnlyList<double>> Expected(Choice action, in Request request)
    {
        var unavailable = request.Scores ? Exclusions.Unavailable(EnabledArms, request.Arms) : [];
        IReadOnlyList<int> arms = !request.Scores ? action.Arms
            : [.. Enumerable.Range(0, EnabledArms.Count).Where(place => unavailable.Length == 0 || !unavailable[place])
                .Select(EnabledArms.ArmAt)];
        var context = request.Context;
        var columns = Run.Objectives.Select((_, j) => Run.Learner.Predict(context, arms, j, View.Round)).ToList();
        return Expectations.Of(Run.Setup.NamesOf(arms), columns.Count, (index, j) => Run.Objectives[j].FromScore(columns[j][index].Mean));
    }

    /// <summary>
    /// The best sum of gains and prices. An optimistic index would make every arm that is little tried look cheap, so a price is
    /// paid on the observed mean unless the policy draws its indices.
    /// </summary>
    private Draw? Priced()
    {
        var random = Random();
        var isDrawn = Weights is null && ShadowPrices.AreGainsRandom(Run);
        var gains = Weights ?? ShadowPrices.Gains(Run, random);
        var prices = ShadowPrices.Of(Run, EnabledArms, gains);
        var values = (double[])View.Values.Clone();
        double[] weights = Weights = [.. gains.Zip(prices, (gain, price) => gain + price)];
        foreach (var (j, objective) in Run.Objectives.Index().Where(o => prices[o.Index] != 0 && weights[o.Index] != 0))
        {
            for (int place = 0, cell = j; place < View.PlaceCount; place++, cell += gains.Length)
            {
                var paid = View.WasRandom ? values[cell] : objective.Sign * View.Rows[View.ArmAt(place), j].Mean ?? values[cell];
                values[cell] = ((gains[j] * values[cell]) + (prices[j] * paid)) / Math.Abs(weights[j]);
            }
        }

        var draw = _chooser.Best(values, Array.ConvertAll(weights, Math.Abs), View.Excluded, random);
        return isDrawn && draw is { } best ? best with { Among = null } : draw;
    }

    private Draw? Given(IReadOnlyList<int> arms) =>
        arms.All(arm => arm >= 0 && arm < View.ArmCount && View.IsAvailable(arm)) && EnabledArms.Find(arms) is { } action
            && Includes(new Draw(action, 1, false)) is { } draw ? draw
        : !HasAction(Excluded) ? null
        : throw Refuse.Invalid(
            $"policy {Refuse.Quote(Policy.Name)}, round {View.Round}",
            $"It proposed the arms [{string.Join(", ", arms)}], which are not an available action.",
            "Have it propose a feasible action of available arms.");

    private ActionSelected Record(Draw draw, in Request request, bool gaveWay, bool isHeldOut)
    {
        var probability = draw.Among is { } among && !View.WasRandom ? 1 / (double)among : 0;
        var action = EnabledArms.ToArms(Listed is null ? draw.Action : Listed[draw.Action.Arms[0]]);
        var estimates = Run.IsLive && !_isRedrawing && (Run.DecidesByLearner || request.Scores);
        return new ActionSelected
        {
            Round = View.Round,
            Action = action,
            FrontSize = draw.Among,
            Probability = probability > 0 ? probability : null,
            Opening = _opened,
            Restriction = request.Arms,
            Context = request.Context,
            Key = request.Key,
            Holdout = isHeldOut,
            Baseline = request.Baseline,
            User = request.User,
            Sticky = Rule == Rule.Sticky,
            Scores = request.Scores,
            Expected = estimates ? Expected(action, request) : NameMap<IReadOnlyList<double>>.Empty,
            LimitsDropped = gaveWay,
            Clamped = draw.Clamped,
            Time = request.Time,
        };
    }

    private RefusalException NoAction(Restriction asked) => (
        !asked.With.IsEmpty ? Refuse.Invalid(
            "with", $"No available action has all of {Refuse.Some(Run.Setup.NamesOf(asked.With.Arms))}.", "Ask for fewer arms, or others.")
        : !asked.Only.IsEmpty ? Refuse.Invalid("only", "No action is made of these arms alone.", "Allow more arms that are enabled.")
        : Refuse.Invalid("without", "No action is left without these arms and the disabled ones.", "Leave out fewer arms."))
        .Because(RefusalKind.NoAction);
}
