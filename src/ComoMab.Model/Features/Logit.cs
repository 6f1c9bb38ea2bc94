namespace ComoMab.Model;

/// <summary>A normal belief about a logit, or about a part of one.</summary>
internal readonly record struct Logit(double Mean, double Variance)
{
    /// <summary>The mean of its logistic function, by MacKay's (1992) approximation.</summary>
    public double Expected => PortableMath.Logistic(Mean * Flattening);

    /// <summary>The factor by which its variance flattens that function.</summary>
    public double Flattening => 1 / Math.Sqrt(1 + (Math.PI / 8 * Variance));

    public static Logit operator +(Logit first, Logit second) => new(first.Mean + second.Mean, first.Variance + second.Variance);
}

/// <summary>How an observation changes a belief about a logit.</summary>
/// <param name="Pull">By how much its mean moves, over its variance.</param>
/// <param name="Narrowing">By what share of its square its variance falls.</param>
/// <param name="Fitted">The value at which the observation's information is taken.</param>
internal readonly record struct LogitStep(double Pull, double Narrowing, double Fitted)
{
    /// <summary>For one 0 or 1: the moments of the posterior, which under a wide prior are far from its mode.</summary>
    public static LogitStep OfOutcome(Logit belief, double value)
    {
        var chance = belief.Expected;
        var flattening = belief.Flattening;
        return new(flattening * (value - chance), flattening * flattening * chance * (1 - chance), chance);
    }

    /// <summary>For any other value, with the precision of so many outcomes: the mode of the posterior, by Newton's method.</summary>
    public static LogitStep OfMean(Logit belief, double value, double precision)
    {
        var mode = belief.Mean;
        for (var step = 0; step < 30; step++)
        {
            var mean = PortableMath.Logistic(mode);
            var move = ((precision * (value - mean)) - ((mode - belief.Mean) / belief.Variance))
                / ((precision * mean * (1 - mean)) + (1 / belief.Variance));
            mode += Math.Clamp(move, -1, 1);
            if (Math.Abs(move) < 1e-3)
            {
                break;
            }
        }

        var fitted = PortableMath.Logistic(mode);
        var information = precision * fitted * (1 - fitted);
        return new((mode - belief.Mean) / belief.Variance, information / (1 + (information * belief.Variance)), fitted);
    }
}
