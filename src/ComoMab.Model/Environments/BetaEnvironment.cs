namespace ComoMab.Model;

/// <summary>
/// Each objective, on its own, gives a draw from Beta(cp, c(1 − p)) scaled to its range, where c is the concentration
/// and p = (μ − low) / (high − low). A mean at an end of the range leaves no room to spread.
/// </summary>
internal sealed class BetaEnvironment(Scenario scenario, double concentration) : IEnvironment
{
    private readonly Objective[] _objectives = [.. scenario.Objectives];
    private readonly double[] _shares = Environments.SharesOf(scenario);

    public string Name => "beta";

    public void Draw(Trial trial, int arm, Span<double> rewards)
    {
        var random = trial.RandomFor(arm);
        var first = arm * _objectives.Length;
        for (var j = 0; j < _objectives.Length; j++)
        {
            var low = _objectives[j].Low;
            var high = _objectives[j].High;
            double alpha = concentration * _shares[first + j], beta = concentration * (1 - _shares[first + j]);
            rewards[j] = alpha <= 0 ? low
                : beta <= 0 ? high
                : Math.Min(high, low + ((high - low) * random.NextBeta(alpha, beta)));
        }
    }
}
