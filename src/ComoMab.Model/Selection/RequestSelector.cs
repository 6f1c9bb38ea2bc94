namespace ComoMab.Model;

/// <summary>
/// Decides one request over its own arms, from what the run's <see cref="IRequestModel"/> expects of their names and columns. It serves
/// candidates, rankings and rewards for whole actions, for which the indices of a table of arms cannot. Arms go by their places in
/// <see cref="Rows"/>. After the decision it still holds what that was made from.
/// </summary>
internal sealed class RequestSelector
{
    /// <summary>As <see cref="ComoBayes"/> narrows its draws. Among many arms some draw is always lucky, so theirs are narrower.</summary>
    private static readonly DrawShape s_few = new(0.75, 0.35), s_many = new(0.5, 0.5);

    /// <summary>Words and vectors vary the choice so much that their part of a draw has only this share of that width.</summary>
    private const double WideShare = 0.05;

    private const int FewArms = 12;

    /// <summary>An arm is left out once its estimate misses a limit on arms by so many standard deviations.</summary>
    private const double LimitErrors = 3;

    private readonly RunView _run;
    private readonly Request _request;
    private readonly SeededRandom _random;
    private readonly FeatureForecast[] _forecasts;
    private readonly DrawShape _shape;
    private readonly Dictionary<(int, int, int), double> _pairs = [];
    private readonly bool[] _unavailable;
    private readonly int[] _with;
    private readonly Problem? _problem;
    private readonly Chooser? _chooser;

    public RequestSelector(RunView run, in Request request)
    {
        _run = run;
        _request = request;
        _random = new SeededRandom(run.Started.Seed);
        var isOwnTable = request.Candidates.Count == 0 && run.Scenario.Actions is not RankActions && !run.Setup.IsOpen;
        var asked = request.Arms;
        Rows = request.Candidates.Count > 0 ? request.Candidates
            : isOwnTable ? run.EnabledArms.Problem.Arms
            : [.. run.Arms.Where((_, arm) => !run.IsDisabled(arm) && (asked with { With = Selected.Nothing }).Allows([arm]))];
        _unavailable = isOwnTable ? Exclusions.Unavailable(run.EnabledArms, asked) : [];
        _with = PlacesOf(run.Setup.NamesOf(asked.With.Arms)) ?? throw NoAction("with", "One of its arms is disabled, or left out.");
        _problem = Rows.Count == 0 ? throw NoAction("candidates", "There are none, and no arm of the run is left.")
            : isOwnTable ? run.EnabledArms.Problem
            : run.Scenario.Actions is RankActions { Budgets: [], GroupLimits: [] } ? null
            : new Problem(run.Scenario with { Arms = Rows });
        _chooser = _problem is null ? null : Compiled(_problem).NewChooser();

        var model = run.Learner as IRequestModel ?? Learners.ByRequest(run.Setup, run.Estimates, run.Rounds);
        var context = model.Encode(request.Context);
        Encoded[] rows = [.. Rows.Select(model.Encode)];
        _forecasts = [.. run.Objectives.Select((_, objective) => model.ForecastOf(context, rows, objective))];
        _shape = Rows.Count <= FewArms ? s_few : s_many;
    }

    public IReadOnlyList<Arm> Rows { get; }

    public Rule Rule { get; private set; }

    /// <summary>Each arm's draw in each objective, as the engine takes them; empty if the round drew none.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>The weights of the sum that was maximised, if one was.</summary>
    public double[]? Weights { get; private set; }

    /// <summary>The arms that were left out; empty for none.</summary>
    public bool[] Excluded { get; private set; } = [];

    /// <summary>The places of the chosen arms, in their order.</summary>
    public IReadOnlyList<int> Chosen { get; private set; } = [];

    private long Round => _run.Rounds + 1;

    private int Width => _forecasts.Length;

    private int ListLength => Math.Min(((RankActions)_run.Scenario.Actions).Count, Rows.Count);

    /// <summary>Whether a run's decisions are made here, and not by a <see cref="Selector"/>.</summary>
    public static bool Serves(RunView run) =>
        run.Setup.IsByRequest || (run.Setup.LearnsFeatures && run.Scenario.Policy.Name == ComoBayes.Id);

