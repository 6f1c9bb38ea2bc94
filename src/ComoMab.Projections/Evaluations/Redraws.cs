namespace ComoMab.Projections;

/// <summary>
/// Finds the chance that a run's learner would have played each arm of a decision, by deciding that round again under other seeds.
/// </summary>
/// <remarks>
/// It draws until an arm has come up r times, in n draws, and takes n / r for the inverse of its chance p (inverse sampling; Haldane,
/// 1945). If it came up only k times in the most draws allowed, M, it takes (M + 1) / (k + 1). Together they have the mean
/// (1 − (1 − p)^(M + 1)) / p, so what is lost is just the share that the log could hardly have shown. A learner that has settled
/// thus costs r draws a decision. Where that is still too much, only a random share of the decisions is redrawn.
/// </remarks>
/// <param name="registry">Knows the run's policies.</param>
/// <param name="rounds">How many decisions the run has.</param>
/// <param name="seed">What the other seeds derive from.</param>
/// <param name="work">The steps that all redraws together may take.</param>
internal sealed class Redraws(Registry registry, long rounds, ulong seed, double work)
{
    public const double UsualWork = 6e8;
    private const int Hits = 8;
    private const int MostDraws = 511;

    /// <summary>A random number for an arm and objective takes about so many steps.</summary>
    private const double StepsPerIndex = 4;

    private readonly SeededRandom _random = new SeededRandom(seed).At(-4, Purpose.Policy);
    private double _spent;
    private double _recentDraws = Hits;
    private (Setup? Setup, Selector? Selector, double Work) _current;
    private long _passedOver;

    public string? Note => _passedOver == 0 ? null
        : $"To bound the work, a random {Refuse.Count(_passedOver)} of the {Refuse.Count(rounds)} decisions were not drawn again. The "
            + "others stand in for them, which widens the intervals of the targets that need chances.";

    /// <param name="run">The run just before the decision.</param>
    /// <param name="selected">The decision.</param>
    /// <param name="uniform">Gives the shares of a uniform action for its request.</param>
    /// <returns>The chance of each of its arms, or null if it was passed over; and the chance that it was not.</returns>
    public (double[]? Chances, double Sampled) ChancesOf(RunView run, ActionSelected selected, Func<ArmShares> uniform)
    {
        if (_current.Setup != run.Setup)
        {
            var policy = registry.Policies.Of(run.Started, run.Setup) ?? throw PolicySet.Missing(run.Started, run.Setup);
            var selector = new Selector(run, policy);
            var indices = StepsPerIndex * selector.View.PlaceCount * run.Objectives.Count;
            _current = (run.Setup, selector,
                indices + AllowedActionsCache.WorkOfChoice(selector.EnabledArms, run.Scenario.Prefer.Weights.Count == 0));
        }

        var count = selected.Arms.Count;
        var enabled = _current.Selector!.EnabledArms;
        if (_current.Selector.Policy is Uniform && run.Scenario.Prefer is { ArmAtLeast.Count: 0, ArmAtMost.Count: 0 })
        {
            return ([.. selected.Arms.Select(uniform().ChanceOf)], 1);
        }

        // The record of a held-out round holds the baseline's chance, and not the learner's.
        var isSingle = enabled.Problem.Space is { MaxArmsPerAction: 1, Family: not ListFamily };
        if (!selected.Holdout && selected.Probability is { } recorded && (recorded == 1 || isSingle))
        {
            return ([.. Enumerable.Repeat(recorded, count)], 1);
        }

        // The share depends on earlier decisions alone, so weighing by its inverse leaves no bias.
        var allowance = Math.Max(work - _spent, work / 16) / (rounds - selected.Round + 1);
        var sampled = Math.Min(1, allowance / (_recentDraws * _current.Work));
        if (sampled < 1 && _random.NextDouble() >= sampled)
        {
            _passedOver++;
            return (null, sampled);
        }

        var (chances, draws) = Draw(run, selected, _current.Selector);
        _spent += draws * _current.Work;
        _recentDraws += (draws - _recentDraws) / 64;
        return (chances, sampled);
    }

    /// <summary>
    /// A decision of the learner is itself a draw that holds its arms. A held-out one is not, and gives the plain frequency.
    /// </summary>
    private (double[] Chances, int Draws) Draw(RunView run, ActionSelected selected, Selector selector)
    {
        var chances = new double[selected.Arms.Count];
        var hits = new int[selected.Arms.Count];
        var own = selected.Holdout ? 0 : 1;
        var request = Request.Of(selected);
        var byFeatures = RequestSelector.Serves(run) ? new RequestSelector(run, request) : null;
        var draws = 0;
        var open = hits.Length;
        var slotOf = hits.Length > 8 ? selected.Arms.Index().ToDictionary(each => each.Item, each => each.Index) : null;
        while (open > 0 && draws < MostDraws)
        {
            var again = byFeatures?.Redraw(_random.NextBits()) ?? selector.Redraw(run, request, _random.NextBits());
            if (++draws == 1 && again.Probability == 1 && selected.Holdout)
            {
                return ([.. selected.Arms.Select(arm => again.Arms.Contains(arm) ? 1.0 : 0)], draws);
            }

            foreach (var arm in again.Action.Arms.Span)
            {
                if ((slotOf?.GetValueOrDefault(arm, -1) ?? selected.Action.Arms.Span.IndexOf(arm)) is >= 0 and var slot
                    && ++hits[slot] == Hits)
                {
                    chances[slot] = (Hits - 1.0 + own) / (draws - 1 + own);
                    open--;
                }
            }
        }

        for (var slot = 0; slot < hits.Length; slot++)
        {
            chances[slot] = hits[slot] < Hits ? (hits[slot] + own) / (double)(draws + own) : chances[slot];
        }

        return (chances, draws);
    }
}
