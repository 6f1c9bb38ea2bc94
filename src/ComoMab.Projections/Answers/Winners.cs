namespace ComoMab.Projections;

/// <summary>An action, and the share of some requests that it is best for.</summary>
internal sealed record Winner(IReadOnlyList<string> Arms, IReadOnlyList<IReadOnlyList<double>>? Weights, double Share);

/// <summary>Some of a run's recent requests, and who wins for them.</summary>
/// <param name="Requests">What they have in common; empty for all requests.</param>
/// <param name="Share">Their share of all.</param>
/// <param name="Winners">The actions that win most of them, the commonest first.</param>
/// <param name="Value">What they are expected to earn with their winners, in each objective.</param>
internal sealed record WinnerRow(string Requests, double Share, IReadOnlyList<Winner> Winners, IReadOnlyList<double> Value);

/// <summary>What another preference would change for a run's recent requests.</summary>
/// <param name="Changed">The share of them that would get another action.</param>
/// <param name="Before">Who wins now: first for all requests, and then for each kind.</param>
/// <param name="After">Who would, for the same requests.</param>
internal sealed record Impact(double Changed, IReadOnlyList<WinnerRow> Before, IReadOnlyList<WinnerRow> After);

/// <summary>The best action for each of a run's recent requests, by the estimates and under its preference.</summary>
internal sealed class Winners
{
    private const int MostRows = 40, MostValues = 8, MostNamed = 3;

    private readonly Beliefs _beliefs;
    private readonly List<RequestKind> _kinds;

    /// <summary>For each kind of request, its actions with their shares. A limit on a mean, or a draw from the front, splits one.</summary>
    private readonly List<Dictionary<Choice, double>> _picks = [];

    public Winners(Beliefs beliefs)
    {
        var run = beliefs.Run;
        _beliefs = beliefs;
        _kinds = RecentRequests.Of(beliefs, RequestContext.Empty) is [_, ..] kinds ? kinds : [new RequestKind(beliefs.Means, 1)];
        if (run.EnabledArms.Count == 0 || Advice.OnSilence(run, beliefs.Learner) is not null)
        {
            return;
        }

        var (excluded, _) = Recommendation.Excluded(beliefs);
        var drawsFromFront = run.Debts.Length == 0 && Selector.WeightsOf(run) is null && !Selector.WeighsEqually(run)
            && run is { Objectives.Count: > 1, Scenario.Actions: not RankActions };
        if (drawsFromFront && LearnedFronts.Of(beliefs, excluded) is [_, ..] front)
        {
            var even = front.ToDictionary(point => point.Example, _ => 1.0 / front.Count);
            _picks = _kinds.ConvertAll(_ => even);
        }
        else if (Mix.Of(beliefs, _kinds, ShadowPrices.Gains(run, null), excluded) is { } mix)
        {
            _picks = [.. _kinds.Select((kind, at) => mix.Rules
                .GroupBy(rule => beliefs.InOrder(rule.Actions[at], kind.Means))
                .ToDictionary(same => same.Key, same => same.Sum(rule => rule.Share)))];
        }
    }

    /// <summary>
    /// A row for all requests, and one for each kind. Numbers are cut into thirds. Where the parts of the context have too many
    /// combinations, each part has rows of its own. Texts and vectors tell no kinds. It is empty until there is a recommendation.
    /// </summary>
    public List<WinnerRow> Table()
    {
        var all = Enumerable.Range(0, _picks.Count).ToList();
        var parts = _beliefs.Run.Scenario.Context.Select((part, at) => LabelsOf(part.Key, part.Value, at)).OfType<string[][]>().ToList();
        var whole = all.GroupBy(kind => string.Join(", ", parts.SelectMany(labels => labels[kind]))).ToList();
        var groups = whole.Count <= MostRows ? whole.OrderBy(group => group.Key, StringComparer.Ordinal) : parts.SelectMany(
            labels => all.SelectMany(kind => labels[kind], (kind, label) => (Kind: kind, Label: label))
                .GroupBy(pair => pair.Label, pair => pair.Kind).OrderByDescending(ShareOf).Take(MostValues)
                .OrderBy(group => group.Key, StringComparer.Ordinal));
        return all.Count == 0 ? []
            : [Row("", all), .. groups.Where(_ => whole.Count > 1).Take(MostRows).Select(group => Row(group.Key, [.. group]))];
    }

    /// <summary>What changes from these winners to those of the same run under another preference.</summary>
    public Impact Against(Winners other) => new(
        _picks.Zip(other._picks, _kinds).Sum(kind =>
            kind.Third.Share * kind.First.Sum(pick => Math.Max(0, pick.Value - kind.Second.GetValueOrDefault(pick.Key)))),
        Table(),
        other.Table());

    private double ShareOf(IEnumerable<int> kinds) => kinds.Sum(kind => _kinds[kind].Share);

    /// <summary>For each kind of request, what one part of its context is called; null for a part that has no such names.</summary>
    private string[][]? LabelsOf(string name, FeatureKind type, int part)
    {
        double[] numbers = [.. _kinds.Select(kind => kind.Context.At(part).Number).OfType<double>().Order()];
        var areFew = numbers.Distinct().Count() <= MostNamed;
        return type is FeatureKind.Text or FeatureKind.Vector ? null : [.. _kinds.Select(string[] (kind) => kind.Context.At(part) switch
        {
            { IsMissing: true } => [$"{name} missing or rare"],
            { Tags: { } tags } => [.. tags.Select(tag => $"{name} has {tag}")],
            { Number: { } number } when !areFew => [ThirdOf(number, numbers[numbers.Length / 3], numbers[2 * numbers.Length / 3])],
            var value => [$"{name} = {value}"],
        })];

        string ThirdOf(double number, double low, double high) => number < low ? $"{name} below {Findings.Figure(low)}"
            : number < high ? $"{name} from {Findings.Figure(low)} to {Findings.Figure(high)}"
            : $"{name} of {Findings.Figure(high)} or more";
    }

    private WinnerRow Row(string label, List<int> kinds)
    {
        var share = ShareOf(kinds);
        var picks = kinds.SelectMany(
            kind => _picks[kind], (kind, pick) => (_kinds[kind].Means, Action: pick.Key, Share: pick.Value * _kinds[kind].Share / share))
            .ToList();
        var winners = picks.GroupBy(pick => pick.Action, (action, same) => new Winner(
            _beliefs.Problem.NamesOf(action.Arms),
            ActionName.WeightsOf(_beliefs.Problem.Scenario.Actions, action.Item),
            same.Sum(pick => pick.Share)));
        return new WinnerRow(
            label,
            share,
            [.. winners.OrderByDescending(winner => winner.Share).Take(MostNamed)],
            [.. _beliefs.Run.Objectives.Select((_, j) => picks.Sum(pick => pick.Share * _beliefs.ValueOf(pick.Action, j, pick.Means)))]);
    }
}