    /// <summary>The decision. A chosen candidate that the run does not have yet stands in it as −1.</summary>
    public ActionSelected Select()
    {
        Excluded = _unavailable;
        var holdout = _run.Scenario.Holdout;
        Draw? baseline = _request.Baseline.Count == 0 ? null : Named(_request.Baseline) ?? throw _request.NoBaseline();
        Rule = Rule.Holdout;
        var draw = holdout is null || !_request.IsHeldOut(holdout, Round, _random) ? null
            : holdout.FromRequest ? baseline
            : holdout.Action is { } names ? Named(names)
            : Any();
        var isHeldOut = draw is not null;
        if (_request.StickyAction(_run, isHeldOut) is { } kept && Named(_run.Setup.NamesOf(kept.Arms)) is { } again)
        {
            Rule = Rule.Sticky;
            draw = again;
        }

        var gaveWay = false;
        var made = draw ?? Learned(ref gaveWay) ?? throw NoAction("request", "No action is left within its limits.");
        Chosen = made.Action.Arms;
        var isKnown = made.Among is not null && Values.Length == 0 && (Rule != Rule.AnyAction || _run.Scenario.Actions is not RankActions);
        return new ActionSelected
        {
            Round = Round,
            Action = made.Action with { Arms = Chosen.Select(place => _run.Setup.FindArm(Rows[place].Name) ?? -1).ToValueList() },
            FrontSize = made.Among,
            Probability = isKnown && 1 / (double)made.Among!.Value is > 0 and var probability ? probability : null,
            Restriction = _request.Arms,
            Context = _request.Context,
            Key = _request.Key,
            Holdout = isHeldOut,
            LimitsDropped = gaveWay,
            Clamped = made.Clamped,
            Candidates = _request.Candidates,
            Baseline = _request.Baseline,
            User = _request.User,
            Sticky = Rule == Rule.Sticky,
            Scores = _request.Scores,
            Expected = _run.IsLive ? Expected(_request.Scores ? [.. Enumerable.Range(0, Rows.Count).Where(IsOpen)] : Chosen)
                : NameMap<IReadOnlyList<double>>.Empty,
            Time = _request.Time,
        };
    }

    /// <summary>What the learner would decide under another seed, if the round were not held out. The selector keeps that seed.</summary>
    public ActionSelected Redraw(ulong seed)
    {
        var gaveWay = false;
        _random.Reseed(seed);
        _pairs.Clear();
        var arms = Learned(ref gaveWay)?.Action.Arms.Select(place => _run.Setup.FindArm(Rows[place].Name) ?? -1) ?? [];
        return new ActionSelected { Round = Round, Action = new(arms.ToValueList()) };
    }

    /// <summary>What the model expects of some arms, beside the chosen action, in the user's units.</summary>
    public NameMap<IReadOnlyList<double>> Expected(IReadOnlyList<int> places)
    {
        var shares = Array.ConvertAll(_forecasts, forecast => forecast.SharesIn(Chosen));
        return Expectations.Of(
            places.Select(place => Rows[place].Name), Width, (index, j) =>
                _forecasts[j].Model.ValueOf(Math.Clamp(shares[j][places[index]].Mean, 0, 1)));
    }

    /// <summary>The action with exactly these arms, which keep their order in a ranking; null if the request allows none.</summary>
    public Draw? Named(IReadOnlyList<string> names)
    {
        if (PlacesOf(names) is not { } places || !_with.All(places.Contains) || places.Distinct().Count() < places.Length)
        {
            return null;
        }

        // An old system's list may be shorter than the longest.
        var action = _run.Scenario.Actions is not RankActions rank ? _problem!.Space.Find(places)
            : places.Length <= rank.Count && Results.Catch(() => IsWithinLimits(rank, places)) is { IsOk: true, ResultValue: true }
                ? new Choice(new ValueList<int>(places))
                : null;
        return action is { } found ? new Draw(found, 1, false) : null;
    }

    /// <summary>The sum of an arm's draws under the round's weights, in units of the ranges.</summary>
    public double ScoreOf(int place)
    {
        var score = 0.0;
        for (var j = 0; j < Width; j++)
        {
            score += (Weights?[j] ?? 1) * Values[(place * Width) + j] / _run.Objectives[j].Width;
        }

        return score;
    }

