namespace ComoMab.Model;

/// <summary>What a regret bound depends on. Gaps are in units of the range.</summary>
public sealed record BoundInputs
{
    /// <summary>N: the number of arms that are in some action.</summary>
    public required int ArmCount { get; init; }

    /// <summary>L: the most arms in one action.</summary>
    public required int MaxArmsPerAction { get; init; }

    /// <summary>D: the number of objectives.</summary>
    public required int ObjectiveCount { get; init; }

    /// <summary>a_max: the largest weight of an arm in an action.</summary>
    public double MaxWeight { get; init; } = 1;

    /// <summary>Δ_max: the largest gap; 0 when every action is on the front.</summary>
    public required double MaxGap { get; init; }
}

/// <summary>The bounds of Öner et al. (2018) on expected regret.</summary>
public static class RegretBounds
{
    /// <summary>
    /// Theorem 1, for <c>como-ucb</c>: Δ_max (4 a_max² N L² (L + 1) ln(T D^¼) / Δ_min² + N + π² N L / 3).
    /// </summary>
    /// <param name="inputs">The problem's figures.</param>
    /// <param name="minGap">Δ_min: the smallest positive gap. It is not used when Δ_max is 0.</param>
    /// <param name="rounds">T, at least 1.</param>
    public static double Theorem1(BoundInputs inputs, double minGap, long rounds)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentOutOfRangeException.ThrowIfLessThan(rounds, 1);
        if (inputs.MaxGap == 0)
        {
            return 0;
        }

        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(minGap);
        double n = inputs.ArmCount, l = inputs.MaxArmsPerAction, a = inputs.MaxWeight;
        var log = PortableMath.Log(rounds * Math.Sqrt(Math.Sqrt(inputs.ObjectiveCount)));
        return inputs.MaxGap
            * ((4 * a * a * n * l * l * (l + 1) * log / (minGap * minGap)) + n + (Math.PI * Math.PI * n * l / 3));
    }

    /// <summary>
    /// For <c>como-ucb-horizon</c> up to its horizon T: 4 |A| L √T √(2 (1 + 2 ln(D |A| T))) + Δ_max. The proof needs
    /// a_max ≤ 1 and N ≤ |A|; otherwise this gives null.
    /// </summary>
    public static double? Horizon(BoundInputs inputs, double actionCount, long horizon)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentOutOfRangeException.ThrowIfLessThan(horizon, 1);
        var radius = Math.Sqrt(2 * (1 + (2 * PortableMath.Log(inputs.ObjectiveCount * actionCount * horizon))));
        return inputs.MaxWeight <= 1 && inputs.ArmCount <= actionCount
            ? (4 * actionCount * inputs.MaxArmsPerAction * Math.Sqrt(horizon) * radius) + inputs.MaxGap
            : null;
    }

    /// <summary>
    /// Lemma 1: the mean of n draws exceeds the true mean by k ranges or more, in some objective, with a probability of
    /// at most D e^(−2nk²). The same holds for falling short.
    /// </summary>
    public static double Lemma1(int objectiveCount, long drawCount, double miss) =>
        objectiveCount * PortableMath.Exp(-2.0 * drawCount * miss * miss);
}
