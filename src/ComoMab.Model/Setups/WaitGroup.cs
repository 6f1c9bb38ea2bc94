namespace ComoMab.Model;

/// <summary>The objectives that share a wait, and so expire together.</summary>
/// <param name="Objectives">A bit for each of them.</param>
/// <param name="Wait">The wait. The usual one may have both rounds and a time, and then lasts until both have passed.</param>
/// <param name="IsStated">Whether the scenario gives it, where otherwise it is the usual one.</param>
internal sealed record WaitGroup(int Objectives, Wait Wait, bool IsStated)
{
    public static WaitGroup[] Of(Scenario scenario, Wait usual)
    {
        var waits = scenario.Feedback.Waits;
        if (waits.Count > 1)
        {
            return [.. waits.Index().GroupBy(w => w.Item, (wait, same) => new WaitGroup(BitsOf(same.Select(w => w.Index)), wait, true))];
        }

        return [new WaitGroup((1 << scenario.Objectives.Count) - 1, waits is [var stated] ? stated : usual, IsStated: waits.Count == 1)];
    }

    public static int BitsOf(IEnumerable<int> objectives) => objectives.Aggregate(0, (bits, objective) => bits | (1 << objective));

    public bool Has(int objective) => (Objectives >> objective & 1) == 1;

    /// <summary>Whether the wait is over for a decision of some age. Without a clock, only rounds can end it.</summary>
    public bool IsOver(long rounds, TimeSpan? time) => Wait.Rounds is { } least
        ? rounds >= least && !(time < Wait.Time)
        : time >= Wait.Time;

    public bool IsStatedAndUnderWay(long rounds, TimeSpan? time) =>
        IsStated && (rounds <= Wait.Rounds || (time >= TimeSpan.Zero && time < Wait.Time));
}