    private static RefusalException NoAction(string place, string problem) =>
        Refuse.As(RefusalKind.NoAction, place, problem, "Offer or allow more arms.");

    private static ActionSpace Compiled(Problem problem) => Results.Catch(() => problem.Space).Match(
        space => space,
        refusal => throw new RefusalException(refusal with { Place = $"candidates, {refusal.Place}" }));

    private bool IsWithinLimits(RankActions rank, int[] places) => rank is { Budgets: [], GroupLimits: [] }
        || (places.Length == _problem!.Space.MaxArmsPerAction
            ? _problem.Space
            : ActionSpace.Compile(rank.OfLength(places.Length), Rows, _run.Objectives))
            .Find(places) is not null;

    private bool IsOpen(int place) => _unavailable.Length == 0 || !_unavailable[place];

    private int[]? PlacesOf(IReadOnlyList<string> names)
    {
        var all = names.Count == 0 ? [] : Rows.Index().ToDictionary(row => row.Item.Name, row => row.Index);
        int[] places = [.. names.Select(name => all.GetValueOrDefault(name, -1))];
        return places.All(place => place >= 0 && IsOpen(place)) ? places : null;
    }

    private SeededRandom Random() => _random.At(Round, Purpose.Action);

    /// <summary>A uniformly drawn action, in a random order if it is a ranking.</summary>
    private Draw? Any()
    {
        var random = Random();
        if (_chooser is null)
        {
            var others = Enumerable.Range(0, Rows.Count).Except(_with).Where(place => Excluded.Length == 0 || !Excluded[place]).ToList();
            List<int> list = [.. _with, .. Shuffling.Take(others, Math.Clamp(ListLength - _with.Length, 0, others.Count), random)];
            return list.Count > 0 && list.Count <= ListLength
                ? new Draw(new(Shuffling.Take(list, list.Count, random).ToValueList()), null, false)
                : null;
        }

        _chooser.Required = _with;
        var draw = Includes(_with.Length == 0 ? _chooser.Any(-1, Excluded, random)
            : _chooser.Best(new double[Rows.Count * Width], [1, .. new double[Width - 1]], Excluded, random));
        return draw is { Action.Arms: var arms } && _run.Scenario.Actions is RankActions
            ? new Draw(new(Shuffling.Take([.. arms], arms.Count, random).ToValueList()), null, false)
            : draw;
    }

    private Draw? Includes(Draw? draw) => draw is { Action.Arms: var arms } && _with.All(arms.Contains) ? draw : null;

    private Draw? Learned(ref bool gaveWay)
    {
        (Excluded, gaveWay) = Exclusions.WithinLimits(Misses(), _unavailable, givesWayLeast: true, flags =>
        {
            Excluded = flags;
            return Any() is not null;
        });
        if (!_run.DecidesByLearner)
        {
            Rule = Rule.AnyAction;
            return Any();
        }

        var random = _random.At(Round, Purpose.Policy);
        double[] drawn = [.. Enumerable.Range(0, Rows.Count * Width)
            .Select(cell => DrawOwn(cell / Width, cell % Width, random))];
        SetWeights();
        if (_chooser is null)
        {
            SetValues(drawn, []);
            var best = Enumerable.Range(0, Rows.Count).Where(place => Excluded.Length == 0 || !Excluded[place])
                .OrderByDescending(_with.Contains).ThenByDescending(ScoreOf).Take(ListLength);
            return Includes(new Draw(new(best.OrderByDescending(ScoreOf).ToValueList()), 1, false));
        }

        _chooser.Required = _with;
        var draw = PairSearch.Best(_chooser, sweeps: 1, size => Weights is not null && _forecasts.Any(each => each.HasPairs(size)), rest =>
        {
            SetValues(drawn, rest);
            return Weights is null
                ? _chooser.FromFront(Values, Excluded, _run.Scenario.Sampling, Random())
                : _chooser.Best([.. Values.Select((value, cell) => Weights[cell % Width] < 0 ? -value : value)],
                    [.. Weights.Select(Math.Abs)], Excluded, Random());
        });
        return Includes(draw is { Action.Arms: var arms } found && _run.Scenario.Actions is RankActions
            ? found with { Action = new(arms.OrderByDescending(ScoreOf).ToValueList()) }
            : draw);
    }

