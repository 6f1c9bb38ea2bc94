namespace ComoMab.Projections;

/// <summary>
/// Evaluates a log of rankings, whole actions, candidates or texts. As in <see cref="Scoring"/>, the estimate is doubly robust, no play is
/// scored with a model that learned from it, and <c>learned</c> is scored on each block but the first two as learned from those before.
/// </summary>
internal sealed class PlayEvaluation
{
    private const int FirstLearnedBlock = 2;
    private const int BytesPerRow = 400;

    /// <summary>At most about so many arms are predicted in all. Past that, a random share of the requests is scored.</summary>
    private const double MostPredictions = 3_000_000;

    private readonly Setup _setup;
    private readonly HistoryLog _log;
    private readonly ulong _seed;
    private readonly List<(int Block, LoggedPlay Play)> _plays;
    private readonly PlayWeights[] _weights;
    private readonly Dictionary<(ValueList<int>? Action, int Objective, int Place), PlayPlan> _plans = [];
    private readonly Lazy<Dictionary<int, double>> _uniform;

    private PlayEvaluation(Setup setup, HistoryLog log, ulong seed)
    {
        if (log.RowCount > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 / BytesPerRow)
        {
            throw Refuse.TooLarge(
                log.Place, "Its rows would take over a quarter of the program's memory.", "Evaluate it with more, or use a part of it.");
        }

        if (setup.Scenario.Actions is ListActions list && list.Items.SelectMany(item => item).Any(arm => arm.Weights.Any(w => w != 1)))
        {
            throw Refuse.Invalid(log.Place, "Weighted actions cannot be evaluated with text, tags or vectors.", "Leave those out.");
        }

        _setup = setup;
        _log = log;
        _seed = seed;
        var all = LoggedPlay.AllOf(log, setup.Objectives, 1).ToList();
        var random = new SeededRandom(seed).At(-3, Purpose.Reward);
        _weights = [.. setup.Objectives.Select((_, j) => new PlayWeights(all, j, setup, log))];
        _plays = [.. all.SelectMany(play => Dealt(play, random)).OrderBy(each => LotOf(each.Play.Decision))];
        _uniform = new(UniformShares);
    }

    public static Evaluation Of(Setup setup, HistoryLog log, IReadOnlyList<Target> asked, ulong seed, ProgressStage stage)
    {
        var evaluation = new PlayEvaluation(setup, log, seed);
        Target[] targets = [.. asked.Prepend(Target.Logged).Distinct()];
        var requests = evaluation._plays.DistinctBy(each => (each.Block, each.Play.Showing.Context)).Count();
        var share = Math.Min(1, MostPredictions / requests / setup.Arms.Count / setup.Objectives.Count);
        var scores = evaluation.Score(targets, share, stage);
        var estimates = asked.Select(target => evaluation.Judge(target, scores[Array.IndexOf(targets, target)])).ToList();
        stage.Progress?.Report(1);
        return new Evaluation
        {
            Source = log.Place,
            Decisions = (long)Math.Round(evaluation._weights.Max(weights => weights.Decisions)),
            Rows = log.RowCount,
            Seed = seed,
            Objectives = setup.Objectives,
            Targets = estimates,
            Logged = ValuesOf(scores[0], 0, Margins.ErrorsAtOneLook(1)),
            Notes = [.. evaluation.Notes(share)],
        };
    }

    private static Intervals ValuesOf(PlayScores[] scores, double logged, double errors) =>
        Intervals.Of([.. scores.Select(each => each.Less(logged, errors))]);

    private double LotOf(ulong key) => (StableHash.Of(key, _seed) >> 11) / (double)(1L << 53);

    /// <summary>A user's plays are all in one block. The observations of any other play are dealt out to all.</summary>
    private IEnumerable<(int Block, LoggedPlay Play)> Dealt(LoggedPlay play, SeededRandom random)
    {
        var first = (int)(StableHash.Of(play.User ?? play.Decision, _seed) % DecisionLog.BlockCount);
        var parts = play.User is null && play.Count >= 2 * DecisionLog.BlockCount ? DecisionLog.BlockCount : 1;
        for (var part = 0; part < parts - 1; part++)
        {
            var count = play.Count / (parts - part);
            var split = play.Rewards.Zip(_setup.Objectives, (mean, range) => CountedRows.Take(mean, play.Count, count, range, random))
                .ToList();
            var taken = play with { Count = count, Rewards = [.. split.Select(s => s.Taken)] };
            yield return ((first + 1 + part) % DecisionLog.BlockCount, taken);
            play = play with { Count = play.Count - count, Rewards = [.. split.Select(s => s.Left)] };
        }

        yield return (first, play);
    }

    private PlayLearner LearnerOf(Func<int, bool> takes) => new(_setup, _plays.Where(each => takes(each.Block)).Select(each => each.Play));

