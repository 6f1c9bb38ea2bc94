namespace ComoMab.Model;

/// <summary>Each objective, on its own, gives the high end of its range with chance (μ − low) / (high − low).</summary>
internal sealed class BernoulliEnvironment(Scenario scenario) : IEnvironment
{
    private readonly Objective[] _objectives = [.. scenario.Objectives];
    private readonly double[] _chances = Environments.SharesOf(scenario);

    public string Name => "bernoulli";

    public void Draw(Trial trial, int arm, Span<double> rewards)
    {
        var random = trial.RandomFor(arm);
        var first = arm * _objectives.Length;
        for (var j = 0; j < _objectives.Length; j++)
        {
            rewards[j] = random.NextDouble() < _chances[first + j] ? _objectives[j].High : _objectives[j].Low;
        }
    }
}
