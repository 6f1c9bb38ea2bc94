namespace ComoMab.Model.Tests;

/// <summary>
/// The policies' formulas and the fronts once more, in plain floating point and by trying every action.
/// </summary>
internal sealed class Oracle(Scenario scenario)
{
    private const double Slack = 1e-7;

    private readonly Dictionary<(object Row, int Objective), List<double>> _seen = [];

    public IReadOnlyList<Choice> Actions { get; } = new Problem(scenario).Space.Listed(1_000)!;

    private int D => scenario.Objectives.Count;

    /// <summary>The gap of each vector among the others.</summary>
    public static double[] Gaps(IReadOnlyList<double[]> values) =>
        [.. values.Select(a => values.Max(b => b.Zip(a, (x, y) => x - y).Min())).Select(gap => gap > Slack ? gap : 0)];

    /// <summary>A value in units of the range, where more is better.</summary>
    public double Oriented(double value, int j) =>
        (scenario.Objectives[j].Goal == Goal.Max ? value : -value) / (scenario.Objectives[j]
            .High - scenario.Objectives[j].Low);

    public double[] ValueOf(Choice action, Func<int, int, double> ofArm) =>
        [.. Enumerable.Range(0, D)
            .Select(j => action.Arms.Select((arm, slot) => WeightOf(action, slot, j) * ofArm(arm, j)).Sum())];

    public double[] TrueGaps() =>
        Gaps([.. Actions.Select(a => ValueOf(a, (arm, j) => Oriented(scenario.Arms[arm].Means![j], j)))]);

    public void Observe(Choice action, ArmsObserved observed)
    {
        double RewardOf(int arm, int j) => Oriented(observed.Rewards[(observed.Arms.ToList().IndexOf(arm) * D) + j], j);
        for (var j = 0; j < D; j++)
        {
            Seen(action, j).Add(ValueOf(action, RewardOf)[j]);
            observed.Arms.ToList().ForEach(arm => Seen(arm, j).Add(RewardOf(arm, j)));
        }
    }

    /// <summary>The actions that the policy may choose in round t, after its opening rounds.</summary>
    public List<Choice> Candidates(PolicySettings policy, long t)
    {
        List<double[]> values = [.. Actions.Select(action => policy.Name.EndsWith("ucb1", StringComparison.Ordinal)
            ? [.. Enumerable.Range(0, D).Select(j => IndexOf(policy, t, action, j))]
            : ValueOf(action, (arm, j) => IndexOf(policy, t, arm, j)))];
        var gaps = Gaps(policy.Name is "llr" or "so-ucb1" ? [.. values.Select(value => value[..1])] : values);
        return [.. Actions.Where((_, index) => gaps[index] == 0)];
    }

    public double IndexOf(PolicySettings policy, long t, object row, int j)
    {
        var (seen, l) = (Seen(row, j), Actions.Max(action => action.Arms.Count));
        var worst = Math.Min(Oriented(scenario.Objectives[j].Low, j), Oriented(scenario.Objectives[j].High, j));
        if (seen.Count == 0 || policy.Name == "como-kl")
        {
            return worst
                + (seen.Count == 0 ? 1 : KlIndex(Math.Clamp(seen.Average() - worst, 0, 1), Math.Log(t) / seen.Count));
        }

        return seen.Average() + Math.Sqrt(policy.Name switch
        {
            "como-ucb" => (l + 1) * Math.Log((t - 1) * Math.Pow(D, 0.25)),
            "como-ucb-horizon" => 2 * (1 + (2 * Math.Log(D * Actions.Count * 100_000.0))),
            "llr" => (l + 1) * Math.Log(t),
            "pareto-ucb1" => 2 * Math.Log((t - 1) * Math.Pow(D * policy.FrontSize!.Value, 0.25)),
            _ => 2 * Math.Log(t - 1),
        } / seen.Count);
    }

    public static double KlIndex(double p, double divergence)
    {
        var (low, high) = (p, 1.0);
        for (var step = 0; step < 60; step++)
        {
            var q = (low + high) / 2;
            var kl = (p > 0 ? p * Math.Log(p / q) : 0) + (p < 1 ? (1 - p) * Math.Log((1 - p) / (1 - q)) : 0);
            (low, high) = kl <= divergence ? (q, high) : (low, q);
        }

        return low;
    }

    private List<double> Seen(object row, int j) => _seen.GetValueOrDefault((row, j)) ?? (_seen[(row, j)] = []);

    private double WeightOf(Choice action, int slot, int j) => scenario.Actions is ListActions list
        ? list.Items[action.Item][slot].Weights is [var one] ? one : list.Items[action.Item][slot].Weights[j]
        : 1;
}
