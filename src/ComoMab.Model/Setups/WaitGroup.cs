namespace ComoMab.Model;

/// <summary>The objectives that share a wait, and so expire together.</summary>
/// <param name="Objectives">A bit for each of them.</param>
/// <param name="Wait">The wait.</param>
/// <param name="IsStated">Whether the scenario gives it, where otherwise it is the default one.</param>
internal sealed record WaitGroup(int Objectives, Wait Wait, bool IsStated)
{
    public static WaitGroup[] Of(Scenario scenario)
    {
        var waits = scenario.Feedback.Waits;
        if (waits.Count > 1)
        {
            return [.. waits.Index().GroupBy(w => w.Item, (wait, same) => new WaitGroup(BitsOf(same.Select(w => w.Index)), wait, true))];
        }

        var shared = waits is [var stated] ? stated : new Wait { Rounds = Feedback.DefaultWaitRounds };
        return [new WaitGroup((1 << scenario.Objectives.Count) - 1, shared, IsStated: waits.Count == 1)];
    }

    public static int BitsOf(IEnumerable<int> objectives) => objectives.Aggregate(0, (bits, objective) => bits | (1 << objective));

    public bool Has(int objective) => (Objectives >> objective & 1) == 1;
}
