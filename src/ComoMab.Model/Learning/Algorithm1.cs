namespace ComoMab.Model;

/// <summary>
/// Algorithm 1, COMO-UCB, of Öner, Karakurt, Eryılmaz and Tekin (2018). Every round of every policy runs through these
/// functions. The other policies differ in their indices, and some have no opening rounds.
/// </summary>
internal static class Algorithm1
{
    /// <summary>The action of one round; null if no action is available.</summary>
    public static Draw? Choose(IRound round)
    {
        // Opening rounds, t ≤ N: an action drawn uniformly from those that contain arm t.
        for (var arm = round.NextUnopened(0); arm >= 0; arm = round.NextUnopened(arm + 1))
        {
            if (round.DrawContaining(arm) is { } opening)
            {
                return opening;
            }
        }

        // After them: an index for each arm and objective, the super Pareto front of their sums, and a uniform draw from it.
        return round.ComputeIndices() ? round.DrawFromFront() : round.DrawAsAsked();
    }

    /// <summary>The square of the radius of an arm with one observation: (L + 1) ln((t − 1) D^¼).</summary>
    /// <remarks>A history can spare a run its opening rounds, so t − 1 is held at 1 or more.</remarks>
    public static double Exploration(int maxArmsPerAction, long round, int objectiveCount) =>
        (maxArmsPerAction + 1) * PortableMath.Log(Math.Max(round - 1, 1) * Math.Sqrt(Math.Sqrt(objectiveCount)));

    /// <summary>The index μ̂ + √(exploration / m), from √exploration and 1/√m. It is not clipped, since that makes ties.</summary>
    public static double Index(double mean, double rootOfExploration, double inverseRootOfCount) =>
        mean + (rootOfExploration * inverseRootOfCount);

    /// <summary>The update of m and μ̂ = Sum / Weight for an arm that was played. The weight is 1 unless the run forgets.</summary>
    public static void Update(ref Cell cell, double reward, double weight)
    {
        cell.Weight += weight;
        cell.Sum += weight * reward;
    }
}

/// <summary>What <see cref="Algorithm1"/> asks of the round that is being decided.</summary>
internal interface IRound
{
    /// <summary>The first available arm from this one on that is owed an opening round; −1 if none is.</summary>
    int NextUnopened(int from);

    Draw? DrawContaining(int arm);

    /// <returns>False if the policy or the run's preference asks for another draw than the paper's.</returns>
    bool ComputeIndices();

    Draw? DrawFromFront();

    /// <summary>The best action for a weighted sum, any action, or the one that the policy named.</summary>
    Draw? DrawAsAsked();
}
