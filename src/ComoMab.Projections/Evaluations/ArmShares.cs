namespace ComoMab.Projections;

/// <summary>How a way of choosing spreads over the arms for one request. Nobody changes its arrays.</summary>
/// <param name="Arms">The arms that it may play, by their indices in the run's table, in rising order.</param>
/// <param name="Chances">For each, the chance that the action holds it.</param>
/// <param name="Weights">For each and each objective, its expected weight in the action. Outside lists, that is its chance.</param>
internal sealed record ArmShares(int[] Arms, double[] Chances, double[] Weights)
{
    /// <summary>The shares of a mixture of a enabled arms' actions, whose chances add up to 1.</summary>
    public static ArmShares Of(EnabledArms enabled, IReadOnlyList<(Choice Action, double Chance)> mixture)
    {
        var width = enabled.Problem.Objectives.Count;
        var actions = enabled.Problem.Scenario.Actions;
        var places = mixture is [var (only, _)] ? only.Arms.Span.ToArray() : [.. mixture.SelectMany(each => each.Action.Arms).Distinct()];
        Array.Sort(places);
        var chances = new double[places.Length];
        var weights = new double[places.Length * width];
        for (var item = 0; item < mixture.Count; item++)
        {
            var (action, chance) = mixture[item];
            for (var slot = 0; slot < action.Arms.Count; slot++)
            {
                var index = Array.BinarySearch(places, action.Arms[slot]);
                chances[index] += chance;
                for (var objective = 0; objective < width; objective++)
                {
                    weights[(index * width) + objective] += chance * actions.WeightOf(action, slot, objective);
                }
            }
        }

        return new ArmShares(enabled.Arms.IsEmpty ? places : Array.ConvertAll(places, enabled.ArmAt), chances, weights);
    }

    /// <summary>The shares of an even mixture of drawn actions.</summary>
    public static ArmShares Evenly(EnabledArms enabled, List<Choice> draws) =>
        Of(enabled, draws.ConvertAll(action => (action, 1.0 / draws.Count)));

    /// <summary>An arm's index in <see cref="Arms"/>; negative if it is never played.</summary>
    public int IndexOf(int arm) => arm < Arms.Length && Arms[arm] == arm ? arm : Array.BinarySearch(Arms, arm);

    public double ChanceOf(int arm) => IndexOf(arm) is >= 0 and var index ? Chances[index] : 0;

    /// <summary>What it earns in an objective, given a row of means for each arm of the run's table.</summary>
    public double ValueOf(ReadOnlySpan<double> means, int objective, int objectiveCount)
    {
        var value = 0.0;
        for (var index = 0; index < Arms.Length; index++)
        {
            value += Weights[(index * objectiveCount) + objective] * means[(Arms[index] * objectiveCount) + objective];
        }

        return value;
    }
}
