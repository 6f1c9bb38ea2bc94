namespace ComoMab.Model;

/// <summary>The arms that share evidence, by their <em>positions</em>. It never changes.</summary>
/// <param name="Arms">Their indices in the run's table: those that decisions choose among, in rising order, and then retired ones.</param>
/// <param name="PlayableCount">How many decisions choose among.</param>
/// <param name="Features">Their features.</param>
internal sealed record PooledArms(int[] Arms, int PlayableCount, ArmFeatures Features)
{
    /// <summary>With features, at least this many of the newest disabled arms go on telling of their levels.</summary>
    private const int FewestRetired = 256;

    /// <summary>The pool of a run. An arm's position is its place in the enabled arms that the run's decisions are compiled over.</summary>
    public static PooledArms Of(Setup setup)
    {
        var enabled = setup.Rules.ArmsOf(setup);
        return Of(setup.Scenario, [.. Enumerable.Range(0, enabled.Count).Select(enabled.ArmAt)]);
    }

    /// <param name="scenario">The scenario, with all the arms that it ever had.</param>
    /// <param name="playable">The arms that decisions choose among, in rising order.</param>
    public static PooledArms Of(Scenario scenario, int[] playable)
    {
        var retired = Enumerable.Range(1, scenario.Arms.Count).Select(age => scenario.Arms.Count - age)
            .Where(arm => Array.BinarySearch(playable, arm) < 0);
        int[] arms = scenario.Features.Count == 0 ? playable : [.. playable, .. retired.Take(Math.Max(FewestRetired, playable.Length))];
        return new PooledArms(arms, playable.Length, ArmFeatures.Of(scenario.Features, arms.Select(arm => scenario.Arms[arm])));
    }

    /// <summary>The position of an arm that decisions choose among; negative for any other.</summary>
    public int PositionOf(int arm) => arm < PlayableCount && Arms[arm] == arm ? arm : Array.BinarySearch(Arms, 0, PlayableCount, arm);

    /// <summary>What was observed of each of its arms in one objective. Plays that went unreported do not count.</summary>
    public Estimate[] Seen(IEstimates table, int objective, long round) =>
        Array.ConvertAll(Arms, arm => table[arm, objective].Count > 0 ? table.EstimateOf(arm, objective, round) : default);
}
