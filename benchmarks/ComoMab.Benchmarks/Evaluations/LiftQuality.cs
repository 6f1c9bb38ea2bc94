using ComoMab.Projections.Trials;

namespace ComoMab.Benchmarks;

/// <summary>How wide the lift's interval is and how often it misses, in live runs with heavy tails or long delays.</summary>
internal static class LiftQuality
{
    private const int Trials = 100;

    public static Task RunAsync(Bench bench)
    {
        Bench.Header("World", $"Runs of {Trials} that ever missed", "Median width at the end, in Welch's", "Ended with a finding");
        foreach (var trial in LiftTrial.All)
        {
            var runs = Enumerable.Range(0, Trials).Select(seed => trial.Looks(seed).ToList()).ToList();
            Bench.Row(
                trial.Name,
                $"{runs.Count(looks => looks.Exists(look => look.Misses))}",
                $"{Bench.Quantile(runs.Select(looks => looks[^1].TimesWelch ?? double.PositiveInfinity), 0.5):F2}",
                $"{runs.Count(looks => looks[^1].Lift.Finding != Finding.Unclear)}");
        }

        return Task.CompletedTask;
    }
}
