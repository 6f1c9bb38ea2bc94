namespace ComoMab.Model;

/// <summary>
/// How a run stands against one limit on a mean. <see cref="Owed"/> is a virtual queue (Neely, 2010): what the decisions have
/// spent past the limit and not yet made up for. It never falls below 0, so thrift long ago excuses no excess now.
/// </summary>
/// <param name="Objective">The objective's index.</param>
/// <param name="Sign">1 for an upper limit, and −1 for a lower one.</param>
/// <param name="Limit">The limit, in the user's units.</param>
/// <param name="Since">How many decisions the run had made when the limit was set.</param>
internal readonly record struct Debt(int Objective, int Sign, double Limit, long Since)
{
    // A price needs a standing debt, which would leave the mean over the limit for good. So each decision also owes a part of the
    // excess so far: enough to pay it off within a quarter as many decisions again, and at most 3 % of the limit.
    private const double Repayments = 4;
    private const double MostInterest = 0.03;

    public double Owed { get; private init; }

    /// <summary>How many decisions count against the limit.</summary>
    public long Count { get; private init; }

    /// <summary>Their summed value, with pending rewards at their estimates.</summary>
    public double Sum { get; private init; }

    /// <summary>The debts under a preference. A limit that stays as it was keeps its own.</summary>
    public static Debt[] Under(Scenario scenario, Debt[] earlier, long rounds) =>
        scenario.Prefer.MeanAtMost.Count + scenario.Prefer.MeanAtLeast.Count == 0 ? [] :
        [
            .. from objective in scenario.Objectives.Index()
               from limits in new[] { (Sign: 1, Values: scenario.Prefer.MeanAtMost), (Sign: -1, Values: scenario.Prefer.MeanAtLeast) }
               where limits.Values.ContainsKey(objective.Item.Name)
               let fresh = new Debt(objective.Index, limits.Sign, limits.Values[objective.Item.Name], rounds)
               select earlier.FirstOrDefault(
                   old => (old.Objective, old.Sign, old.Limit) == (fresh.Objective, fresh.Sign, fresh.Limit), fresh),
        ];

    /// <summary>The debt after a decision's value has gone from one figure to another. NaN is that of no decision.</summary>
    public Debt Revised(double before, double after)
    {
        var count = (double.IsNaN(after) ? 0 : 1) - (double.IsNaN(before) ? 0 : 1);
        var sum = (double.IsNaN(after) ? 0 : after) - (double.IsNaN(before) ? 0 : before);
        var interest =
            count > 0 ? Math.Clamp(Sign * (Sum - (Count * Limit)) * Repayments / (Count + 100), 0, MostInterest * Math.Abs(Limit)) : 0;
        return this with { Owed = Math.Max(0, Owed + interest + (Sign * (sum - (count * Limit)))), Count = Count + count, Sum = Sum + sum };
    }
}
