namespace ComoMab.Model;

/// <summary>What a <see cref="FeatureModel"/> expects of some arms in one request and one objective. Arms go by their places.</summary>
/// <param name="Model">The objective's model.</param>
/// <param name="Rows">The arms' columns.</param>
/// <param name="Shared">The part of the logit that all arms, or all actions, share.</param>
/// <param name="Own">What each arm adds to it.</param>
/// <param name="WideVariances">How much of the variance of each of those is due to the context's words and vectors.</param>
internal sealed record FeatureForecast(FeatureObjective Model, Encoded[] Rows, Logit Shared, Logit[] Own, double[] WideVariances)
{
    /// <summary>Among more arms, hardly any pair is seen twice.</summary>
    private const int MostPaired = 300;

    /// <summary>Whether pairs of arms count in actions of some size.</summary>
    public bool HasPairs(int size) =>
        Model.Range.IsPerAction && size is > 1 and <= FeatureModel.MostPairedArms && Rows.Length <= MostPaired;

    /// <summary>What two arms add by being in one action. Arms that never were, as rivals for one place never are, add nothing.</summary>
    public Logit PairOf(int first, int second) =>
        Design.PairOf(Rows[first], Rows[second]) is var term && Model.Regression.Knows(term.Key) ? Model.Regression.Of([term]) : default;

    /// <summary>The logit of what a whole action earns.</summary>
    public Logit Of(IReadOnlyList<int> action) =>
        action.Select((place, slot) => Own[place] + PairsOf(place, action.Take(slot), action.Count))
        .Aggregate(Shared, (sum, next) => sum + next);

    /// <summary>
    /// What each arm is expected to earn, as a share of the range from its low end. For a whole action, it is what the action would earn
    /// with that arm in place of a like one: the shares of an action's arms then have the mean that the action earns.
    /// </summary>
    /// <param name="action">That action; null for one of a single arm.</param>
    public Prediction[] SharesIn(IReadOnlyList<int>? action)
    {
        if (action is null || !Model.Range.IsPerAction)
        {
            return Array.ConvertAll(Own, own => (Shared + own).Expected is var mean
                ? new Prediction { Mean = mean, Deviation = Math.Sqrt(own.Variance) * mean * (1 - mean) } : default);
        }

        var whole = Of(action).Expected;
        var slope = action.Count * whole * (1 - whole);
        Logit[] effects = [.. Own.Select((own, place) => own + PairsOf(place, action, action.Count))];
        var usual = action.Average(place => effects[place].Mean);
        return Array.ConvertAll(
            effects, effect =>
                new Prediction { Mean = whole + (slope * (effect.Mean - usual)), Deviation = slope * Math.Sqrt(effect.Variance) });
    }

    /// <summary>The best action by the estimates of this objective alone; null if there is none.</summary>
    public IReadOnlyList<int>? BestIn(EnabledArms enabled)
    {
        var objectives = enabled.Problem.Objectives;
        var values = new double[Own.Length * objectives.Count];
        double[] weights = [.. objectives.Select((_, index) => index == Model.Index ? 1.0 : 0)];
        var chooser = enabled.Problem.Space.NewChooser();
        return PairSearch.Best(chooser, sweeps: 3, HasPairs, rest =>
        {
            for (var place = 0; place < Own.Length; place++)
            {
                var effect = Own[place] + PairsOf(place, rest, rest.Length + 1);
                values[(place * objectives.Count) + Model.Index] = Model.Range.Sign * Model.Range.Width * effect.Mean / 4;
            }

            return chooser.Best(values, weights, enabled.Disabled, new SeededRandom(0));
        })?.Action.Arms;
    }

    private Logit PairsOf(int place, IEnumerable<int> others, int size) => !HasPairs(size) ? default
        : others.Where(other => other != place).Aggregate(default(Logit), (sum, other) => sum + PairOf(place, other));
}