    private double DrawOwn(int place, int objective, SeededRandom random) =>
        Draw(_forecasts[objective].Own[place], objective, random, _forecasts[objective].WideVariances[place]);

    private double Draw(Logit belief, int objective, SeededRandom random, double wideVariance = 0)
    {
        var drawn = Math.Sqrt(Math.Max(0, belief.Variance - ((1 - (WideShare * WideShare)) * wideVariance)));
        var step = (_shape.Shift * Math.Sqrt(belief.Variance)) + (_shape.Width * drawn * random.NextNormal());
        return belief.Mean + (_run.Objectives[objective].Sign * step);
    }

    /// <summary>
    /// The preference's weights and the prices of limits on a mean. A ranking needs an order, so it has equal ones at least.
    /// </summary>
    private void SetWeights()
    {
        var isOneSum = Width == 1 || _run.Scenario.Actions is RankActions || Selector.WeighsEqually(_run);
        Weights = Selector.WeightsOf(_run) ?? (isOneSum ? [.. _forecasts.Select(_ => 1.0)] : null);
        Rule = _run.Debts.Length > 0 ? Rule.MeanLimits : Weights is null ? Rule.Front : Rule.PreferredWeights;
        if (Rule == Rule.MeanLimits)
        {
            var gains = ShadowPrices.Gains(_run, Random());
            var size = _problem?.Space.MaxArmsPerAction ?? ListLength;
            Weights = [.. gains.Zip(ShadowPrices.Of(_run, gains, _run.Arms.Count, arm => arm, size, _problem?.Space.MaxWeight ?? 1),
                (gain, price) => gain + price)];
        }
    }

    /// <summary>
    /// Turns the drawn logits into values. Where the whole action earns one, an arm's is what it adds to an action near the usual one,
    /// with its pairs with some arms.
    /// </summary>
    private void SetValues(double[] drawn, int[] others)
    {
        Values = new double[drawn.Length];
        foreach (var (j, forecast) in _forecasts.Index())
        {
            var range = forecast.Model.Range;
            var usual = !range.IsPerAction || _run.Earnings[j] is not { Count: > 0 } earned
                ? 0.5
                : forecast.Model.ShareOf(earned.Sum / earned.Count);
            for (int place = 0, cell = j; place < Rows.Count; place++, cell += Width)
            {
                var logit = drawn[cell];
                foreach (var other in range.IsPerAction && !others.Contains(place) ? others : [])
                {
                    logit += PairDraw(Math.Min(place, other), Math.Max(place, other), j);
                }

                Values[cell] = range.Sign * (range.IsPerAction
                    ? range.Width * Math.Max(1e-6, usual * (1 - usual)) * logit
                    : forecast.Model.ValueOf(PortableMath.Logistic(forecast.Shared.Mean + logit)));
            }
        }
    }

    private double PairDraw(int first, int second, int objective)
    {
        if (!_pairs.TryGetValue((first, second, objective), out var drawn))
        {
            var random = _random.At(Round, Purpose.Policy, 1 + (((first * Rows.Count) + second) * Width) + objective);
            _pairs[(first, second, objective)] = drawn = Draw(_forecasts[objective].PairOf(first, second), objective, random);
        }

        return drawn;
    }

    /// <summary>For each arm, by how many ranges its estimates miss the preference's limits on arms, beyond what chance explains.</summary>
    private double[] Misses()
    {
        var prefer = _run.Scenario.Prefer;
        var misses = new double[prefer.ArmAtLeast.Count + prefer.ArmAtMost.Count == 0 ? 0 : Rows.Count];
        foreach (var forecast in misses.Length > 0 ? _forecasts : [])
        {
            var model = forecast.Model;
            var least = model.ShareOf(prefer.ArmAtLeast.GetValueOrDefault(model.Range.Name, double.NegativeInfinity));
            var most = model.ShareOf(prefer.ArmAtMost.GetValueOrDefault(model.Range.Name, double.PositiveInfinity));
            foreach (var (place, share) in forecast.SharesIn(null).Index().Where(share => IsOpen(share.Index)))
            {
                misses[place] += Math.Max(0, Math.Max(least - share.Mean, share.Mean - most) - (LimitErrors * share.Deviation));
            }
        }

        return misses;
    }
}
