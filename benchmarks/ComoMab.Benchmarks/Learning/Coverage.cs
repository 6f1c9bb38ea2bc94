namespace ComoMab.Benchmarks;

/// <summary>How often <c>recommend</c>'s intervals hold the truth, and how often the true loss is within its risk.</summary>
internal static class Coverage
{
    public static Task RunAsync(Bench bench)
    {
        Bench.Header("Case", "Policy", "Intervals that hold", "Losses within `risk`", "Bias of the estimate", "Of the raw means");
        foreach (var (trial, policy) in CoverageTrial.All.SelectMany(trial => trial.Policies.Select(policy => (trial, policy))))
        {
            var outcome = trial.Run(policy, trials: 200);
            Bench.Row(
                trial.Name, policy, $"{outcome.Covered:P0}", $"{outcome.WithinRisk:P0}", $"{outcome.Bias:F3}", $"{outcome.RawBias:F3}");
        }

        return Task.CompletedTask;
    }
}