    private PlayScores[][] Score(Target[] targets, double share, ProgressStage stage)
    {
        var scores = Array.ConvertAll(targets, _ => Array.ConvertAll(_weights, weights => new PlayScores(weights)));
        var fixedActions = Array.ConvertAll(targets, target => target.Kind == TargetKind.Action ? ActionOf(target) : null);
        var needsModel = Array.Exists(targets, target => target.IsWeighted);
        var done = 0L;
        foreach (var block in _plays.GroupBy(each => Math.Max(each.Block, FirstLearnedBlock - 1), each => each.Play))
        {
            var isLearned = block.Key >= FirstLearnedBlock;
            var learner = needsModel ? LearnerOf(other => isLearned ? other < block.Key : other >= FirstLearnedBlock) : null;
            foreach (var request in block.GroupBy(play => play.Showing.Context))
            {
                var scored = request.Where(play => LotOf(play.Decision) < share).ToList();
                var forecast = scored.Count > 0 ? learner?.In(request.Key) : null;
                foreach (var (index, target) in targets.Index().Where(each => isLearned || each.Item.Kind != TargetKind.Learned))
                {
                    var action = target.Kind == TargetKind.Learned ? forecast?.Choose() : fixedActions[index];
                    foreach (var play in target.IsWeighted ? scored : request.AsEnumerable())
                    {
                        Score(play, target, action, forecast, scores[index]);
                    }
                }

                stage.At(done++, _plays.Count);
            }
        }

        return scores;
    }

    private void Score(LoggedPlay play, Target target, ValueList<int>? action, PlayForecast? forecast, PlayScores[] scores)
    {
        var place = play.Showing.Place;
        foreach (var (j, reward) in play.Rewards.Index().Where(each => !double.IsNaN(each.Item)))
        {
            var weights = _weights[j];
            var size = weights.Sizes[place];
            if (!target.IsWeighted)
            {
                scores[j].Add(play, reward, size * reward, size, 0);
                continue;
            }

            // A target's list is as long as the log's.
            var scale = weights.IsRanked ? size : 1;
            var arms = weights.IsRanked ? action?.Skip(place).Take(1).ToValueList() : action;
            var plan = PlanOf(arms, j, place);
            var weight = scale * plan.WeightOf(play);
            var (direct, expected) = forecast!.MeansOf(plan, arms, play, j, weights.Means[place]);
            scores[j].Add(play, reward, (scale * direct) + (weight * (reward - expected)), weight, plan.Unsupported);
        }
    }

    private PlayPlan PlanOf(ValueList<int>? arms, int objective, int place) =>
        _plans.TryGetValue((arms, objective, place), out var plan) ? plan
            : _plans[(arms, objective, place)] = _weights[objective].For(SharesOf(arms, _weights[objective], place), place);

    private Dictionary<int, double> UniformShares()
    {
        var cache = new AllowedActionsCache(_seed);
        var shares = cache.UniformOf(cache.Of(_setup.WholeTable, Restriction.None));
        return shares.Arms.Zip(shares.Chances).ToDictionary();
    }

    /// <summary>The chance of each arm at a place, for some arms that are sure to be there, or else for a uniform action.</summary>
    private Dictionary<int, double> SharesOf(ValueList<int>? arms, PlayWeights weights, int place) =>
        arms is not null ? arms.ToDictionary(arm => arm, _ => 1.0)
        : !weights.IsRanked ? _uniform.Value
        : _setup.WholeTable.Problem.Space.MaxArmsPerAction is var length && place < length
            ? _uniform.Value.ToDictionary(arm => arm.Key, arm => arm.Value / length)
            : [];

    private ValueList<int> ActionOf(Target target)
    {
        var arms = target.OrderedArmsIn(_setup, _log.Place);
        var space = _setup.WholeTable.Problem.Space;
        return arms.Distinct().Count() == arms.Count && space.Find(arms) is not null ? arms
            : throw target.NoAction(_setup, arms, _log.Place);
    }

    private TargetEstimate Judge(Target target, PlayScores[] scores)
    {
        var values = ValuesOf(scores, 0, Margins.ErrorsAtOneLook(1));
        var isLogged = target.Kind == TargetKind.Logged;
        var isSettled = target.Kind == TargetKind.Learned && _setup.Scenario.Context.Count == 0;
        var estimate = new TargetEstimate
        {
            Target = target.Name,
            Value = values.Value,
            Low = values.Low,
            High = values.High,
            Difference = isLogged ? Intervals.Of(new Bounded[scores.Length]) : ValuesOf(scores, 1, Margins.ErrorsAtOneLook(scores.Length)),
            EffectiveRows = scores.Min(each => each.EffectiveRows),
            Unsupported = scores.Max(each => each.Unsupported),
            Arms = isSettled ? _setup.NamesOf(LearnerOf(_ => true).In(new([])).Choose()) : null,
        };
        var prefer = _setup.Scenario.Prefer;
        string[] ignored = target.Kind == TargetKind.Learned && prefer with { Weights = new Preference().Weights } != new Preference()
            ? ["It is scored without the limits in \"prefer\"."]
            : [];
        estimate = estimate with { Reasons = [.. Judgement.DoubtsOn(estimate, scores.Min(each => each.Draws)), .. ignored] };
        return Judgement.Compared(estimate, _setup.Objectives, isAssumed: !isLogged && !_log.HasProbabilities);
    }

    private IEnumerable<string> Notes(double share)
    {
        yield return "Every arm is taken to be on offer in every request, with the columns that it first had.";
        if (Array.Exists(_weights, weights => weights.IsRanked))
        {
            yield return "What an arm earns in its place is taken not to depend on the rest of the list.";
        }

        if (Array.Exists(_weights, weights => weights.Range.IsPerAction))
        {
            yield return "What the model misses of a whole action's value is taken to add up over its arms.";
        }

        if (share < 1)
        {
            yield return $"To bound the work, other targets than the log's own are scored on a random {Findings.Percent(share)}.";
        }
    }
}
