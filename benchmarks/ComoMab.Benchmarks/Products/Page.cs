namespace ComoMab.Benchmarks;

/// <summary>How a run fared on a <see cref="Page"/>.</summary>
/// <param name="Earned">How far its visits got from a page at random to the best page.</param>
/// <param name="LastPick">How far the page that it recommends at the end gets.</param>
/// <param name="Holds">Whether that page's interval holds its rate.</param>
/// <param name="IsWrong">Whether it was settled on a page over 2 % worse than the best, at a look every 5,000 visits.</param>
internal readonly record struct PageScore(double Earned, double LastPick, bool Holds, bool IsWrong);

/// <summary>A page of 5 knobs with 4 values each, and one sale for the whole page.</summary>
internal sealed class Page(int seed) : Product(seed)
{
    private const int Knobs = 5, Values = 4, Batch = 50, Look = 5_000;

    /// <param name="visits">How many visits there are.</param>
    /// <param name="pairs">The deviation, in the logit, of what the values of the first two knobs add together.</param>
    public PageScore Play(int visits, double pairs)
    {
        var effects = Normals(Knobs * Values, 0.15);
        var pair = Normals(Values * Values, pairs);
        double Rate(int[] arms) => Logistic(-2.5 + arms.Sum(arm => effects[arm]) + pair[(arms[0] * Values) + (arms[1] % Values)]);
        double RateOf(IEnumerable<string> names) => Rate([.. names.Select(name => Run.Setup.IndexOf(name, "arms")).Order()]);
        var all = Enumerable.Range(0, 1 << (2 * Knobs))
            .Select(page => Rate([.. Enumerable.Range(0, Knobs).Select(knob => (knob * Values) + ((page >> (2 * knob)) % Values))]))
                .ToList();
        double Share(double rate) => (rate - all.Average()) / (all.Max() - all.Average());

        Start(new Scenario
        {
            Objectives = [new() { Name = "sale", Per = EarnedPer.Action }],
            Arms = [.. effects.Select((_, arm) => new Arm { Name = $"a{arm}" }.WithColumn("knob", $"k{arm / Values}"))],
            Actions = ChooseActions.Exactly(Knobs) with { GroupLimits = [new() { Column = "knob", Min = 1, Max = 1 }] },
        });
        var earned = 0.0;
        var score = default(PageScore);
        for (var round = Batch; round <= visits; round += Batch)
        {
            Play([.. Enumerable.Repeat(new SelectAction(), Batch)], (_, number, names) =>
            {
                earned += RateOf(names);
                return new RewardReport { Round = number, Outcome = new Dictionary<string, double> { ["sale"] = Coin(RateOf(names)) } };
            });
            if (round % Look == 0)
            {
                var advice = Recommendation.Of(Run, RequestContext.Empty);
                var pick = advice.Points[0];
                var rate = RateOf(pick.Arms);
                score = new(Share(earned / round), Share(rate), pick.Low[0] <= rate && rate <= pick.High[0],
                    score.IsWrong || (advice.Settled && rate < 0.98 * all.Max()));
            }
        }

        return score;
    }
}
