using ComoMab.Projections.Trials;

namespace ComoMab.Benchmarks;

/// <summary>How often evaluations and lifts are right, on seeded trials whose truth is known. Each cell counts trials.</summary>
internal static class EvaluationQuality
{
    private const int Trials = 200;

    public static Task OfLogsAsync(Bench bench)
    {
        Header("Actions", "Context", "Probabilities");
        var trials = from kind in LogTrial.Kinds from hasContext in (bool[])[false, true] select new LogTrial(kind, hasContext, default);
        foreach (var trial in trials.Append(new LogTrial("choose", true, default) { HasProbabilities = false }))
        {
            Row(
                [trial.Kind, trial.HasContext ? "yes" : "no", trial.HasProbabilities ? "logged" : "estimated"],
                (rates, seed) => (trial with { Rates = rates }).Run(seed));
        }

        return Task.CompletedTask;
    }

    public static Task OfRunsAsync(Bench bench)
    {
        Header("Actions", "Policy", "Holdout");
        RunTrial[] trials =
        [
            new("choose", "como-ts", default, 500), new("path", "como-ucb", default, 500),
            new("assign", "como-bayes", default, 500) { Holdout = 0.1 },
        ];
        foreach (var trial in trials)
        {
            Row([trial.Kind, trial.Policy, $"{trial.Holdout:P0}"], (rates, seed) => (trial with { Rates = rates }).Evaluate(seed));
        }

        return Task.CompletedTask;
    }

    public static Task OfHoldoutsAsync(Bench bench)
    {
        Bench.Header("Rates", "Ever showed a lift", "Ever missed the true lift", "Median round at which it first showed");
        foreach (var rates in Enum.GetValues<Rates>())
        {
            var trial = new RunTrial("choose", "como-bayes", rates, 20_000) { Holdout = 0.05 };
            var runs = Enumerable.Range(0, Trials).Select(seed => trial.Looks(seed, every: 100).ToList()).ToList();
            var firsts = runs.ConvertAll(looks => 100.0 * (looks.FindIndex(look => look.Lift.Finding != Finding.Unclear) + 1));
            Bench.Row(
                $"{rates}",
                $"{firsts.Count(round => round > 0)}",
                $"{runs.Count(looks => looks.Exists(look => look.Truth < look.Lift.Low || look.Truth > look.Lift.High))}",
                firsts.Count(round => round > 0) > Trials / 2
                    ? $"{Bench.Quantile(firsts.Select(round => round > 0 ? round : double.PositiveInfinity), 0.5):N0}" : "");
        }

        return Task.CompletedTask;
    }

    private static void Header(params string[] first) => Bench.Header(
        [.. first, "Least coverage: equal", "Clear", "Rare", "Called better: equal", "Clear"]);

    /// <summary>Coverage is that of the worst of the targets' values and differences.</summary>
    private static void Row(string[] first, Func<Rates, int, Judged> run)
    {
        var all =
            Array.ConvertAll(Enum.GetValues<Rates>(), rates => Enumerable.Range(0, Trials).Select(seed => run(rates, seed)).ToList());
        Bench.Row(
        [
            .. first,
            .. all.Select(trials => $"{Enumerable.Range(0, trials[0].Truths.Count).Min(
                target => Math.Min(trials.Count(each => each.Covers(target)), trials.Count(each => each.CoversDifference(target))))}"),
            .. all.Take(2).Select(trials => $"{trials.Count(each => each.CallsLearnedBetter)}"),
        ]);
    }
}
