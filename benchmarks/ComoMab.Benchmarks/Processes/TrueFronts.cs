namespace ComoMab.Benchmarks;

/// <summary>The time and memory of <c>front</c> on each scenario that has true means.</summary>
internal static class TrueFronts
{
    public static Task RunAsync(Bench bench)
    {
        Bench.Header("Scenario", "`front`", "Peak memory");
        foreach (var (name, file) in bench.Scenarios.Where(
            scenario => ScenarioFile.Read(scenario.File).Unwrap().Environment is not null))
        {
            var measured = Measured.Run(bench.Tool, ["front", file, "--json"]);
            Bench.Row(name, $"{measured.Seconds:F2} s", $"{measured.Megabytes:F0} MB");
        }

        return Task.CompletedTask;
    }
}
