namespace ComoMab.Model;

/// <summary>
/// The paper's wireless model. A link's gain g is exponential with rate λ, and a transmission at rate R succeeds unless
/// ln(1 + g·SNR) &lt; R: with chance exp(−λ(e^R − 1) / SNR). The rewards are success, and success times R as a share of
/// the link's highest rate.
/// </summary>
internal sealed class FadingEnvironment : IEnvironment
{
    private readonly (double Chance, double Share, int Link)[] _arms;

    public FadingEnvironment(Scenario scenario, FadingRewards fading)
    {
        var shares = SharesOf(fading.Rates);
        var rateCount = fading.Rates.Count;
        _arms = new (double, double, int)[scenario.Arms.Count];
        for (var arm = 0; arm < _arms.Length; arm++)
        {
            _arms[arm] = (scenario.Arms[arm].Means![0], shares[arm % rateCount], arm - (arm % rateCount));
        }
    }

    public string Name => "fading";

    /// <summary>The arms with their true means: by user, then channel, then rate.</summary>
    public static ValueList<Arm> ArmsOf(FadingRewards fading)
    {
        Check(fading);
        var shares = SharesOf(fading.Rates);
        var arms = new List<Arm>();
        for (var u = 0; u < fading.Lambda.Count; u++)
        {
            for (var c = 0; c < fading.Lambda[u].Count; c++)
            {
                var lambda = fading.Lambda[u][c];
                var scale = fading.ProductLog is { } factor ? PortableMath.LambertW(factor * lambda) : 1;
                for (var r = 0; r < shares.Length; r++)
                {
                    var neededSnr = PortableMath.Exp(fading.Rates[r] * scale) - 1;
                    var chance = PortableMath.Exp(-lambda * neededSnr / fading.Snr);
                    string user = $"u{u + 1}", channel = $"c{c + 1}", rate = $"r{r + 1}";
                    arms.Add(new Arm
                    {
                        Name = $"{user}/{channel}/{rate}",
                        Columns = new NameMap<string>([new("user", user), new("channel", channel), new("rate", rate)]),
                        Means = new ValueList<double>([chance, chance * shares[r]]),
                    });
                }
            }
        }

        return arms.ToValueList();
    }

    public void Draw(Trial trial, int arm, Span<double> rewards)
    {
        // The uniform number is exp(−λg). It is drawn for the link's first arm, so that all rates meet the same gain.
        var (chance, share, link) = _arms[arm];
        var succeeded = trial.RandomFor(link).NextDouble() < chance;
        rewards[0] = succeeded ? 1 : 0;
        rewards[1] = succeeded ? share : 0;
    }

    private static double[] SharesOf(IReadOnlyList<double> rates)
    {
        var highest = rates.Max();
        return [.. rates.Select(rate => rate / highest)];
    }

    private static void Check(FadingRewards fading)
    {
        var lambda = fading.Lambda;
        if (lambda.Count == 0 || lambda.Any(row => row.Count == 0 || row.Count != lambda[0].Count))
        {
            throw Refuse.Invalid(
                "environment.lambda",
                "The rows are missing, empty or of different lengths.",
                "Give a row for each user, with a number for each channel.");
        }

        if (fading.Rates.Count == 0)
        {
            throw Refuse.Invalid("environment.rates", "There are no rates.", "Give at least one.");
        }

        Limits.CheckArmCount((long)lambda.Count * lambda[0].Count * fading.Rates.Count, "environment");
        for (var user = 0; user < lambda.Count; user++)
        {
            CheckPositive(lambda[user], $"environment.lambda[{user}]");
        }

        CheckPositive(fading.Rates, "environment.rates");
        CheckPositive([fading.Snr], "environment.snr");
        CheckPositive([fading.ProductLog ?? 1], "environment.rates.productLog");
    }

    private static void CheckPositive(IReadOnlyList<double> values, string place)
    {
        foreach (var value in values)
        {
            if (!(value is >= 1 / Limits.Magnitude and <= Limits.Magnitude))
            {
                throw Refuse.Invalid(
                    place, $"{Refuse.Number(value)} is not from 1e-100 to 1e100.", "Give a positive number.");
            }
        }
    }
}
